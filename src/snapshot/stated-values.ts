// Compares the values that two element definitions state: fixed values, patterns and limits.
import { choiceValue, type ChoiceValue } from '../fhir/element.js';
import { jsonTypeOf } from '../fhir/json-type.js';
import { textOf } from '../fhir/loose-json.js';
import { valueIncludes } from '../fhir/pattern.js';
import type { TypeInfo } from '../fhir/type-model.js';
import { isJsonObject, type ElementDefinition, type JsonObject, type JsonValue } from '../fhir/types.js';
import { compareQuantities, type Measure } from '../terminology/ucum.js';

/** Whether a value has the JSON shape of its type, at any depth (json.html). Unknown properties are not looked at. */
export function hasShapeOf(type: TypeInfo | undefined, value: JsonValue | undefined): boolean {
  if (!type) return true;
  if (type.kind === 'primitive') return typeof value === jsonTypeOf(type.name);
  if (!isJsonObject(value)) return false;
  return Object.entries(value).every(([key, inner]) => {
    const property = type.properties.get(key);
    if (!property || inner === undefined) return true;
    if (Array.isArray(inner) !== property.element.isArray) return false;
    // In a list of primitives, null stands for a value that has only extensions.
    const items = [inner].flat().filter((item) => item !== null || value[`_${key}`] === undefined);
    return items.every((item) => hasShapeOf(type.model.type(property.typeCode), item));
  });
}

/** An element's fixed value or pattern, of which it has at most one (eld-8). */
export function statedValue(element: ElementDefinition): ChoiceValue | undefined {
  return choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern');
}

/** Whether one value can meet both patterns. Lists always can, by holding the items of both. */
export function agree(first: JsonValue | undefined, second: JsonValue | undefined): boolean {
  if (first === undefined || second === undefined || (Array.isArray(first) && Array.isArray(second))) return true;
  if (!isJsonObject(first) || !isJsonObject(second)) return first === second;
  return Object.keys(first).every((key) => agree(first[key], second[key]));
}

/** The pattern that asks for all that two patterns ask for, given that they agree. */
export function mergePatterns(inherited: JsonValue, stated: JsonValue): JsonValue {
  if (valueIncludes(stated, inherited)) return stated;
  if (Array.isArray(inherited) && Array.isArray(stated)) {
    return [...inherited.filter((item) => !valueIncludes(stated, [item])), ...stated];
  }
  if (!isJsonObject(inherited) || !isJsonObject(stated)) return stated;
  const merged = Object.entries(stated).map(([key, value]): [string, JsonValue | undefined] => {
    const before = inherited[key];
    return [key, before === undefined || value === undefined ? value : mergePatterns(before, value)];
  });
  return { ...inherited, ...Object.fromEntries(merged) };
}

/**
 * Negative if the first limit is the smaller, positive if it is the larger, and NaN if they cannot be compared.
 * `side` is -1 for two minimums and 1 for two maximums: as a maximum, `2020` reaches further than `2020-06`.
 */
export function compareLimits(first: ChoiceValue, second: ChoiceValue, side = 0): number {
  const [a, b] = [first.value, second.value];
  if (isJsonObject(a) && isJsonObject(b)) return compareQuantities(measureOf(a), measureOf(b)) ?? NaN;
  if (typeof a === 'object' || typeof b === 'object') return NaN;
  if (!/Date|Time|Instant/.test(first.suffix)) return Number(a) - Number(b);
  const [one, other] = [String(a), String(b)];
  if (one.includes('T') && other.includes('T')) return Date.parse(one) - Date.parse(other);
  if (one.startsWith(other) || other.startsWith(one)) return side * (other.length - one.length);
  return one < other ? -1 : 1;
}

function measureOf({ value, system, code, unit }: JsonObject): Measure {
  return { value: Number(value), system: textOf(system), code: textOf(code), unit: textOf(unit) };
}
