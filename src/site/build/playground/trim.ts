import type { Located } from '../../../fhir/definitions.js';
import { asJson, isJsonObject, type StructureDefinition } from '../../../fhir/types.js';

/** As JSON. Of HL7's code systems, only a few such as ActCode are larger. */
const LARGE_CODE_SYSTEM = 250_000;

/** A definition as JSON, without the prose that no verdict needs and the editor can best do without. */
export function trimmedJson({ entry, source }: Located): string {
  const resource = source.read(entry);
  const { text, ...rest } = asJson(resource);
  const elements = (resource as StructureDefinition).snapshot?.element;
  if (Array.isArray(elements) && elements.every(isJsonObject)) {
    const element = elements.map(({ comment, requirements, alias, mapping, ...kept }) => kept);
    return JSON.stringify({ ...rest, snapshot: { element } }, without('xpath'));
  }
  const json = JSON.stringify(rest);
  if (source.origin !== 'bundled' || entry.resourceType !== 'CodeSystem' || json.length < LARGE_CODE_SYSTEM)
    return json;
  return JSON.stringify(rest, without('definition'));
}

function without(unwanted: string): (key: string, value: unknown) => unknown {
  return (key, value) => (key === unwanted ? undefined : value);
}
