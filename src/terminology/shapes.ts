// Definitions are read leniently, skipping what has the wrong JSON type. These tell when that has lost some content.
import { isJsonObject, type JsonObject } from '../fhir/types.js';

function isListOf(list: unknown, isItem: (item: JsonObject) => boolean): boolean {
  return list === undefined || (Array.isArray(list) && list.every((item) => isJsonObject(item) && isItem(item)));
}

export function isWellShaped(compose: unknown): boolean {
  if (!isJsonObject(compose)) return compose === undefined;
  const isConceptSet = (set: JsonObject): boolean =>
    [set.system, set.version, set.valueSet].flat().every((text) => text === undefined || typeof text === 'string') &&
    isListOf(set.filter, () => true) &&
    hasWellShapedConcepts(set);
  return isListOf(compose.include, isConceptSet) && isListOf(compose.exclude, isConceptSet);
}

/** Of a CodeSystem, one of its concepts, or an include of a ValueSet. */
export function hasWellShapedConcepts({ concept }: { concept?: unknown }): boolean {
  return isListOf(concept, (item) => typeof item.code === 'string' && hasWellShapedConcepts(item));
}
