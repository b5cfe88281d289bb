import { LIMITS } from '../../fhir/limits.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../../fhir/types.js';
import { keepWrittenNumber, printsAsWritten } from '../exact-number.js';
import { skipSpace, skipSpaceBack } from '../text-edits.js';
import { isEscaped, literalEnd } from './outline.js';

const QUOTE = 0x22;
const MINUS = 0x2d;

interface Tally {
  keys: number;
  /** Numbers that JavaScript would print otherwise, by the count of the key before them. */
  spellings: Map<number, string> | undefined;
  found: [holder: JsonObject, key: string, written: string][];
}

/**
 * Proves, without tokenising, that a parsed text has no duplicate key and is not too deep, and keeps the spelling of
 * its numbers. Every key in the text is a quote before a colon; a string can only add to that count, and a duplicate
 * only takes from the keys in the value. So equal counts mean no duplicates, and that the nth of each is the same key.
 * False means "not proven".
 */
export function passesQuickAudit(text: string, value: JsonValue): boolean {
  if (!isJsonObject(value)) return false;
  const tally = tallyText(text);
  const written = tally.keys;
  tally.keys = 0;
  if (!tallyObject(value, 1, tally) || tally.keys !== written) return false;
  for (const [holder, key, spelling] of tally.found) keepWrittenNumber(holder, key, spelling);
  return true;
}

function tallyText(text: string): Tally {
  let keys = 0;
  let spellings: Tally['spellings'];
  for (let colon = text.indexOf(':'); colon >= 0; colon = text.indexOf(':', colon + 1)) {
    const before = skipSpaceBack(text, colon) - 1;
    if (text.charCodeAt(before) !== QUOTE || isEscaped(text, before)) continue;
    keys++;
    const start = skipSpace(text, colon + 1);
    const first = text.charCodeAt(start);
    if (first !== MINUS && !isDigit(first)) continue;
    const number = text.slice(start, literalEnd(text, start));
    if (!printsAsWritten(number)) (spellings ??= new Map()).set(keys, number);
  }
  return { keys, spellings, found: [] };
}

function tallyObject(object: JsonObject, depth: number, tally: Tally): boolean {
  if (depth > LIMITS.nestingDepth) return false;
  for (const key in object) {
    tally.keys++;
    // JavaScript lists keys that look like array indexes first, which would put the two counts out of step.
    if (tally.spellings && isDigit(key.charCodeAt(0))) return false;
    const item = object[key];
    if (typeof item === 'object') {
      if (!tallyNested(item, depth + 1, tally)) return false;
    } else if (typeof item === 'number') {
      const spelling = tally.spellings?.get(tally.keys);
      if (spelling !== undefined) tally.found.push([object, key, spelling]);
    }
  }
  return true;
}

function tallyNested(value: JsonObject | JsonValue[] | null, depth: number, tally: Tally): boolean {
  if (!Array.isArray(value)) return value === null || tallyObject(value, depth, tally);
  if (depth > LIMITS.nestingDepth) return false;
  for (const item of value) {
    // A number in an array follows no colon, so its spelling was not seen.
    if (typeof item === 'number' || (typeof item === 'object' && !tallyNested(item, depth + 1, tally))) return false;
  }
  return true;
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}
