import { isJsonObject, type JsonObject, type JsonValue } from './types.js';

/**
 * Whether a value has all that a pattern states (ElementDefinition.pattern[x]): each item of a list in the pattern must
 * be met by some item. It reads the JSON alone, so it is quick.
 */
export function valueIncludes(value: JsonValue | undefined, pattern: JsonValue | undefined): boolean {
  if (typeof pattern !== 'object' && value === pattern) return true;
  if (pattern === null || pattern === undefined) return true;
  if (Array.isArray(pattern)) {
    for (const item of pattern) if (!valueIncludes(value, item)) return false;
    return true;
  }
  if (Array.isArray(value)) {
    for (const item of value) if (valueIncludes(item, pattern)) return true;
    return false;
  }
  return typeof pattern === 'object' && isJsonObject(value) && objectIncludes(value, pattern);
}

function objectIncludes(value: JsonObject, pattern: JsonObject): boolean {
  for (const key in pattern) if (key !== 'id' && !valueIncludes(value[key], pattern[key])) return false;
  return true;
}
