import type { JsonPointer } from '../../fhir/types.js';
import type { Range } from '../../issues/issue.js';
import type { Part } from '../document.js';
import { findAttribute, localName, nameRange, nextMarkup, type Attribute, type Markup } from './markup.js';

/** An element's span in the text, from its start tag to its end tag. */
export interface XmlSpan extends Range {
  tag: Markup;
  /** By local name, which is the key in the JSON form. */
  children?: Map<string, XmlSpan[]>;
}

/** The element at a pointer, or its nearest ancestor that exists. */
export interface XmlPlace {
  element: XmlSpan;
  attribute?: Attribute;
  /** False if `element` is only the nearest ancestor. */
  isExact: boolean;
}

/** Finds the JSON form's values in well-formed XML, scanning only the elements on the way, each once. */
export class XmlOutline {
  readonly root: XmlSpan;

  constructor(private readonly text: string) {
    this.root = rootElement(text);
  }

  children(span: XmlSpan): Map<string, XmlSpan[]> {
    if (span.children) return span.children;
    span.children = new Map();
    for (const child of span.tag.kind === 'empty' ? [] : scanElements(this.text, span.tag.end)) {
      const name = localName(child.tag.name);
      const sameNamed = span.children.get(name);
      if (sameNamed) sameNamed.push(child);
      else span.children.set(name, [child]);
    }
    return span.children;
  }

  /** The element whose children are the properties: for `<contained>` and its like, the resource inside. */
  content(span: XmlSpan): XmlSpan {
    if (span === this.root || !/^(?:contained|resource|outcome|issues)$/.test(localName(span.tag.name))) return span;
    const [name = '', [first] = []] = this.children(span).entries().next().value ?? [];
    return first && /^[A-Z]/.test(name) ? first : span;
  }

  find(pointer: JsonPointer): XmlPlace {
    let element = this.root;
    for (const [depth, step] of pointer.entries()) {
      if (typeof step === 'number') continue;
      element = this.content(element);
      const children = this.children(element);
      const next = pointer[depth + 1];
      const child = (children.get(step) ?? children.get(step.replace(/^_/, '')))?.[typeof next === 'number' ? next : 0];
      if (!child) {
        const attribute = findAttribute(this.text, element.tag, step);
        return { element, attribute, isExact: attribute !== undefined };
      }
      element = child;
    }
    return { element, isExact: true };
  }

  locate(pointer: JsonPointer, part: Part): Range {
    const { element, attribute, isExact } = this.find(pointer);
    if (attribute && part === 'name') return { start: attribute.start, end: attribute.start + attribute.name.length };
    if (!isExact || part === 'name') return nameRange(element.tag);
    const { value } = attribute ?? findAttribute(this.text, element.tag, 'value') ?? {};
    // With its quotes, as in JSON, so that an empty value has something to underline.
    return value ? { start: value.start - 1, end: value.end + 1 } : element;
  }
}

/** The elements from an offset up to the end tag of the one that holds them. */
function scanElements(text: string, from: number): XmlSpan[] {
  const elements: XmlSpan[] = [];
  let depth = 0;
  for (let tag = nextMarkup(text, from); tag; tag = nextMarkup(text, tag.end)) {
    if (tag.kind === 'other') continue;
    if (tag.kind === 'close') {
      if (--depth < 0) break;
      (elements.at(-1) as XmlSpan).end = tag.end;
      continue;
    }
    if (depth === 0) elements.push({ tag, start: tag.start, end: tag.end });
    if (tag.kind === 'open') depth++;
  }
  return elements;
}

/** Its end is found from the back, without reading all that is inside it. */
function rootElement(text: string): XmlSpan {
  let tag = nextMarkup(text, 0) as Markup;
  while (tag.kind === 'other') tag = nextMarkup(text, tag.end) as Markup;
  const end = tag.kind === 'empty' ? tag.end : text.indexOf('>', text.lastIndexOf(`</${tag.name}`)) + 1;
  return { tag, start: tag.start, end };
}
