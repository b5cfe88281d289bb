// https://hl7.org/fhir/xml.html
import { XmlElement, XmlProcessingInstruction, XmlText } from '@rgrove/parse-xml';
import type { Definitions } from '../../fhir/definitions.js';
import type { Property, TypeInfo } from '../../fhir/type-model.js';
import type { JsonObject, JsonValue } from '../../fhir/types.js';
import { keepWrittenNumber } from '../exact-number.js';
import { skipSpace } from '../text-edits.js';
import type { XmlFaults } from './faults.js';
import { localName } from './markup.js';
import { FHIR_NAMESPACE, isDeclaration, namespaceAt } from './namespaces.js';
import { narrativeString } from './narrative.js';
import { findMisplaced } from './order.js';
import { addUntyped, groupByName, primitiveValue, untypedContent } from './values.js';

/** One element in the JSON form: its value and, for a primitive, what goes under `_name`. */
interface Item {
  value?: JsonValue;
  companion?: JsonObject;
}

/** Turns elements into FHIR's JSON form. A fault that JSON can have too becomes that fault, so one rule reports both. */
export class XmlToJson {
  constructor(
    private readonly text: string,
    private readonly definitions: Definitions,
    private readonly faults: XmlFaults,
  ) {}

  /** A datatype's profile can be tried by itself, on a root such as `<Address>`. In JSON that has no `resourceType`. */
  root(element: XmlElement): JsonObject {
    const type = this.definitions.model.type(localName(element.name));
    return type?.kind === 'complex' && !type.structure.abstract
      ? this.content(element, type, {})
      : this.resource(element);
  }

  private resource(element: XmlElement): JsonObject {
    const resourceType = localName(element.name);
    const type = this.definitions.model.resource(resourceType);
    if (!type) return untypedContent(element, { resourceType });
    this.checkNamespace(element);
    return this.content(element, type, { resourceType });
  }

  private content(element: XmlElement, type: TypeInfo, into: JsonObject): JsonObject {
    for (const name in element.attributes) {
      if (type.properties.get(name)?.element.isXmlAttribute) into[name] = element.attributes[name];
      else if (name !== 'value' || type.kind !== 'primitive') this.checkAttribute(element, name, type);
    }
    const children = this.childElements(element);
    if (children.length === 0) return into;
    this.checkOrder(children, type);
    for (const [name, sameNamed] of groupByName(children)) {
      const property = type.properties.get(name);
      if (property) this.addProperty(into, property, sameNamed);
      else this.addUnknown(into, name, sameNamed, type);
    }
    return into;
  }

  private addProperty(into: JsonObject, property: Property, elements: XmlElement[]): void {
    const { key, companionKey } = property;
    const { pointer } = this.faults;
    const isArray = property.element.isArray || elements.length > 1;
    const items = elements.map((element, index) => {
      const depth = pointer.length;
      if (isArray) pointer.push(key, index);
      else pointer.push(key);
      const item = this.item(element, property);
      pointer.length = depth;
      return item;
    });
    const values = items.map(({ value }) => value ?? null);
    if (values.some((value) => value !== null)) into[key] ??= isArray ? values : values[0];
    if (items.some(({ companion }) => companion)) {
      into[companionKey] = isArray ? items.map(({ companion }) => companion ?? null) : items[0]?.companion;
    }
    for (const [index, value] of values.entries()) {
      if (typeof value !== 'number') continue;
      const written = elements[index]?.attributes.value?.replace(/^\+/, '') ?? String(value);
      keepWrittenNumber(isArray ? values : into, isArray ? index : key, written);
    }
  }

  private item(element: XmlElement, { type, typeCode, element: { isXmlAttribute } }: Property): Item {
    if (typeCode === 'xhtml') return { value: narrativeString(element, this.text) };
    this.checkNamespace(element);
    if (isXmlAttribute) {
      this.faults.attributeAsElement(element, element.parent as XmlElement);
      return { value: element.attributes.value ?? element.text };
    }
    if (type.kind === 'primitive') return this.primitive(element, type);
    const { value } = element.attributes;
    // `<code value="x"/>` for a complex type is JSON's `"code": "x"`.
    if (value !== undefined && !element.children.some(isElement)) return { value };
    return { value: type.kind === 'resource' ? this.wrappedResource(element) : this.content(element, type, {}) };
  }

  private primitive(element: XmlElement, type: TypeInfo): Item {
    const written = element.attributes.value;
    const text = written === undefined && !element.children.some(isElement) ? element.text.trim() : '';
    if (text) {
      this.faults.textAsValue(element, text);
      return { value: primitiveValue(text, type, this.definitions.release) };
    }
    const companion = this.content(element, type, {});
    if (written === undefined) return { companion };
    const value = primitiveValue(written, type, this.definitions.release);
    return Object.keys(companion).length > 0 ? { value, companion } : { value };
  }

  private wrappedResource(wrapper: XmlElement): JsonObject {
    for (const name in wrapper.attributes) this.checkAttribute(wrapper, name, undefined);
    const [first, ...others] = this.childElements(wrapper);
    if (!first || !/^[A-Z]/.test(localName(first.name))) return untypedContent(wrapper);
    for (const other of others) this.faults.secondResource(other, wrapper);
    return this.resource(first);
  }

  private addUnknown(into: JsonObject, name: string, elements: XmlElement[], type: TypeInfo): void {
    // As JSON properties these names would be valid, so they must be reported here.
    const isJsonOnly =
      name === 'resourceType' || name === 'fhir_comments' || type.properties.has(name.replace(/^_/, ''));
    if (isJsonOnly) for (const element of elements) this.faults.jsonOnlyName(element);
    else addUntyped(into, name, elements);
  }

  private childElements(parent: XmlElement): XmlElement[] {
    const elements: XmlElement[] = [];
    for (const child of parent.children) {
      if (child instanceof XmlElement) elements.push(child);
      else if (child instanceof XmlProcessingInstruction) this.faults.instruction(child);
      else if (child instanceof XmlText && skipSpace(child.text, 0) < child.text.length)
        this.faults.strayText(child, parent);
    }
    return elements;
  }

  /** Reported where a namespace goes wrong, not again on each element that inherits it. */
  private checkNamespace(element: XmlElement): void {
    const parent = element.parent instanceof XmlElement ? element.parent : undefined;
    const inherits = element.attributes.xmlns === undefined && !element.name.includes(':');
    if (parent && inherits && !parent.name.includes(':')) return;
    const namespace = namespaceAt(element);
    if (namespace === FHIR_NAMESPACE || (parent && namespace === namespaceAt(parent))) return;
    this.faults.namespace(element, namespace);
  }

  private checkAttribute(element: XmlElement, name: string, type: TypeInfo | undefined): void {
    // The specification lets a resource point at a schema, though it advises against it.
    if (!isDeclaration(name) && !name.endsWith(':schemaLocation')) this.faults.attribute(element, name, type);
  }

  private checkOrder(children: XmlElement[], type: TypeInfo): void {
    const known: XmlElement[] = [];
    const ranks: number[] = [];
    let isInOrder = true;
    for (const child of children) {
      const element = type.properties.get(localName(child.name))?.element;
      if (!element || element.isXmlAttribute) continue;
      isInOrder &&= element.order >= (ranks.at(-1) ?? 0);
      known.push(child);
      ranks.push(element.order);
    }
    if (!isInOrder) for (const misplaced of findMisplaced(ranks)) this.faults.order(misplaced, known, type);
  }
}

function isElement(node: unknown): boolean {
  return node instanceof XmlElement;
}
