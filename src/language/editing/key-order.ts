import type { TypeInfo } from '../../fhir/type-model.js';
import type { JsonObject } from '../../fhir/types.js';

/** Where a JSON key belongs among its siblings. What says what the object is comes first, and unknown keys last. */
export function rankOf(key: string, type: TypeInfo | undefined): number {
  if (key === 'resourceType' || (key === 'url' && type?.name === 'Extension')) return -1;
  return type?.properties.get(key.replace(/^_/, ''))?.element.order ?? Number.MAX_SAFE_INTEGER;
}

/** Sorts in place, so that numbers keep their spelling. */
export function inDefinitionOrder(content: JsonObject, type: TypeInfo): JsonObject {
  for (const key of Object.keys(content).sort((a, b) => rankOf(a, type) - rankOf(b, type))) {
    const value = content[key];
    delete content[key];
    content[key] = value;
  }
  return content;
}
