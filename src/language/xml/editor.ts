import type { JsonObject, JsonPointer, JsonValue } from '../../fhir/types.js';
import { inserting, replacing, skipSpaceBack } from '../../formats/text-edits.js';
import { writeXmlChildren } from '../../formats/write-xml.js';
import { escapeAttribute } from '../../formats/xml/escape.js';
import { findAttribute, localName, nameRange, type Markup } from '../../formats/xml/markup.js';
import { XmlOutline, type XmlSpan } from '../../formats/xml/outline.js';
import type { TextEdit } from '../../issues/issue.js';
import type { ResourceEditor } from '../editing/resource-editor.js';
import { Layout } from '../editing/layout.js';
import { stepsOf, type InstanceItem } from '../position/instance-item.js';
import type { Workspace } from '../workspace.js';
import { byElement } from './element-order.js';

export class XmlEditor implements ResourceEditor {
  private readonly outline: XmlOutline;
  private readonly layout: Layout;

  constructor(
    private readonly text: string,
    private readonly root: InstanceItem | undefined,
    private readonly workspace: Workspace,
  ) {
    this.outline = new XmlOutline(text);
    this.layout = new Layout(text);
  }

  rename(pointer: JsonPointer, name: string): TextEdit[] {
    return this.elements(pointer).flatMap((element) => this.retag(element, name));
  }

  remove(pointer: JsonPointer): TextEdit[] {
    const { attribute } = this.outline.find(pointer);
    const spans = attribute ? [attribute] : this.elements(pointer);
    return spans.map(({ start, end }) => ({ start: skipSpaceBack(this.text, start), end, text: '' }));
  }

  replace(pointer: JsonPointer, value: JsonValue): TextEdit[] {
    const { element, attribute, isExact } = this.outline.find(pointer);
    if (pointer.at(-1) === 'resourceType' && !isExact) return this.retag(element, String(value));
    if (attribute) return [this.setAttribute(element.tag, attribute.name, value)];
    const steps = stepsOf(pointer);
    const name = steps.pop()?.name;
    if (!isExact || name === undefined) return [];
    if (typeof value !== 'object' && name !== 'div') return [this.setAttribute(element.tag, 'value', value)];
    const written = this.write({ [name]: value }, this.root?.at(steps));
    const others = this.remove(pointer).slice(1);
    return [replacing(element, this.layout.fit(written, this.layout.marginAt(element.start))), ...others];
  }

  add(pointer: JsonPointer, members: JsonObject): TextEdit[] {
    const isEmptyTag = this.outline.content(this.outline.find(pointer).element).tag.kind === 'empty';
    if (isEmptyTag) return this.addTogether(pointer, members);
    return byElement(members).flatMap(([, one]) => this.addTogether(pointer, one));
  }

  private addTogether(pointer: JsonPointer, members: JsonObject): TextEdit[] {
    const found = this.outline.find(pointer);
    const holder = this.outline.content(found.element);
    const item = this.root?.at(stepsOf(pointer));
    const [[key = '', value = ''] = []] = Object.entries(members);
    const element = item?.type.properties.get(key.replace(/^_/, ''))?.element;
    if (!found.isExact || !element) return [];
    if (element.isXmlAttribute) return [this.setAttribute(holder.tag, key, value)];
    const children = [...this.outline.children(holder).values()].flat().sort((a, b) => a.start - b.start);
    const rank = ({ tag }: XmlSpan): number =>
      item?.type.properties.get(localName(tag.name))?.element.order ?? Infinity;
    const before = children.findLast((child) => rank(child) <= element.order);
    const margin = this.layout.marginAt(holder.start);
    const sibling = before ?? children[0];
    const added = this.layout.onNewLine(
      this.write(members, item),
      sibling ? this.layout.marginAt(sibling.start) : margin + this.layout.unit,
    );
    if (holder.tag.kind !== 'empty') return [inserting(before?.end ?? holder.tag.end, added)];
    const closing = this.layout.onNewLine(`</${holder.tag.name}>`, margin);
    return [{ start: skipSpaceBack(this.text, holder.end - 2), end: holder.end, text: `>${added}${closing}` }];
  }

  /** XML has no arrays. */
  wrap(): TextEdit[] {
    return [];
  }

  unwrap(): TextEdit[] {
    return [];
  }

  /** One element, or all the items of a property that is named without an index. */
  private elements(pointer: JsonPointer): XmlSpan[] {
    const { element, isExact, attribute } = this.outline.find(pointer);
    if (!isExact || attribute || pointer.length === 0) return [];
    if (typeof pointer.at(-1) === 'number') return [element];
    const parent = this.outline.content(this.outline.find(pointer.slice(0, -1)).element);
    return this.outline.children(parent).get(localName(element.tag.name)) ?? [];
  }

  private retag({ tag, end }: XmlSpan, name: string): TextEdit[] {
    const length = localName(tag.name).length;
    const nameEnds = [nameRange(tag).end, ...(tag.kind === 'empty' ? [] : [skipSpaceBack(this.text, end - 1)])];
    return nameEnds.map((nameEnd) => ({ start: nameEnd - length, end: nameEnd, text: name }));
  }

  private setAttribute(tag: Markup, name: string, value: JsonValue): TextEdit {
    const written = `${name}="${escapeAttribute(String(value))}"`;
    const present = findAttribute(this.text, tag, name);
    return present ? replacing(present, written) : inserting(nameRange(tag).end, ` ${written}`);
  }

  /** In a document that gives FHIR a prefix, new elements need it too. */
  private write(members: JsonObject, holder: InstanceItem | undefined): string {
    const written = writeXmlChildren(members, holder?.type, this.workspace.definitions);
    const { name } = this.outline.root.tag;
    const prefix = name.slice(0, name.indexOf(':') + 1);
    return prefix
      ? written.replace(/<div[^]*<\/div>|<\/?/g, (found) => (found.length > 2 ? found : found + prefix))
      : written;
  }
}
