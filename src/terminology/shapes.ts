// Definitions are read leniently, skipping what has the wrong JSON type. These tell when that has lost some content.
import { isJsonObject, type JsonObject } from '../fhir/types.js';

const COMPOSE_PROPERTIES = ['lockedDate', 'inactive', 'include', 'exclude', 'property'];
const INCLUDE_PROPERTIES = ['system', 'version', 'concept', 'filter', 'valueSet', 'copyright'];

function isListOf(list: unknown, isItem: (item: JsonObject) => boolean): boolean {
  return list === undefined || (Array.isArray(list) && list.every((item) => isJsonObject(item) && isItem(item)));
}

export function isWellShaped(compose: unknown): boolean {
  if (!isJsonObject(compose)) return compose === undefined;
  const isConceptSet = (set: JsonObject): boolean =>
    [set.system, set.version, set.valueSet].flat().every((text) => text === undefined || typeof text === 'string') &&
    isListOf(set.filter, () => true) &&
    hasOnly(INCLUDE_PROPERTIES, set) &&
    hasWellShapedConcepts(set);
  const areSetsSound = isListOf(compose.include, isConceptSet) && isListOf(compose.exclude, isConceptSet);
  return areSetsSound && hasOnly(COMPOSE_PROPERTIES, compose);
}

/** A misspelt `concept`, `filter` or `exclude` would let in codes that the author meant to keep out. */
function hasOnly(properties: readonly string[], json: JsonObject): boolean {
  return Object.keys(json).every((key) => properties.includes(key) || /^(_.+|id|extension|fhir_comments)$/.test(key));
}

/** Of a CodeSystem, one of its concepts, or an include of a ValueSet. */
export function hasWellShapedConcepts({ concept }: { concept?: unknown }): boolean {
  return isListOf(concept, (item) => typeof item.code === 'string' && hasWellShapedConcepts(item));
}
