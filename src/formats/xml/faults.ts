import type { XmlElement, XmlText } from '@rgrove/parse-xml';
import { LIMITS } from '../../fhir/limits.js';
import { closest } from '../../fhir/suggest.js';
import type { TypeInfo } from '../../fhir/type-model.js';
import type { Range, Repair } from '../../issues/issue.js';
import type { Rule } from '../../issues/rule.js';
import { FORMAT } from '../../issues/rules/formats.js';
import type { SyntaxProblem } from '../document.js';
import type { SourceText } from '../source-text.js';
import { inserting, quoted, replacing, skipSpace, skipSpaceBack } from '../text-edits.js';
import { escapeAttribute } from './escape.js';
import { findAttribute, localName, nameRange, nextMarkup, type Markup } from './markup.js';
import { FHIR_NAMESPACE, prefixOf } from './namespaces.js';
import type { Misplaced } from './order.js';

/** Writes the messages for faults that only XML can have. Those that JSON shares are left in the value, for the validator. */
export class XmlFaults {
  readonly problems: SyntaxProblem[] = [];
  /** Where the reader is in the JSON form. */
  readonly pointer: (string | number)[] = [];
  private readonly text: string;

  constructor(private readonly source: SourceText) {
    this.text = source.text;
  }

  namespace(element: XmlElement, found: string): void {
    const tag = this.tagOf(element);
    const prefix = prefixOf(element.name);
    const declaration = prefix ? `xmlns:${prefix}` : 'xmlns';
    const stated = findAttribute(this.text, tag, declaration);
    const wanted = `${declaration}="${FHIR_NAMESPACE}"`;
    const edit = stated ? replacing(stated, wanted) : inserting(nameRange(tag).end, ` ${wanted}`);
    const where = found ? `is in the namespace ${quoted(found)}` : 'has no namespace';
    const message = `${tagName(element)} ${where}, but FHIR elements are in \`${FHIR_NAMESPACE}\`. Declare \`${wanted}\`.`;
    this.add(FORMAT.namespace, message, stated ?? nameRange(tag), { title: 'Use the FHIR namespace', edits: [edit] });
  }

  order({ index, anchor, side }: Misplaced, siblings: XmlElement[], type: TypeInfo): void {
    const [element, other] = [siblings[index], siblings[anchor]] as [XmlElement, XmlElement];
    const [name, place] = [tagName(element), `${side} ${tagName(other)}`];
    const start = skipSpaceBack(this.text, element.start);
    const moved = this.text.slice(start, element.end);
    const target = side === 'before' ? skipSpaceBack(this.text, other.start) : other.end;
    const edits = [{ start, end: element.end, text: '' }, inserting(target, moved)];
    const message = `${name} is out of order. In XML, elements follow the order in which \`${type.path}\` defines them: move it ${place}.`;
    this.add(FORMAT.order, message, nameRange(this.tagOf(element)), { title: `Move ${name} ${place}`, edits });
  }

  attribute(element: XmlElement, name: string, type: TypeInfo | undefined): void {
    const tag = this.tagOf(element);
    const attribute = findAttribute(this.text, tag, name) ?? nameRange(tag);
    const allowed = [...(type?.elements.values() ?? [])]
      .filter((child) => child.isXmlAttribute)
      .map(({ name }) => name);
    if (type?.kind === 'primitive') allowed.unshift('value');
    const meant = closest(
      name,
      allowed.filter((candidate) => element.attributes[candidate] === undefined),
    );
    const range = { start: attribute.start, end: attribute.start + name.length };
    const advice = meant
      ? `Did you mean \`${meant}\`?`
      : type?.properties.has(name)
        ? `Write it as a child element: \`<${name} value="…"/>\`.`
        : `It takes ${allowed.map((each) => `\`${each}\``).join(' and ') || 'none'}.`;
    const removal = { start: skipSpaceBack(this.text, attribute.start), end: attribute.end, text: '' };
    const repair = meant
      ? { title: `Rename to \`${meant}\``, edits: [replacing(range, meant)] }
      : { title: `Remove the attribute ${quoted(name)}`, edits: [removal] };
    this.add(FORMAT.attribute, `${tagName(element)} has no attribute ${quoted(name)}. ${advice}`, range, repair);
  }

  strayText(node: XmlText, parent: XmlElement): void {
    const range = { start: skipSpace(this.text, node.start), end: skipSpaceBack(this.text, node.end) };
    const isInvisible = node.text.trim() === '';
    const found = isInvisible ? 'no-break or other special spaces' : `the text ${quoted(node.text)}`;
    const message = `${tagName(parent)} holds ${found}. Outside the narrative, FHIR elements hold only other elements; remove it.`;
    const edits = [
      replacing(range, isInvisible ? this.text.slice(range.start, range.end).replace(/[^\r\n]/g, ' ') : ''),
    ];
    this.add(FORMAT.text, message, range, { title: 'Remove the text', edits });
  }

  textAsValue(element: XmlElement, value: string): void {
    const tag = this.tagOf(element);
    const range = { start: tag.end, end: this.text.lastIndexOf('<', element.end - 1) };
    const message = `${tagName(element)} holds the text ${quoted(value)}. FHIR XML gives a value in the \`value\` attribute: \`<${element.name} value="…"/>\`.`;
    const edits = [{ start: tag.end - 1, end: element.end, text: ` value="${escapeAttribute(value)}"/>` }];
    this.add(FORMAT.text, message, range, { title: 'Move the text to the `value` attribute', edits });
  }

  attributeAsElement(element: XmlElement, parent: XmlElement): void {
    const name = localName(element.name);
    const written = ` ${name}="${escapeAttribute(element.attributes.value ?? '')}"`;
    const edits = [this.removal(element)];
    if (parent.attributes[name] === undefined) edits.unshift(inserting(nameRange(this.tagOf(parent)).end, written));
    const message = `In XML, \`${name}\` is an attribute of ${tagName(parent)}, not an element: write \`<${parent.name} ${name}="…">\`.`;
    this.add(FORMAT.element, message, nameRange(this.tagOf(element)), { title: 'Make it an attribute', edits });
  }

  jsonOnlyName(element: XmlElement): void {
    const message = `${tagName(element)} is a name from FHIR JSON. XML names a resource by its tag, and puts a primitive's id and extensions in the primitive's own element.`;
    const repair = { title: `Remove ${tagName(element)}`, edits: [this.removal(element)] };
    this.add(FORMAT.element, message, nameRange(this.tagOf(element)), repair);
  }

  secondResource(element: XmlElement, wrapper: XmlElement): void {
    const message = `${tagName(wrapper)} holds exactly one resource, but ${tagName(element)} follows it. Give each resource its own ${tagName(wrapper)}.`;
    this.add(FORMAT.element, message, nameRange(this.tagOf(element)));
  }

  instruction(range: Range): void {
    const message = 'FHIR XML should not hold processing instructions, and some servers refuse them. Remove it.';
    this.add(FORMAT.instruction, message, range, { title: 'Remove the instruction', edits: [this.removal(range)] });
  }

  private removal({ start, end }: Range): Repair['edits'][number] {
    return { start: skipSpaceBack(this.text, start), end, text: '' };
  }

  private tagOf(element: XmlElement): Markup {
    return nextMarkup(this.text, element.start) as Markup;
  }

  private add(rule: Rule, message: string, range: Range, repair?: Repair): void {
    if (this.problems.length >= LIMITS.issues) return;
    this.problems.push(this.source.problem(rule, message, range, { pointer: [...this.pointer], repair }));
  }
}

function tagName({ name }: XmlElement): string {
  return quoted(`<${name}>`);
}
