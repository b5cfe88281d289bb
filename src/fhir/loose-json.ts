// Reading JSON that nobody has validated: whatever has the wrong type is taken to be absent.
import { isJsonObject, type JsonObject } from './types.js';

const NONE: readonly never[] = [];

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** The strings in a value that is one string or a list. */
export function textsOf(value: unknown): string[] {
  return (Array.isArray(value) ? value : [value]).filter((item): item is string => textOf(item) !== undefined);
}

export function objectOf(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

/** The objects in a value that is one object or a list. */
export function objectsOf(value: unknown): JsonObject[] {
  return (Array.isArray(value) ? value : [value]).filter(isJsonObject);
}

/** The objects in a list from a definition, which may not have the type that it is declared with. */
export function listed<T extends object>(list: readonly T[] | undefined): readonly T[] {
  if (!Array.isArray(list)) return NONE;
  return (list.every(isJsonObject) ? list : list.filter(isJsonObject)) as T[];
}
