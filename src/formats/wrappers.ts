import type { Range } from '../issues/issue.js';
import type { Rule } from '../issues/rule.js';
import { FORMAT } from '../issues/rules/formats.js';
import type { SyntaxProblem } from './document.js';
import { valueEnd } from './json/outline.js';
import { SPECIAL_SPACES } from './near-misses.js';
import type { SourceText } from './source-text.js';
import { lineFrom, quoted, replacing, skipSpace, skipSpaceBack } from './text-edits.js';

interface Wrapper {
  rule: Rule;
  message: string;
  repairTitle: string;
  /** The part that the problem points at. */
  shown: number;
  removed: Range[];
}

/** How far into the text a body is looked for. */
const HEAD_LENGTH = 32_768;
const STARTS_AS_BODY = new RegExp(`^[\\s${SPECIAL_SPACES}]*(?:[{["]|<(?! )|/[/*])`);
const BODY_LINE = /^[ \t]*(?:\{|\[\s*\{|<[?!A-Za-z])/m;
const OPENING_FENCE = /^[ \t]*(`{3,}|~{3,})[\w+-]*/m;
const HTTP_START =
  /^\s*(?:[<>] )?(?:HTTP\/\d|(?:GET|POST|PUT|PATCH|DELETE) \S|(?:content-(?:type|length)|accept|authorization|host|date|etag|server):)/i;

/** Removes what was copied along with a resource, such as HTTP headers, and reports each layer as a problem. */
export function unwrap(source: SourceText, problems: SyntaxProblem[]): SourceText {
  for (const find of [markdownFence, httpHeaders, leadingText]) {
    const wrapper = find(source.text, source.text.slice(0, HEAD_LENGTH));
    if (!wrapper) continue;
    const edits = wrapper.removed.map((range) => replacing(range, ''));
    const repair = { title: wrapper.repairTitle, edits };
    problems.push(source.problem(wrapper.rule, wrapper.message, lineFrom(source.text, wrapper.shown), { repair }));
    source = source.mended(edits);
  }
  return source;
}

function markdownFence(text: string, head: string): Wrapper | undefined {
  const opening = STARTS_AS_BODY.test(head) ? null : OPENING_FENCE.exec(head);
  const bodyStart = opening ? skipSpace(text, opening.index + opening[0].length) : 0;
  const closing = closingFence(text, bodyStart, opening?.[1]);
  if (!opening && closing < 0) return undefined;
  const removed = opening ? [{ start: 0, end: bodyStart }] : [];
  if (closing >= 0) removed.push({ start: closing, end: text.length });
  return {
    rule: FORMAT.markdownFence,
    message: 'A Markdown code fence was copied along with the resource. Remove the fence and any text outside it.',
    repairTitle: 'Remove the Markdown fence',
    shown: opening ? skipSpace(text, opening.index) : closing,
    removed,
  };
}

/** A fence inside a value, as in a Markdown description, neither stands alone on its line nor ends the text. */
function closingFence(text: string, from: number, fence: string | undefined): number {
  if (fence) {
    const alone = new RegExp(`^[ \\t]*${fence}+[ \\t]*$`, 'gm');
    alone.lastIndex = from;
    const found = alone.exec(text);
    if (found) return found.index;
  }
  const start = skipSpaceBack(text, text.length) - 3;
  return start >= from && text.startsWith('```', start) ? start : -1;
}

function httpHeaders(text: string, head: string): Wrapper | undefined {
  const body = HTTP_START.test(head) ? BODY_LINE.exec(head) : null;
  if (!body) return undefined;
  return {
    rule: FORMAT.httpHeaders,
    message: 'HTTP headers stand before the resource. Remove them, and keep only the body.',
    repairTitle: 'Remove the HTTP headers',
    shown: skipSpace(text, 0),
    removed: around(text, skipSpace(text, body.index)),
  };
}

function leadingText(text: string, head: string): Wrapper | undefined {
  if (STARTS_AS_BODY.test(head)) return undefined;
  const end = head.search(/\{\s*["'“]resourceType|<\?xml\s|<\w+\s+xmlns=["']http:\/\/hl7\.org\/fhir["']/);
  if (end < 0) return undefined;
  const removed = around(text, end);
  const after = removed[1] ? `, and ${quoted(text.slice(removed[1].start))} after it` : '';
  return {
    rule: FORMAT.surroundingText,
    message: `The text ${quoted(text.slice(0, end))} stands before the resource${after}. Keep only the resource.`,
    repairTitle: 'Remove the text around the resource',
    shown: skipSpace(text, 0),
    removed,
  };
}

/** What stands before a body and, as the rest of a command or of its output does, after it. */
function around(text: string, start: number): Range[] {
  const end = text[start] === '<' ? text.lastIndexOf('>') + 1 : valueEnd(text, start);
  // After a bracket that closes too early comes the rest of the resource, which must not be thrown away.
  const isTail = end > start && /^\s*[^\s,"{}[\]]/.test(text.slice(end)) && !/[}<]/.test(text.slice(end));
  return [{ start: 0, end: start }, ...(isTail ? [{ start: end, end: text.length }] : [])];
}
