import { LIMITS } from '../../fhir/limits.js';
import type { JsonPointer } from '../../fhir/types.js';
import type { Range } from '../../issues/issue.js';
import type { Part } from '../document.js';
import { isSpace, skipSpace, skipSpaceBack } from '../text-edits.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const BACKSLASH = 0x5c;

/** A value in the text. What is not known of it yet is scanned for when it is needed. */
interface JsonSpan {
  start: number;
  end?: number;
  /** The property name, with its quotes, if the value is in an object. */
  key?: Range;
  members?: Map<string | number, JsonSpan>;
  /** The member that the scan has got to. */
  last?: JsonSpan;
}

/**
 * Finds values in well-formed JSON. Only the objects and arrays on the way to a pointer are scanned, once, and only as
 * far as it leads, so that placing issues costs far less than a tree of all the nodes.
 */
export class JsonOutline {
  private readonly root: JsonSpan;

  /** Of duplicate keys the last one counts, so where there may be some, objects are scanned to their end. */
  constructor(
    private readonly text: string,
    private readonly mayRepeatKeys = false,
  ) {
    this.root = { start: skipSpace(text, 0), end: skipSpaceBack(text, text.length) };
  }

  locate(pointer: JsonPointer, part: Part): Range {
    let span = this.root;
    for (const step of pointer) {
      const member = this.member(span, step);
      if (!member) return this.nameOf(span);
      span = member;
    }
    return part === 'name' ? this.nameOf(span) : this.rangeOf(span);
  }

  /** An item of an array has no name: a resource's type stands in for it, or else the opening bracket. */
  private nameOf(span: JsonSpan): Range {
    if (span.key) return span.key;
    if (!isOpener(this.text.charCodeAt(span.start))) return this.rangeOf(span);
    const type = this.member(span, 'resourceType');
    return type ? this.rangeOf(type) : { start: span.start, end: span.start + 1 };
  }

  private rangeOf(span: JsonSpan): Range {
    return { start: span.start, end: (span.end ??= valueEnd(this.text, span.start)) };
  }

  private member(holder: JsonSpan, step: string | number): JsonSpan | undefined {
    if (!isOpener(this.text.charCodeAt(holder.start))) return undefined;
    const members = (holder.members ??= new Map());
    while ((this.mayRepeatKeys || !members.has(step)) && this.scanNext(holder, members));
    return members.get(step);
  }

  private scanNext(holder: JsonSpan, members: Map<string | number, JsonSpan>): boolean {
    const { text } = this;
    let start = skipSpace(text, holder.last ? this.rangeOf(holder.last).end : holder.start + 1);
    if (text.charCodeAt(start) === COMMA) start = skipSpace(text, start + 1);
    if (start >= text.length || isCloser(text.charCodeAt(start))) return false;
    if (text[holder.start] === '[') {
      members.set(members.size, (holder.last = { start }));
      return true;
    }
    const key = { start, end: stringEnd(text, start) };
    const written = text.slice(start + 1, key.end - 1);
    const name = written.includes('\\') ? (JSON.parse(`"${written}"`) as string) : written;
    members.set(name, (holder.last = { start: skipSpace(text, skipSpace(text, key.end) + 1), key }));
    return true;
  }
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
    if (code < QUOTE) continue;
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
