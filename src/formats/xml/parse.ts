import { parseXml, XmlError, type XmlDocument, type XmlElement } from '@rgrove/parse-xml';
import { LIMITS } from '../../fhir/limits.js';
import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import { TOO_DEEP } from '../limit-messages.js';
import type { SourceText } from '../source-text.js';
import { lineFrom, replacing } from '../text-edits.js';
import { nameRange, nextMarkup, type Markup } from './markup.js';

export interface ParseFailure {
  reason: string;
  offset: number;
}

const VERSION_1_1 = /^<\?xml\s+version\s*=\s*["']1\.1["']/;
const CONTROL_REFERENCE = /&#(?=(?:x0*(?:[1-9a-f]|1[\da-f])|0*(?:[1-9]|[12]\d|3[01]));)/gi;
const MASKED_REFERENCE = /^&_(x[\da-f]+|\d+);$/i;

/** What is refused before the parser sees it: a DTD, and nesting that would exhaust the parser's stack. */
export function findRefusal(source: SourceText): SyntaxProblem | undefined {
  const { text } = source;
  let depth = 0;
  for (let tag = nextMarkup(text, 0); tag; tag = nextMarkup(text, tag.end)) {
    if (tag.name === '<!' && /^<!(?:DOCTYPE|ENTITY)/i.test(text.slice(tag.start, tag.start + 9)))
      return dtd(source, tag);
    if (tag.kind === 'close') depth = Math.max(0, depth - 1);
    if (tag.kind === 'open' && tag.isWhole && ++depth > LIMITS.nestingDepth) {
      return source.problem(FORMAT.tooDeep, TOO_DEEP, nameRange(tag));
    }
  }
  return undefined;
}

function dtd(source: SourceText, tag: Markup): SyntaxProblem {
  const message =
    'The document has a DTD (`<!DOCTYPE …>`), which FHIR forbids because its entities can reach files and exhaust memory. Remove it.';
  const hasSubset = source.text.slice(tag.start, tag.end).includes('[');
  const repair = hasSubset ? undefined : { title: 'Remove the DOCTYPE', edits: [replacing(tag, '')] };
  return source.problem(FORMAT.dtd, message, lineFrom(source.text, tag.start), { repair });
}

/** The document, with offsets on its nodes, or why it is not well formed. */
export function parseStrictly(text: string): XmlDocument | ParseFailure {
  try {
    const input = spareLongRuns(text);
    const parsed = VERSION_1_1.test(text) ? parseVersion11(input) : parseXml(input, { includeOffsets: true });
    // In text with astral characters, the parser has no offset for the very end.
    const last = parsed.children.at(-1) as XmlElement;
    last.end = Math.min(last.end, text.length);
    return parsed;
  } catch (error) {
    if (error instanceof RangeError) return { reason: 'The elements are nested too deeply', offset: 0 };
    if (!(error instanceof XmlError)) throw error;
    return {
      reason: error.message.replace(/ \(line \d+, column \d+\)\n[^]*/, ''),
      offset: codeUnitOffset(text, error.pos),
    };
  }
}

/** The parser copies a run of text once for each carriage return in it. Narratives are read from the source, not from it. */
function spareLongRuns(text: string): string {
  return text.includes('\r') ? text.replace(/>[^<]{4096}[^<]*/g, (run) => run.replaceAll('\r', ' ')) : text;
}

/** XML 1.1 allows references to control characters. The parser knows only 1.0, so they pass as entities of equal length. */
function parseVersion11(text: string): XmlDocument {
  return parseXml(text.replace(CONTROL_REFERENCE, '&_'), {
    includeOffsets: true,
    resolveUndefinedEntity(entity) {
      const code = Number(`0${MASKED_REFERENCE.exec(entity)?.[1]}`);
      return code < 0x20 ? String.fromCharCode(code) : undefined;
    },
  });
}

function codeUnitOffset(text: string, codePoints: number): number {
  let offset = 0;
  for (let count = 0; count < codePoints; count++) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  return offset;
}
