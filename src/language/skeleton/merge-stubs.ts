import { isJsonObject, type JsonValue } from '../../fhir/types.js';
import { isBlank } from './blanks.js';

/** Lays a pattern over a stub, so that the result meets both. The result shares objects with both, and may change the pattern. */
export function mergeStubs(stub: JsonValue | undefined, pattern: JsonValue): JsonValue {
  if (Array.isArray(stub) && Array.isArray(pattern)) return mergeLists(stub, pattern);
  if (!isJsonObject(stub) || !isJsonObject(pattern)) return stub === undefined || isBlank(stub) ? pattern : stub;
  // The pattern's object is the one kept, because the spelling of its numbers is kept by it.
  for (const [key, value] of Object.entries(stub)) {
    const demanded = pattern[key];
    pattern[key] = demanded === undefined ? value : mergeStubs(value, demanded);
  }
  return pattern;
}

function mergeLists(stub: JsonValue[], pattern: JsonValue[]): JsonValue[] {
  const merged = [...stub];
  for (const item of pattern) {
    const index = merged.findIndex((other) => areCompatible(other, item));
    if (index < 0) merged.push(item);
    else merged[index] = mergeStubs(merged[index], item);
  }
  return merged;
}

function areCompatible(stub: JsonValue | undefined, pattern: JsonValue | undefined): boolean {
  if (isBlank(stub) || pattern === undefined) return true;
  if (Array.isArray(stub) && Array.isArray(pattern)) {
    return pattern.every((item) => stub.some((other) => areCompatible(other, item)));
  }
  if (!isJsonObject(stub) || !isJsonObject(pattern)) return stub === pattern;
  return Object.entries(stub).every(([key, value]) => areCompatible(value, pattern[key]));
}
