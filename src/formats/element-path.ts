import type { TypeInfo, TypeModel } from '../fhir/type-model.js';
import { isJsonObject, isResource, type JsonPointer, type JsonValue } from '../fhir/types.js';

/** The part of a JSON value one step down. */
export function stepInto(value: JsonValue | undefined, step: string | number): JsonValue | undefined {
  if (Array.isArray(value)) return typeof step === 'number' ? value[step] : undefined;
  return isJsonObject(value) && Object.hasOwn(value, step) ? value[step] : undefined;
}

export function valueAt(root: JsonValue | undefined, pointer: JsonPointer): JsonValue | undefined {
  return pointer.reduce(stepInto, root);
}

/** The FHIRPath of the element at a pointer, or of the nearest one above it that the specification defines. */
export function elementPath(root: JsonValue | undefined, pointer: JsonPointer, model: TypeModel): string | undefined {
  if (!isResource(root)) return undefined;
  let path = root.resourceType;
  let type: TypeInfo | undefined = model.resource(root.resourceType);
  let value: JsonValue | undefined = root;
  for (const step of pointer) {
    value = stepInto(value, step);
    if (typeof step === 'number') {
      path += `[${step}]`;
    } else {
      const property = type?.properties.get(step.replace(/^_/, ''));
      if (!property) break;
      path += `.${property.element.name}${property.element.isChoice ? `.ofType(${property.typeCode})` : ''}`;
      type = property.type;
    }
    if (type?.kind === 'resource' && isResource(value)) type = model.resource(value.resourceType);
  }
  return path;
}
