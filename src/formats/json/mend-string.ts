import type { Range, TextEdit } from '../../issues/issue.js';
import { CURLY_QUOTES, type NearMisses } from '../near-misses.js';
import { inserting, matchAt, replacing } from '../text-edits.js';
import { isEscaped, stringEnd } from './outline.js';
import { CONTROL_CHARACTER, escapeControl, SINGLE_QUOTES, UNKNOWN_ESCAPE } from './slips.js';

const DOUBLE_QUOTES = '"“”„‟';
export const ALL_QUOTES = `${DOUBLE_QUOTES}'‘’`;

/** A string at which reading must stop: the cause, its position, and the likely repair. */
export interface StringFault {
  message: string;
  range: Range;
  title: string;
  edits: TextEdit[];
}

export type StringScan = { end: number } | StringFault | 'cut-off';

const AFTER_NAME = /\s*:/y;
const AFTER_VALUE = new RegExp(
  `\\s*(?:[}\\]]|$|,\\s*(?:[${ALL_QUOTES}[\\]{}\\d/-]|$|[\\w$]+\\s*:))|[ \\t]*[\\r\\n]|\\s+/[/*]`,
  'y',
);
/** What may follow a straight string in text whose other faults are left to the caller. */
const AFTER_STRING = /\s*(?:[,:}\]]|$)|\s+(?:["'{[]|\/[/*])|[ \t]*[\r\n]/y;
// eslint-disable-next-line no-control-regex -- these are the characters that JSON forbids in a string
const NEEDS_CARE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})|(\\|\r\n|["\x00-\x1F])/g;

/** Finds the end of a string in faulty JSON, whatever quotes it has, and notes the near misses in it. */
export function scanString(text: string, start: number, isName: boolean, misses: NearMisses): StringScan {
  const end = straightEnd(text, start, isName) ?? looseEnd(text, start, isName);
  if (end === undefined) return unclosed(text, start);
  const isStraight = text[start] === '"' && text[end - 1] === '"';
  if (isStraight && stringEnd(text, start) < end) return innerQuotes(text, { start, end });
  const quoteKind = text[start] === "'" && text[end - 1] === "'" ? SINGLE_QUOTES : CURLY_QUOTES;
  const straighten = (at: number): void => misses.add(quoteKind, { start: at, end: at + 1, text: '"' });
  if (text[start] !== '"') straighten(start);
  for (const { 1: found, index } of text.slice(start + 1, end - 1).matchAll(NEEDS_CARE)) {
    if (found === undefined) continue;
    const range = { start: start + 1 + index, end: start + 1 + index + found.length };
    const shown = { start: range.start, end: range.end + 1 };
    if (found === '"') misses.add(quoteKind, replacing(range, '\\"'));
    else if (found !== '\\') misses.add(CONTROL_CHARACTER, replacing(range, escapeControl(found)));
    else if (text[range.end] !== "'") misses.add(UNKNOWN_ESCAPE, replacing(range, '\\\\'), shown);
    else misses.add(isStraight ? UNKNOWN_ESCAPE : quoteKind, replacing(range, ''), shown);
  }
  if (text[end - 1] !== '"') straighten(end - 1);
  return { end };
}

/** The string's end by JSON's own rule, if what follows it can follow a string. */
function straightEnd(text: string, start: number, isName: boolean): number | undefined {
  const end = text[start] === '"' ? stringEnd(text, start) : Infinity;
  if (end === Infinity) return undefined;
  const body = text.slice(start, end);
  if (/[\r\n]/.test(body)) return !isName && matchAt(AFTER_VALUE, text, end) !== undefined ? end : undefined;
  return matchAt(AFTER_STRING, text, end) !== undefined || (isName && /^"\w+"$/.test(body)) ? end : undefined;
}

/** The first quote of the same family on the line that is followed by what follows a string. */
function looseEnd(text: string, start: number, isName: boolean): number | undefined {
  const quotes = DOUBLE_QUOTES.includes(text.charAt(start)) ? DOUBLE_QUOTES : "'‘’";
  for (let at = start + 1; at < text.length && text[at] !== '\n'; at++) {
    if (!quotes.includes(text.charAt(at)) || isEscaped(text, at)) continue;
    if (matchAt(isName ? AFTER_NAME : AFTER_VALUE, text, at + 1) !== undefined) return at + 1;
  }
  return undefined;
}

function unclosed(text: string, start: number): StringScan {
  const line = (matchAt(/[^\r\n]*/y, text, start) ?? '').trimEnd();
  const straight = text[start] === '"' ? stringEnd(text, start) : Infinity;
  const isLastLine = start + line.length >= text.trimEnd().length;
  if (isLastLine && (straight === Infinity || !/[}\]]$/.test(line))) return 'cut-off';
  // The string is sound, so the fault lies in what follows it.
  if (straight <= start + line.length) return { end: straight };
  const end = start + line.length - (line.endsWith(',') ? 1 : 0);
  return {
    message: 'This string has no closing quote on its line. Add `"` at its end.',
    range: { start, end },
    title: 'Close the string',
    edits: [inserting(end, '"')],
  };
}

function innerQuotes(text: string, { start, end }: Range): StringFault {
  const edits: TextEdit[] = [];
  for (let past = stringEnd(text, start); past < end; past = stringEnd(text, past - 1)) {
    edits.push(inserting(past - 1, '\\'));
  }
  const first = stringEnd(text, start) - 1;
  return {
    message:
      'This quote ends the string, but more text follows it. Write a quote inside a string as `\\"`; if the string does end here, a comma or a quote is missing.',
    range: { start: first, end: first + 1 },
    title: 'Escape the quotes inside the string',
    edits,
  };
}
