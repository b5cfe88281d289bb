import { LIMITS } from '../../fhir/limits.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../fhir/types.js';
import { keepWrittenNumber } from '../exact-number.js';
import { skipSpace, skipSpaceBack } from '../text-edits.js';
import { KeyIndex } from './key-index.js';
import { isEscaped, literalEnd } from './outline.js';

const SPACE = 0x20;
const QUOTE = 0x22;
const NINE = 0x39;
const BACKSLASH = 0x5c;

interface Tally {
  text: string;
  /** The offset of the colon after each key in the text. */
  colons: number[];
  /** For each key, the count of keys once its value is done. */
  following: number[];
  /** The keys met so far in the value. */
  keys: number;
  /** The numbers that JavaScript would print with other digits than were written. */
  spellings: [holder: object, key: string | number, written: string][];
}

/**
 * Proves, without tokenising, that a parsed text has no duplicate key and is not too deep, and keeps the spelling of
 * its numbers. Every key in the text is a quote before a colon; a string can only add to that count, and a duplicate
 * only takes from the keys in the value. So equal counts mean no duplicates, and that the nth of each is the same key.
 * That gives the index of its keys; undefined means "not proven".
 */
export function auditQuickly(text: string, value: JsonValue): KeyIndex | undefined {
  if (!isJsonObject(value)) return undefined;
  const tally: Tally = { text, colons: findKeyColons(text), following: [], keys: 0, spellings: [] };
  if (!tallyObject(value, 1, tally) || tally.keys !== tally.colons.length) return undefined;
  for (const [holder, key, written] of tally.spellings) keepWrittenNumber(holder, key, written);
  return new KeyIndex(text, value, tally.colons, tally.following);
}

function findKeyColons(text: string): number[] {
  const colons: number[] = [];
  for (let colon = text.indexOf(':'); colon >= 0; colon = text.indexOf(':', colon + 1)) {
    const before = text.charCodeAt(colon - 1) <= SPACE ? skipSpaceBack(text, colon) - 1 : colon - 1;
    if (text.charCodeAt(before) !== QUOTE) continue;
    if (text.charCodeAt(before - 1) !== BACKSLASH || !isEscaped(text, before)) colons.push(colon);
  }
  return colons;
}

function tallyObject(object: JsonObject, depth: number, tally: Tally): boolean {
  if (depth > LIMITS.nestingDepth) return false;
  let isFirst = true;
  for (const key in object) {
    // JavaScript lists keys that look like array indexes first, which would put the two counts out of step.
    if (isFirst && key.charCodeAt(0) <= NINE) return false;
    isFirst = false;
    const number = tally.keys++;
    tally.following.push(tally.keys);
    const item = object[key];
    if (typeof item === 'string') continue;
    if (typeof item === 'number') noteSpelling(object, key, tally);
    else if (isNumberList(item)) noteSpellings(item, tally);
    else if (typeof item === 'object' && !tallyNested(item, depth + 1, tally)) return false;
    tally.following[number] = tally.keys;
  }
  return true;
}

function tallyNested(value: JsonObject | JsonValue[] | null, depth: number, tally: Tally): boolean {
  if (!Array.isArray(value)) return value === null || tallyObject(value, depth, tally);
  if (depth > LIMITS.nestingDepth) return false;
  for (const item of value) {
    // A number among other items follows no colon, so there is no telling where it is written.
    if (typeof item === 'number' || (typeof item === 'object' && !tallyNested(item, depth + 1, tally))) return false;
  }
  return true;
}

function noteSpelling(holder: JsonObject, key: string, { text, colons, keys, spellings }: Tally): void {
  const start = skipSpace(text, (colons[keys - 1] ?? 0) + 1);
  const written = text.slice(start, literalEnd(text, start));
  if (written !== String(holder[key])) spellings.push([holder, key, written]);
}

function isNumberList(value: JsonValue | undefined): value is number[] {
  return Array.isArray(value) && typeof value[0] === 'number' && value.every((item) => typeof item === 'number');
}

function noteSpellings(list: number[], { text, colons, keys, spellings }: Tally): void {
  let end = skipSpace(text, (colons[keys - 1] ?? 0) + 1);
  for (const [index, item] of list.entries()) {
    const start = skipSpace(text, end + 1);
    const written = text.slice(start, literalEnd(text, start));
    if (written !== String(item)) spellings.push([list, index, written]);
    end = skipSpace(text, start + written.length);
  }
}
