import { LIMITS } from '../../fhir/limits.js';
import { allMarkup, attributesOf, findAttribute, localName, type Markup } from '../../formats/xml/markup.js';
import { FHIR_NAMESPACE, XHTML_NAMESPACE } from '../../formats/xml/namespaces.js';

/** An element of XML that may be half typed. */
export interface LooseElement {
  name: string;
  tag: Markup;
  endTag?: Markup;
  /** Where its content stops. */
  contentEnd: number;
  children: LooseElement[];
}

const PLAIN_NAME = /^[A-Za-z][A-Za-z\d]*$/;

/** Makes the likeliest tree of any text: a broken tag holds nothing, and a missing end tag is implied. */
export function readLoosely(text: string): LooseElement | undefined {
  const open: LooseElement[] = [];
  let root: LooseElement | undefined;
  const closeDownTo = (depth: number, tag: Markup): void => {
    for (const element of open.splice(depth)) element.contentEnd = tag.start;
  };
  for (const tag of allMarkup(text)) {
    const name = localName(tag.name);
    if (tag.kind === 'other') continue;
    if (tag.kind === 'close') {
      const depth = open.findLastIndex((element) => element.name === name);
      const closed = open[depth];
      if (!closed || !tag.isWhole) continue;
      closed.endTag = tag;
      closeDownTo(depth, tag);
      continue;
    }
    if (name !== 'extension' && isUnclosedPrimitive(text, open.at(-1))) closeDownTo(open.length - 1, tag);
    const holdsContent = tag.kind === 'open' && tag.isWhole;
    const element: LooseElement = { name, tag, contentEnd: holdsContent ? text.length : tag.start, children: [] };
    open.at(-1)?.children.push(element);
    root ??= element;
    if (holdsContent && open.push(element) > LIMITS.nestingDepth) return undefined;
  }
  return root;
}

function isUnclosedPrimitive(text: string, element: LooseElement | undefined): boolean {
  return element !== undefined && findAttribute(text, element.tag, 'value') !== undefined;
}

/** Well-formed XML with the same elements and attributes, less one that is still being named. */
export function rewriteLoosely(text: string, root: LooseElement, skipped: LooseElement | undefined): string {
  const write = (element: LooseElement): string => {
    const { name, tag, children } = element;
    if (element === skipped || !PLAIN_NAME.test(name)) return '';
    if (name === 'div') return `<div xmlns="${XHTML_NAMESPACE}">…</div>`;
    const attributes = new Map(element === root ? [['xmlns', FHIR_NAMESPACE]] : []);
    for (const { name, value } of attributesOf(text, tag)) {
      const written = text.slice(value.start, value.end).trim();
      if (/^(?:value|id|url)$/.test(name))
        attributes.set(name, written.replace(/&(?!(?:amp|lt|gt|quot|apos);)|[<"\p{C}]/gu, ''));
    }
    const opening = [name, ...[...attributes].map(([key, value]) => `${key}="${value}"`)].join(' ');
    return `<${opening}>${children.map(write).join('')}</${name}>`;
  };
  return write(root);
}
