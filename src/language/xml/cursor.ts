import type { Definitions } from '../../fhir/definitions.js';
import { isResource } from '../../fhir/types.js';
import { matchAt } from '../../formats/text-edits.js';
import { writeXml, writeXmlChildren } from '../../formats/write-xml.js';
import { escapeAttribute } from '../../formats/xml/escape.js';
import { allMarkup, attributesOf, nameRange, type Markup } from '../../formats/xml/markup.js';
import { FHIR_NAMESPACE } from '../../formats/xml/namespaces.js';
import type { Range } from '../../issues/issue.js';
import { toSnippet } from '../skeleton/blanks.js';
import type { Cursor, Insertion, Suggestion } from '../position/cursor.js';
import type { InstanceItem, Step } from '../position/instance-item.js';
import { addInOrder } from './element-order.js';
import { readLoosely, rewriteLoosely, type LooseElement } from './loose-tree.js';

type XmlCursor = Omit<Cursor, 'format' | 'salvage'>;

const NOTHING = (): undefined => undefined;

export function xmlCursor(text: string, offset: number, definitions: Definitions): Cursor | undefined {
  const root = readLoosely(text);
  const markup = markupAt(text, offset);
  const chain = root ? elementsAround(root, offset, markup) : [];
  if (markup?.kind === 'other' || (root && chain.length === 0)) return undefined;
  const narrative = chain.findIndex(({ name }) => name === 'div');
  if (narrative >= 0 && chain[narrative]?.tag.start !== markup?.start) return undefined;
  const reader = new XmlCursorReader(text, offset, chain, definitions);
  const isNaming = markup !== undefined && markup.kind !== 'close' && offset <= nameRange(markup).end;
  const cursor = !markup
    ? reader.inContent()
    : markup.kind === 'close'
      ? reader.inEndTag(markup)
      : isNaming
        ? reader.inName(markup)
        : reader.inTag(markup);
  const skipped = isNaming && cursor.renaming === undefined ? chain.at(-1) : undefined;
  return { ...cursor, format: 'xml', salvage: () => root && rewriteLoosely(text, root, skipped) };
}

function markupAt(text: string, offset: number): Markup | undefined {
  for (const markup of allMarkup(text)) {
    if (markup.start >= offset) break;
    if (offset < markup.end || (offset === markup.end && !markup.isWhole)) return markup;
  }
  return undefined;
}

/** From the root to the element whose tag or content holds the offset. */
function elementsAround(root: LooseElement, offset: number, markup: Markup | undefined): LooseElement[] {
  const ownsMarkup = ({ tag, endTag }: LooseElement): boolean =>
    !!markup && [tag.start, endTag?.start].includes(markup.start);
  const holds = (element: LooseElement): boolean =>
    ownsMarkup(element) || (element.tag.end <= offset && offset <= element.contentEnd);
  const chain: LooseElement[] = [];
  for (let element = holds(root) ? root : undefined; element; element = element.children.findLast(holds))
    chain.push(element);
  return chain;
}

/** A resource's own element is no step: the JSON form has `resourceType` in its place. */
function pathOf(chain: LooseElement[]): Step[] {
  return chain.flatMap((element, depth) => {
    const sameNamed = chain[depth - 1]?.children.filter(({ name }) => name === element.name);
    return sameNamed && !isResourceTag(element) ? [{ name: element.name, index: sameNamed.indexOf(element) }] : [];
  });
}

function isResourceTag(element: LooseElement | undefined): boolean {
  return element !== undefined && /^[A-Z]/.test(element.name);
}

class XmlCursorReader {
  constructor(
    private readonly text: string,
    private readonly offset: number,
    private readonly chain: LooseElement[],
    private readonly definitions: Definitions,
  ) {}

  inContent(): XmlCursor {
    const typed = /\w*$/.exec(this.text.slice(Math.max(0, this.offset - 100), this.offset))?.[0] ?? '';
    return this.newChild(this.chain, { start: this.offset - typed.length, end: this.offset }, typed);
  }

  inName(tag: Markup): XmlCursor {
    const name = nameRange(tag);
    const element = this.chain.at(-1);
    const subject = { path: pathOf(this.chain), range: name };
    const typed = this.text.slice(name.start, this.offset);
    // An editor may have closed the `<` already, so a bare tag without an end tag is still new.
    const isBare = tag.kind === 'open' && !element?.endTag && tag.end === name.end + 1;
    const range = { start: tag.start, end: tag.isWhole ? tag.end : name.end };
    const cursor = { ...this.newChild(this.chain.slice(0, -1), range, typed), subject };
    if (!tag.isWhole || isBare) return cursor;
    const insert = ({ kind, label }: Suggestion): Insertion | undefined => {
      if (kind !== 'property' && kind !== 'resource-type') return undefined;
      const otherEdits = element?.endTag && [{ ...nameRange(element.endTag), text: label }];
      return { range: name, filterText: label, snippet: label, ...(otherEdits && { otherEdits }) };
    };
    return { ...cursor, renaming: element?.name, insert };
  }

  inEndTag(tag: Markup): XmlCursor {
    const path = pathOf(this.chain);
    const range = nameRange(tag);
    const cursor = { role: 'attribute', path, typed: '', insert: NOTHING } as const;
    if (tag.isWhole) return { ...cursor, subject: { path, range } };
    const label = this.chain.at(-1)?.tag.name;
    if (!label || this.offset < range.start || this.offset > range.end) return cursor;
    return {
      ...cursor,
      only: { label, kind: 'property', range, filterText: label, snippet: toSnippet(`${label}>`) },
    };
  }

  inTag(tag: Markup): XmlCursor {
    const { text, offset } = this;
    const own = pathOf(this.chain);
    const attributes = attributesOf(text, tag);
    const attribute = attributes.find(({ start, value }) => start <= offset && offset <= value.end);
    if (!attribute)
      return this.newAttribute(
        own,
        attributes.map(({ name }) => name),
      );
    const path = attribute.name === 'value' ? own : [...own, { name: attribute.name }];
    const isClosed = attribute.end > attribute.value.end;
    const range = { start: attribute.value.start, end: isClosed ? attribute.value.end : offset };
    const isInValue = offset >= range.start && !/[\r\n]/.test(text.slice(range.start, range.end));
    const ending = isClosed ? '' : `${text[range.start - 1]}${attribute.name === 'value' ? '/>' : ''}`;
    const insert = (suggestion: Suggestion, item: InstanceItem | undefined): Insertion | undefined => {
      if (!isInValue || !('value' in suggestion) || typeof suggestion.value === 'object') return undefined;
      const children =
        suggestion.siblings && writeXmlChildren(suggestion.siblings, item?.parent?.type, this.definitions);
      const tagEnd = isClosed ? matchAt(/["'][ \t]*\/?>/y, text, range.end) : '';
      if (children && tagEnd !== undefined) {
        const endTag = this.chain.at(-1)?.endTag && isClosed ? '' : `\n</${tag.name}>`;
        const value = `${escapeAttribute(String(suggestion.value))}${text[range.start - 1]}>`;
        const snippet = toSnippet(`${value}\n${children.replace(/^/gm, '  ')}${endTag}`);
        return { range: { ...range, end: range.end + tagEnd.length }, filterText: wordsOf(suggestion), snippet };
      }
      return {
        range,
        filterText: wordsOf(suggestion),
        snippet: toSnippet(escapeAttribute(String(suggestion.value))) + ending,
      };
    };
    const subject = { path, range: { start: attribute.start, end: isClosed ? attribute.end : offset } };
    return { role: 'value', path, typed: text.slice(range.start, Math.max(offset, range.start)), subject, insert };
  }

  private newAttribute(path: Step[], written: string[]): XmlCursor {
    const { text, offset } = this;
    const typed = /\s(\w*)$/.exec(text.slice(Math.max(0, offset - 100), offset))?.[1];
    const range = { start: offset - (typed?.length ?? 0), end: offset + (matchAt(/\w*/y, text, offset)?.length ?? 0) };
    const insert = ({ label }: Suggestion): Insertion | undefined =>
      typed === undefined || written.includes(label)
        ? undefined
        : { range, filterText: label, snippet: `${label}="\${1}"` };
    return { role: 'attribute', path, typed: typed ?? '', insert };
  }

  private newChild(parents: LooseElement[], range: Range, typed: string): XmlCursor {
    const parent = parents.at(-1);
    const holdsResource = parents.at(-1)?.children.some((child) => isResourceTag(child) && !this.chain.includes(child));
    const opening = this.text[range.start] === '<' && range.end > range.start ? '<' : '';
    const insert = (suggestion: Suggestion, item: InstanceItem | undefined): Insertion | undefined => {
      const written = holdsResource ? undefined : this.write(suggestion, item, parents.length === 0);
      if (!written) return undefined;
      const insertion = { range, filterText: opening + wordsOf(suggestion), snippet: toSnippet(written) };
      const moved =
        'members' in suggestion &&
        item &&
        parent &&
        addInOrder(this.text, suggestion.members, { item, parent, cursor: range });
      return moved ? { ...insertion, snippet: '', otherEdits: moved } : insertion;
    };
    const siblings = parent?.children ?? [];
    return {
      role: isResourceTag(parents.at(-1)) ? 'member' : 'member-or-resource',
      path: pathOf(parents),
      neighbours: {
        before: siblings.findLast(({ tag }) => tag.start < range.start)?.name,
        after: siblings.find(({ tag }) => tag.start >= range.end)?.name,
      },
      typed,
      insert,
    };
  }

  private write(suggestion: Suggestion, item: InstanceItem | undefined, isRoot: boolean): string | undefined {
    if ('members' in suggestion) return writeXmlChildren(suggestion.members, item?.type, this.definitions);
    if (!isResource(suggestion.value)) return undefined;
    const xml = writeXml(suggestion.value, this.definitions)
      .replace(/^<\?xml.*\n/, '')
      .trimEnd();
    return isRoot ? xml : xml.replace(` xmlns="${FHIR_NAMESPACE}"`, '');
  }
}

function wordsOf({ label, keywords = '' }: Suggestion): string {
  return `${label} ${keywords}`.trim();
}
