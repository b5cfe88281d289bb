import { XmlElement } from '@rgrove/parse-xml';
import { jsonTypeOf } from '../../fhir/json-type.js';
import { type FhirRelease, isSince } from '../../fhir/release.js';
import type { TypeInfo } from '../../fhir/type-model.js';
import type { JsonObject, JsonValue } from '../../fhir/types.js';
import { JSON_NUMBER } from '../exact-number.js';
import { localName } from './markup.js';
import { isDeclaration } from './namespaces.js';

/** A value that is not the boolean or number it should be stays a string, which the validator then refuses. */
export function primitiveValue(written: string, { name }: TypeInfo, release: FhirRelease): JsonValue {
  const jsonType = jsonTypeOf(name);
  if (jsonType === 'string') return written;
  if (jsonType === 'boolean') return written === 'true' || written === 'false' ? written === 'true' : written;
  // R5 allows an integer a plus sign, which JSON has no way to write.
  const isSigned = isSince(release, 'R5') && name === 'integer' && /^\+[1-9]\d*$/.test(written);
  return isSigned || JSON_NUMBER.test(written) ? Number(written) : written;
}

export function groupByName(elements: readonly XmlElement[]): Map<string, XmlElement[]> {
  const groups = new Map<string, XmlElement[]>();
  for (const element of elements) {
    const name = localName(element.name);
    const group = groups.get(name);
    if (group) group.push(element);
    else groups.set(name, [element]);
  }
  return groups;
}

/** What an element that FHIR does not define holds, kept so that nothing is lost. */
export function untypedContent(element: XmlElement, into: JsonObject = {}): JsonObject {
  for (const [name, value] of Object.entries(element.attributes))
    if (!isDeclaration(name)) defineKey(into, name, value);
  const children = element.children.filter((child) => child instanceof XmlElement);
  for (const [name, sameNamed] of groupByName(children)) addUntyped(into, name, sameNamed);
  return into;
}

export function addUntyped(into: JsonObject, name: string, elements: XmlElement[]): void {
  const values = elements.map((element) => {
    const content = untypedContent(element);
    const keys = Object.keys(content);
    if (keys.length === 0) return element.text.trim() || content;
    return keys.length === 1 && element.attributes.value !== undefined ? element.attributes.value : content;
  });
  defineKey(into, name, values.length === 1 ? values[0] : values);
}

/** Keeps a key that is there. Unlike assignment, it makes `__proto__` a key like any other. */
export function defineKey(into: JsonObject, key: string, value: JsonValue | undefined): void {
  if (Object.hasOwn(into, key)) return;
  Object.defineProperty(into, key, { value, enumerable: true, writable: true, configurable: true });
}
