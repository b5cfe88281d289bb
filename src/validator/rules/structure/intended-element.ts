// Which element a property with an unknown name was meant to be, going by its name and by what it holds.
import { distance } from 'fastest-levenshtein';
import { closest } from '../../../fhir/suggest.js';
import type { ElementInfo, Property, TypeInfo } from '../../../fhir/type-model.js';
import { isJsonObject, type JsonValue } from '../../../fhir/types.js';

/** The types to assume for a bare value, the likeliest first. */
const USUAL_TYPES = new Map([
  ['boolean', ['boolean']],
  ['number', ['decimal', 'integer']],
  ['string', ['string', 'dateTime', 'date', 'code', 'uri']],
]);

/** `value`, `value[x]` and `valueNumber` are all attempts at `value[x]`. */
export function choiceNamedBy(key: string, { elements }: TypeInfo): ElementInfo | undefined {
  return [...elements.values()].find((element) => element.isChoice && isSpellingOf(key, element.name));
}

export function intendedProperty(
  key: string,
  value: JsonValue | undefined,
  unused: readonly Property[],
): Property | undefined {
  const spellings = unused.filter(({ element }) => element.isChoice && isSpellingOf(key, element.name));
  const isBareChoice = spellings[0]?.element.name === key.replace('[x]', '');
  const similar = isBareChoice ? undefined : similarlyNamed(key, value, unused);
  if (similar) return similar;
  if (!isJsonObject(value) && !Array.isArray(value)) {
    const types = isBareChoice ? (USUAL_TYPES.get(typeof value) ?? []) : [];
    return types.map((type) => spellings.find(({ typeCode }) => typeCode === type)).find(Boolean);
  }
  // By shape alone, a guess is only worth making among few: a choice's types, what is missing, or a place for a resource.
  const fitting = unused.filter(
    (property) =>
      (spellings.includes(property) || property.element.definition.min || property.key === 'resource') &&
      hasShapeOf(value, property.type),
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** For an element of another release. R5 turned many choices, such as `medication[x]`, into one element. */
export function successorOf(key: string, unused: readonly Property[]): Property | undefined {
  return unused.find((property) => isSpellingOf(key, property.key)) ?? similarlyNamed(key, undefined, unused);
}

/** Whether the value, or its first item, is an object that has only elements of the type. */
export function hasShapeOf(value: JsonValue | undefined, type: TypeInfo): boolean {
  const item = Array.isArray(value) ? value[0] : value;
  if (!isJsonObject(item) || type.kind === 'primitive') return false;
  if (type.kind === 'resource') return item.resourceType !== undefined;
  const keys = Object.keys(item);
  return keys.length > 0 && keys.every((key) => type.properties.has(key));
}

function isSpellingOf(key: string, name: string): boolean {
  return key.startsWith(name) && !/^[a-z]/.test(key.slice(name.length));
}

function similarlyNamed(key: string, value: JsonValue | undefined, unused: readonly Property[]): Property | undefined {
  // A phone number is not a `photo`: a name must be very near to outweigh a value of the wrong kind.
  const isPlausible = (property: Property): boolean =>
    typeof value !== 'string' || property.type.kind === 'primitive' || distance(key, property.key) < 2;
  const name = closest(
    key,
    unused.filter(isPlausible).map((property) => property.key),
  );
  return unused.find((property) => property.key === name);
}
