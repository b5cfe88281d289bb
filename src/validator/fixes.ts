import type { JsonPointer, JsonValue } from '../fhir/types.js';
import type { Fix } from '../issues/issue.js';

const LONGEST_TITLE = 100;

/** A fix that sets the value at the pointer, or without one at the place of its issue. */
export function changeTo(value: JsonValue, pointer?: JsonPointer): Fix {
  const shown = (typeof value === 'string' ? value : JSON.stringify(value)).slice(0, LONGEST_TITLE);
  return { kind: 'set', title: `Change to ${shown}`, value, ...(pointer && { pointer }) };
}

/** The fix for a "did you mean", if there is a suggestion. */
export function changeToAny(value: JsonValue | undefined): Fix[] {
  return value === undefined ? [] : [changeTo(value)];
}

export function removal(what: string, pointer?: JsonPointer): Fix {
  return { kind: 'remove', title: `Remove ${what.slice(0, LONGEST_TITLE)}`, ...(pointer && { pointer }) };
}

export function renaming(to: string): Fix {
  return { kind: 'rename', title: `Rename to ${to}`, to };
}
