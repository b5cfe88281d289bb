// Reading JSON that nobody has validated: whatever has the wrong type is taken to be absent.
import { isJsonObject, type JsonObject } from './types.js';

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** One text or several. */
export function textsOf(value: unknown): string[] {
  return [value].flat().flatMap((item) => textOf(item) ?? []);
}

export function objectOf(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

/** One object or several. */
export function objectsOf(value: unknown): JsonObject[] {
  return (Array.isArray(value) ? value : [value]).filter(isJsonObject);
}

/** The objects of a definition's list, whose declared type is only a hope. */
export function listed<T extends object>(list: readonly T[] | undefined): readonly T[] {
  return Array.isArray(list) ? (list.filter(isJsonObject) as T[]) : [];
}
