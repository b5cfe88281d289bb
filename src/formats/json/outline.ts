import { LIMITS } from '../../fhir/limits.js';
import type { JsonPointer } from '../../fhir/types.js';
import type { Part, Range } from '../document.js';
import { isSpace, skipSpace } from '../text-edits.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;

/** A value's span in the text. */
export interface JsonSpan extends Range {
  /** The property name, with its quotes, if the value is in an object. */
  key?: Range;
  members?: Map<string | number, JsonSpan>;
}

/**
 * Finds values in well-formed JSON. Only the objects and arrays on the way to a pointer are scanned, each once, so that
 * placing issues in a huge document costs far less than a tree of all its nodes.
 */
export class JsonOutline {
  readonly root: JsonSpan;

  constructor(private readonly text: string) {
    this.root = { start: skipSpace(text, 0), end: text.trimEnd().length };
  }

  members(span: JsonSpan): Map<string | number, JsonSpan> {
    return (span.members ??= scanMembers(this.text, span.start));
  }

  locate(pointer: JsonPointer, part: Part): Range {
    let span = this.root;
    for (const step of pointer) {
      const member = this.members(span).get(step);
      if (!member) return this.nameOf(span);
      span = member;
    }
    return part === 'name' ? this.nameOf(span) : span;
  }

  /** An item of an array has no name: a resource's type stands in for it, or else the opening bracket. */
  private nameOf(span: JsonSpan): Range {
    if (span.key) return span.key;
    if (!isOpener(this.text.charCodeAt(span.start))) return span;
    return this.members(span).get('resourceType') ?? { start: span.start, end: span.start + 1 };
  }
}

function scanMembers(text: string, start: number): Map<string | number, JsonSpan> {
  const members = new Map<string | number, JsonSpan>();
  if (!isOpener(text.charCodeAt(start))) return members;
  const isObject = text[start] === '{';
  let at = skipSpace(text, start + 1);
  while (at < text.length && !isCloser(text.charCodeAt(at))) {
    const key = isObject ? { start: at, end: stringEnd(text, at) } : undefined;
    if (key) at = skipSpace(text, skipSpace(text, key.end) + 1);
    const end = valueEnd(text, at);
    members.set(key ? (JSON.parse(text.slice(key.start, key.end)) as string) : members.size, { start: at, end, key });
    at = skipSpace(text, end);
    if (text.charCodeAt(at) === COMMA) at = skipSpace(text, at + 1);
  }
  return members;
}

export function isEscaped(text: string, offset: number): boolean {
  let before = offset;
  while (text.charCodeAt(before - 1) === BACKSLASH) before--;
  return (offset - before) % 2 === 1;
}

/** Just past the quote that closes the string at `start`; Infinity if none does. */
export function stringEnd(text: string, start: number): number {
  let quote = text.indexOf('"', start + 1);
  while (quote >= 0 && isEscaped(text, quote)) quote = text.indexOf('"', quote + 1);
  return quote < 0 ? Infinity : quote + 1;
}

/** The end of a number, `true`, `false` or `null`. */
export function literalEnd(text: string, start: number): number {
  let end = start + 1;
  for (; end < text.length; end++) {
    const code = text.charCodeAt(end);
    if (code === COMMA || code === QUOTE || isCloser(code) || isSpace(code)) break;
  }
  return end;
}

export function valueEnd(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (first === QUOTE) return stringEnd(text, start);
  return isOpener(first) ? Math.min(findDepth(text, start, 0) + 1, text.length) : literalEnd(text, start);
}

/** The offset of the first bracket that nests past the limit. The text need not be well formed. */
export function findTooDeep(text: string): number | undefined {
  const offset = findDepth(text, 0, LIMITS.nestingDepth + 1);
  return offset < text.length ? offset : undefined;
}

/** The first bracket after which the depth is `wanted`, or an offset past the text. */
function findDepth(text: string, start: number, wanted: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = Math.min(stringEnd(text, at), text.length) - 1;
    else if (isOpener(code) ? ++depth === wanted : isCloser(code) && --depth === wanted) return at;
  }
  return text.length;
}

function isOpener(code: number): boolean {
  return code === 0x7b || code === 0x5b;
}

function isCloser(code: number): boolean {
  return code === 0x7d || code === 0x5d;
}
