import { typeUrl, withoutVersion } from '../fhir/canonical.js';
import { choiceValue } from '../fhir/element.js';
import type { Extension, StructureDefinition } from '../fhir/types.js';

export type StructureLookup = (canonical: string) => StructureDefinition | undefined;

const BINDABLE = new Set(['code', 'Coding', 'CodeableConcept', 'CodeableReference', 'Quantity', 'string', 'uri']);

/** The extensions with a name, under either the core's URL or that of HL7's tooling package, where several were first defined. */
export function extensionsNamed(holder: { extension?: Extension[] } | undefined, name: string): Extension[] {
  if (!Array.isArray(holder?.extension)) return [];
  const urls = [typeUrl(name), `http://hl7.org/fhir/tools/StructureDefinition/${name}`];
  return holder.extension.filter((extension) => urls.includes(extension?.url));
}

/** The values of those extensions that are text: URLs and codes. */
export function extensionTexts(holder: { extension?: Extension[] } | undefined, name: string): string[] {
  return extensionsNamed(holder, name)
    .map((extension) => choiceValue(extension, 'value')?.value)
    .filter((value) => typeof value === 'string');
}

/** A definition and its bases, nearest first, as far as they are known. */
export function lineage(structure: StructureDefinition | undefined, find: StructureLookup): StructureDefinition[] {
  const found: StructureDefinition[] = [];
  for (let at = structure; at && !found.includes(at);) {
    found.push(at);
    at = typeof at.baseDefinition === 'string' ? find(at.baseDefinition) : undefined;
  }
  return found;
}

/** Whether a definition is, constrains or specializes the type with this code. */
export function isOfType(structure: StructureDefinition, code: string, find: StructureLookup): boolean {
  const ancestors = lineage(structure, find);
  // Releases before R5 have no definition of `Base`, from which all else derives.
  if (code === 'Base') return true;
  // A profile's own type is known even when its base is missing.
  if (typeof structure.type === 'string') ancestors.push(...lineage(find(typeUrl(structure.type)), find));
  return ancestors.some(({ type, url }) => type === code || url === typeUrl(code));
}

/** Whether what conforms to a profile is sure to conform to one of `targets`; undefined if a definition is missing. */
export function impliesOneOf(canonical: string, targets: string[], find: StructureLookup): boolean | undefined {
  const wanted = new Set(targets.map(withoutVersion));
  const reached = new Set([canonical]);
  let complete = true;
  for (const url of reached) {
    if (wanted.has(withoutVersion(url))) return true;
    const structure = find(url);
    if (!structure) complete = false;
    if (typeof structure?.baseDefinition === 'string') reached.add(structure.baseDefinition);
    for (const name of ['imposeProfile', 'additionalBase', 'implements']) {
      for (const implied of extensionTexts(structure, `structuredefinition-${name}`)) reached.add(implied);
    }
  }
  return complete ? false : undefined;
}

/** Whether values of a type can be bound to a value set (eld-11). An unknown type is assumed to be bindable. */
export function isBindable(code: string, find: StructureLookup): boolean {
  if (BINDABLE.has(code)) return true;
  const structure = find(typeUrl(code));
  if (!structure) return true;
  return lineage(structure, find).some(
    (type) =>
      BINDABLE.has(type.type) ||
      extensionsNamed(type, 'elementdefinition-binding-style').length > 0 ||
      extensionTexts(type, 'structuredefinition-type-characteristics').includes('can-bind'),
  );
}
