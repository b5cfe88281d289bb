import { isJsonObject } from '../fhir/types.js';

// Definitions reach us unvalidated, some from inside the very instance being checked, so their types are only a hope.

/** The objects of what should be a list of them. */
export function listed<T extends object>(list: readonly T[] | undefined): readonly T[] {
  return Array.isArray(list) ? (list.filter(isJsonObject) as T[]) : [];
}

export function stringOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

export function stringsOf(list: unknown): string[] {
  return Array.isArray(list) ? list.filter((item) => typeof item === 'string') : [];
}
