import type { TypeInfo } from '../fhir/type-model.js';

/** Before R5 no base type marks the resources that are known by a canonical URL, but their elements do. */
export function isCanonicalResource({ kind, elements, name }: TypeInfo): boolean {
  return kind === 'resource' && elements.has('status') && (elements.has('publisher') || name === 'NamingSystem');
}

/** Whether a type is the named one, derives from it, or is covered by it as one of R5's abstract types. */
export function isOfKind(type: TypeInfo, name: string): boolean {
  if (type.isA(name) || name === 'Base' || name === 'Any') return true;
  if (name === 'CanonicalResource' || name === 'MetadataResource') return isCanonicalResource(type);
  if (name === 'DataType') return type.kind === 'complex' || type.kind === 'primitive';
  return name === 'PrimitiveType' && type.kind === 'primitive';
}
