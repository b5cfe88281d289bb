import type { Definitions } from '../fhir/definitions.js';
import type { Property, TypeInfo, TypeModel } from '../fhir/type-model.js';
import { asJson, isJsonObject, isResource, type JsonObject, type JsonValue, type Resource } from '../fhir/types.js';
import { writtenNumber } from './exact-number.js';
import { escapeAttribute, escapeText } from './xml/escape.js';
import { FHIR_NAMESPACE, XHTML_NAMESPACE } from './xml/namespaces.js';
import { parseStrictly } from './xml/parse.js';

const INDENT = '  ';
const XML_NAME = /^[A-Za-z_][\w.-]*$/;

/** One element to write: a complex value's properties, or a primitive's value and companion. */
interface Element {
  name: string;
  type: TypeInfo | undefined;
  value?: string;
  content?: JsonObject;
}

/**
 * A resource as FHIR XML, in the order of its definition. The result is well formed whatever the input: unknown
 * properties are written last, and only what XML has no way to say (a null, a name with a space in it) is left out.
 */
export function writeXml(resource: Resource, definitions: Definitions): string {
  const writer = new XmlWriter(definitions.model);
  return writer.whole(writer.resource(asJson(resource)));
}

/** A document for a value that need not name its own type, such as an Address. */
export function writeXmlAs(content: JsonObject, type: TypeInfo, definitions: Definitions): string {
  return new XmlWriter(definitions.model).whole({ name: type.name, type, content });
}

/** The elements for the properties of part of a resource, unindented, to put into a document. */
export function writeXmlChildren(content: JsonObject, type: TypeInfo | undefined, definitions: Definitions): string {
  const writer = new XmlWriter(definitions.model);
  writer.children(content, type, '');
  return writer.lines.join('\n');
}

class XmlWriter {
  readonly lines: string[] = [];

  constructor(private readonly model: TypeModel) {}

  whole(root: Element): string {
    this.element(root, '', ` xmlns="${FHIR_NAMESPACE}"`);
    return `<?xml version="1.0" encoding="UTF-8"?>\n${this.lines.join('\n')}\n`;
  }

  resource(content: JsonObject): Element {
    const { resourceType } = content;
    const name = typeof resourceType === 'string' && XML_NAME.test(resourceType) ? resourceType : 'Resource';
    return { name, type: this.model.resource(name), content };
  }

  private element({ name, type, value, content = {} }: Element, margin: string, declarations = ''): void {
    let opening = `${margin}<${name}${declarations}`;
    for (const [key, item] of Object.entries(content)) {
      if (isAttribute(type?.properties.get(key), item)) opening += ` ${key}="${escapeAttribute(String(item))}"`;
    }
    if (value !== undefined) opening += ` value="${escapeAttribute(value)}"`;
    const line = this.lines.push(`${opening}>`);
    this.children(content, type, margin + INDENT);
    if (this.lines.length === line) this.lines[line - 1] = `${opening}/>`;
    else this.lines.push(`${margin}</${name}>`);
  }

  children(content: JsonObject, type: TypeInfo | undefined, margin: string): void {
    for (const name of elementNames(content, type)) {
      const property = type?.properties.get(name);
      const held = Object.hasOwn(content, name) ? content[name] : undefined;
      if (isAttribute(property, held)) continue;
      const values = asList(held);
      const companions = property?.type.kind === 'primitive' ? asList(content[property.companionKey]) : [];
      for (let index = 0; index < Math.max(values.length, companions.length); index++) {
        const [value, companion] = [values[index], companions[index]];
        const element: Element = { name, type: property?.type };
        if (isJsonObject(value)) element.content = value;
        else if (isJsonObject(companion)) element.content = companion;
        if (isPrimitive(value)) {
          element.value =
            (Array.isArray(held) ? writtenNumber(held, index) : writtenNumber(content, name)) ?? String(value);
        }
        if (element.content || element.value !== undefined) this.child(element, margin);
      }
    }
  }

  private child(element: Element, margin: string): void {
    const { name, type, value, content } = element;
    if (type?.name === 'xhtml' && value !== undefined) {
      this.lines.push(margin + narrativeXml(value));
    } else if ((!type || type.kind === 'resource') && isResource(content)) {
      this.lines.push(`${margin}<${name}>`);
      this.element(this.resource(content), margin + INDENT);
      this.lines.push(`${margin}</${name}>`);
    } else {
      this.element(element, margin);
    }
  }
}

/** The names to write, each once for a value and its companion, in the order that XML demands. */
function elementNames(content: JsonObject, type: TypeInfo | undefined): string[] {
  const names = new Set<string>();
  for (const key of Object.keys(content)) {
    const isCompanion = key.startsWith('_') && type?.properties.get(key.slice(1))?.type.kind === 'primitive';
    if (isCompanion) names.add(key.slice(1));
    else if (key !== 'resourceType' && key !== 'fhir_comments' && XML_NAME.test(key)) names.add(key);
    // A few backbone elements, such as ExampleScenario.instance, have an element of this name.
    else if (type?.properties.has(key)) names.add(key);
  }
  const rank = (name: string): number => type?.properties.get(name)?.element.order ?? Number.MAX_SAFE_INTEGER;
  return [...names].sort((a, b) => rank(a) - rank(b));
}

/** A narrative that is not one well-formed `div` is written as text, so that it cannot break out of its place. */
function narrativeXml(xhtml: string): string {
  const parsed = /<!DOCTYPE|<\?xml\s[^>]*1\.1/.test(xhtml) ? undefined : parseStrictly(xhtml);
  const root = parsed && 'root' in parsed ? parsed.root : null;
  if (root && /^(?:\w+:)?div$/.test(root.name)) return xhtml.slice(root.start, root.end);
  return `<div xmlns="${XHTML_NAMESPACE}">${escapeText(xhtml)}</div>`;
}

function isAttribute(property: Property | undefined, value: JsonValue | undefined): boolean {
  return property !== undefined && property.element.isXmlAttribute && isPrimitive(value);
}

function isPrimitive(value: JsonValue | undefined): value is string | number | boolean {
  return value !== undefined && typeof value !== 'object';
}

function asList(value: JsonValue | undefined): JsonValue[] {
  return value === undefined ? [] : Array.isArray(value) ? value : [value];
}
