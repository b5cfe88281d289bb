import { createScanner, parse } from 'jsonc-parser';
import { LIMITS } from '../../fhir/limits.js';
import { isJsonObject } from '../../fhir/types.js';
import { isEscaped } from '../../formats/json/outline.js';
import { applyEdits, inserting, replacing } from '../../formats/text-edits.js';
import { writeJson } from '../../formats/write-json.js';
import type { Range } from '../../issues/issue.js';
import { toSnippet } from '../skeleton/blanks.js';
import type { Cursor, Insertion, Suggestion } from '../position/cursor.js';
import { stepsOf, type InstanceItem } from '../position/instance-item.js';
import { writeMembers } from './write-members.js';

interface Token extends Range {
  /** The punctuation itself, `"` for a string, or `w` for anything else. */
  kind: string;
  value: string;
}

interface Open {
  /** The key or index being written. */
  step: string | number;
  expects: 'name' | 'colon' | 'value' | 'comma';
}

/** The state of the text at the cursor, which depends only on what comes before it. */
interface Scan {
  open: Open[];
  previous?: Token;
  /** The string or word that the cursor is in. */
  current?: Token;
  next?: Token;
}

export function jsonCursor(text: string, offset: number): Cursor | undefined {
  const scan = scanTo(text, offset);
  if (!scan || (scan.open.length === 0 && scan.previous)) return undefined;
  const { open, previous, current, next } = scan;
  const innermost = open.at(-1);
  const lacksComma = innermost?.expects === 'comma';
  if (innermost) begin(innermost, current?.value ?? '');
  const isName = innermost?.expects === 'colon';
  const pointer = open.map(({ step }) => step);
  const range = current ? { start: current.start, end: current.end } : { start: offset, end: offset };
  const bracket = next?.start === offset && '{['.includes(next.kind) && !isName ? next : undefined;
  const shown = current ?? bracket;
  const renaming = isName && next?.kind === ':' ? (current?.value ?? '') : undefined;
  // Nothing is offered directly after a finished value, or in front of one.
  const isTaken =
    !current && (bracket !== undefined || (lacksComma && !text.slice(previous?.end, offset).includes('\n')));
  const suffix = next && !',:}]'.includes(next.kind) ? ',' : '';
  return {
    format: 'json',
    role: isName ? 'member' : 'value',
    path: stepsOf(isName ? pointer.slice(0, -1) : pointer),
    typed: text.slice(range.start, offset).replace(/^"/, ''),
    renaming,
    subject: shown && { path: stepsOf(pointer), range: { start: shown.start, end: shown.end } },
    insert(suggestion, item) {
      const isItem = typeof innermost?.step === 'number';
      const written = isTaken
        ? undefined
        : write(suggestion, renaming !== undefined, needsArray(item, isName || isItem));
      if (written === undefined) return undefined;
      // The editor filters by the text that is replaced: a string's opening quote, or the `null` of a blank.
      const replaced = current?.kind === '"' ? '"' : current?.value === 'null' ? 'null ' : '';
      const filterText = `${replaced}${suggestion.label} ${suggestion.keywords ?? ''}`.trim();
      const insertion: Insertion = { range, filterText, snippet: toSnippet(written) + suffix };
      return lacksComma && previous ? { ...insertion, otherEdits: [inserting(previous.end, ',')] } : insertion;
    },
    salvage: () =>
      salvage(
        renaming === undefined
          ? applyEdits(text, [replacing(range, isName ? `"":0${suffix}` : closed(current))])
          : text,
      ),
  };
}

function scanTo(text: string, offset: number): Scan | undefined {
  const scanner = createScanner(text, true);
  const read = (): Token | undefined => {
    scanner.scan();
    const start = scanner.getTokenOffset();
    if (start >= text.length) return undefined;
    const kind = '{}[]:,"'.includes(text.charAt(start)) ? text.charAt(start) : 'w';
    return {
      kind,
      start,
      end: Math.min(start + scanner.getTokenLength(), text.length),
      value: scanner.getTokenValue(),
    };
  };
  const scan: Scan = { open: [] };
  let token = read();
  for (; token && token.end <= offset && !isStillTyped(text, token, offset); token = read()) {
    // Words before the first bracket are a wrapper, such as a Markdown fence.
    if (scan.open.length === 0 && token.kind !== '{' && !scan.previous) continue;
    advance(scan.open, token);
    scan.previous = token;
    if (scan.open.length > LIMITS.nestingDepth) return undefined;
  }
  if (!token || token.start > offset || !'"w'.includes(token.kind)) return { ...scan, next: token };
  // A string without its closing quote runs to the end of the line, but only the part before the cursor is being typed.
  const isOpen = token.kind === '"' && !isClosed(text, token);
  const end = Math.max(offset, token.start + 1);
  const current = isOpen ? { ...token, end, value: text.slice(token.start + 1, end) } : token;
  scanner.setPosition(current.end);
  return { ...scan, current, next: read() };
}

function isClosed(text: string, { start, end }: Token): boolean {
  return end - start > 1 && text[end - 1] === '"' && !isEscaped(text, end - 1);
}

function isStillTyped(text: string, token: Token, offset: number): boolean {
  return token.end === offset && (token.kind === 'w' || (token.kind === '"' && !isClosed(text, token)));
}

function advance(open: Open[], { kind, value }: Token): void {
  const innermost = open.at(-1);
  if (kind === '}' || kind === ']') {
    open.pop();
  } else if (innermost && (kind === ',' || kind === ':')) {
    innermost.expects = kind === ',' && typeof innermost.step === 'string' ? 'name' : 'value';
  } else {
    if (innermost) begin(innermost, value);
    if (kind === '{') open.push({ step: '', expects: 'name' });
    if (kind === '[') open.push({ step: -1, expects: 'value' });
  }
}

/** A name or a value starts, whether or not the comma before it was written. */
function begin(open: Open, name: string): void {
  const isName = typeof open.step === 'string' && open.expects !== 'value';
  if (typeof open.step === 'number') open.step++;
  else if (isName) open.step = name;
  open.expects = isName ? 'colon' : 'comma';
}

function needsArray(item: InstanceItem | undefined, isWithin: boolean): boolean {
  return !isWithin && item?.property?.element.isArray === true;
}

function write(suggestion: Suggestion, isNameOnly: boolean, inArray: boolean): string | undefined {
  if ('value' in suggestion) {
    const { value, siblings = {} } = suggestion;
    const more = Object.keys(siblings).length > 0 ? `,\n${writeMembers(siblings)}` : '';
    return writeJson(inArray ? [value] : value) + more;
  }
  if (isNameOnly) return suggestion.kind === 'property' ? JSON.stringify(suggestion.label) : undefined;
  return writeMembers(suggestion.members);
}

function closed(token: Token | undefined): string {
  return JSON.stringify(token?.kind === '"' ? token.value : '');
}

function salvage(text: string): object | undefined {
  try {
    const value: unknown = parse(text.slice(Math.max(0, text.indexOf('{'))));
    return isJsonObject(value) ? value : undefined;
  } catch (error) {
    // The forgiving parser recurses, and the text after the cursor may nest without end.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
