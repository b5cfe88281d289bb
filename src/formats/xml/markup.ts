import type { Range } from '../../issues/issue.js';
import { matchAt } from '../text-edits.js';

// A forgiving scanner for what the XML parser does not give: the places of names and attributes, and a view of text
// that is not well formed.

export interface Markup extends Range {
  /** `other` is a comment, a CDATA section, a declaration or a processing instruction. */
  kind: 'open' | 'empty' | 'close' | 'other';
  /** As written, with any prefix. */
  name: string;
  /** False if it breaks off before its `>`. */
  isWhole: boolean;
}

export interface Attribute extends Range {
  name: string;
  /** Inside the quotes. */
  value: Range;
}

const NAME = /[^\s<>/="'&]*/y;
const TAG_STOP = /["'<>]/g;
const ATTRIBUTE_START = /([^\s<>/="']{1,200})\s*=\s*(["'])/g;
const OTHER_MARKUP = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
  ['<!', '>'],
] as const;

export function nextMarkup(text: string, from: number): Markup | undefined {
  const start = text.indexOf('<', from);
  if (start < 0) return undefined;
  const second = text[start + 1];
  if (second === '!' || second === '?') return otherMarkup(text, start);
  const nameStart = start + (second === '/' ? 2 : 1);
  const name = matchAt(NAME, text, nameStart) ?? '';
  const end = name ? tagEnd(text, nameStart + name.length) : nameStart;
  const isWhole = text[end] === '>';
  const kind = second === '/' ? 'close' : isWhole && text[end - 1] === '/' ? 'empty' : 'open';
  return { kind, name, start, end: isWhole ? end + 1 : end, isWhole };
}

export function* allMarkup(text: string, from = 0): Generator<Markup> {
  for (let markup = nextMarkup(text, from); markup; markup = nextMarkup(text, markup.end)) yield markup;
}

function otherMarkup(text: string, start: number): Markup {
  const [opening, closing] = OTHER_MARKUP.find(([opening]) => text.startsWith(opening, start)) ?? OTHER_MARKUP[3];
  const found = text.indexOf(closing, start + opening.length);
  return {
    kind: 'other',
    name: opening,
    start,
    end: found < 0 ? text.length : found + closing.length,
    isWhole: found >= 0,
  };
}

/** The offset of the tag's `>`, or of where it breaks off. */
function tagEnd(text: string, from: number): number {
  for (TAG_STOP.lastIndex = from; TAG_STOP.test(text);) {
    const at = TAG_STOP.lastIndex - 1;
    if (text[at] === '<' || text[at] === '>') return at;
    const end = attributeValueEnd(text, at);
    if (text[end] !== text[at]) return end;
    TAG_STOP.lastIndex = end + 1;
  }
  return text.length;
}

/** The offset of the closing quote. A `<` before it is either unescaped, as in `value="<5"`, or the next tag. */
function attributeValueEnd(text: string, opening: number): number {
  const found = text.indexOf(text.charAt(opening), opening + 1);
  const end = found < 0 ? text.length : found;
  const value = text.slice(opening + 1, end);
  const angle = value.indexOf('<');
  if (angle < 0) return end;
  const isClosed = found >= 0 && !value.includes('\n') && !value.endsWith('=') && /[\s/>]/.test(text.charAt(end + 1));
  return isClosed ? end : opening + 1 + angle;
}

export function nameRange({ kind, name, start }: Markup): Range {
  const nameStart = start + (kind === 'close' ? 2 : 1);
  return { start: nameStart, end: nameStart + name.length };
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

export function attributesOf(text: string, tag: Markup): Attribute[] {
  const attributes: Attribute[] = [];
  const offset = nameRange(tag).end;
  const inside = text.slice(offset, tag.end);
  ATTRIBUTE_START.lastIndex = 0;
  for (let found; (found = ATTRIBUTE_START.exec(inside));) {
    const [, name = '', quote = ''] = found;
    const closing = inside.indexOf(quote, ATTRIBUTE_START.lastIndex);
    const value = { start: offset + ATTRIBUTE_START.lastIndex, end: closing < 0 ? tag.end : offset + closing };
    attributes.push({ name, start: offset + found.index, end: closing < 0 ? tag.end : value.end + 1, value });
    if (closing < 0) break;
    ATTRIBUTE_START.lastIndex = closing + 1;
  }
  return attributes;
}

export function findAttribute(text: string, tag: Markup, name: string): Attribute | undefined {
  return attributesOf(text, tag).find((attribute) => attribute.name === name);
}
