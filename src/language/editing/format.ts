import { format } from 'jsonc-parser';
import type { Definitions } from '../../fhir/definitions.js';
import { readDocument } from '../../formats/read.js';
import { applyEdits, skipSpace } from '../../formats/text-edits.js';
import { allMarkup, localName, type Markup } from '../../formats/xml/markup.js';
import { FORMAT } from '../../issues/rules/formats.js';
import { Layout } from './layout.js';
import type { Rewrite } from '../types.js';

/** Faults that leave every token plain to see, and so survive formatting as they are. */
const HARMLESS = new Set(
  [
    ...[FORMAT.comment, FORMAT.trailingComma, FORMAT.duplicateKey],
    ...[FORMAT.namespace, FORMAT.order, FORMAT.attribute, FORMAT.element, FORMAT.text, FORMAT.instruction],
  ].map(({ id }) => id),
);

/** Changes only the white space between tokens, so comments, order, numbers and narratives stay as written. */
export function formatText(text: string, definitions: Definitions): Rewrite {
  const source = readDocument(text, definitions);
  const fault = source.problems.find(({ rule }) => !HARMLESS.has(rule));
  if (fault) return { reason: `Mend this before formatting: ${fault.message}`, range: fault.range };
  const { lineBreak } = new Layout(text);
  const body = text.trim();
  const formatted = source.format === 'xml' ? formatXml(body, lineBreak) : formatJson(body, lineBreak);
  return { text: formatted + lineBreak, notes: [] };
}

function formatJson(text: string, eol: string): string {
  const edits = format(text, undefined, { tabSize: 2, insertSpaces: true, eol });
  return applyEdits(
    text,
    edits.map(({ offset, length, content }) => ({ start: offset, end: offset + length, text: content })),
  );
}

function formatXml(text: string, lineBreak: string): string {
  let formatted = '';
  let depth = 0;
  let narrativeDepth = Infinity;
  let previous: Markup | undefined;
  let followsText = false;
  for (const tag of allMarkup(text)) {
    const gap = text.slice(previous?.end ?? 0, tag.start);
    const isNarrative = depth > narrativeDepth;
    if (tag.kind === 'close' && --depth === narrativeDepth) narrativeDepth = Infinity;
    const isText = skipSpace(gap, 0) < gap.length || tag.name === '<![CDATA[';
    if (isNarrative || isText || followsText) formatted += gap;
    else if (previous && !(previous.kind === 'open' && tag.kind === 'close'))
      formatted += lineBreak + '  '.repeat(depth);
    formatted += text.slice(tag.start, tag.end);
    if (tag.kind === 'open' && !isNarrative && localName(tag.name) === 'div') narrativeDepth = depth;
    if (tag.kind === 'open') depth++;
    followsText = tag.name === '<![CDATA[';
    previous = tag;
  }
  return formatted;
}
