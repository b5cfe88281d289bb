// Compares the values that two element definitions state: fixed values, patterns and limits.
import type { ChoiceValue } from '../fhir/element.js';
import { textOf } from '../fhir/loose-json.js';
import { isJsonObject, type JsonObject, type JsonValue } from '../fhir/types.js';
import { compareQuantities, type Measure } from '../terminology/ucum.js';

/** Whether a value has all that a pattern has. Each item of a list in the pattern must be met by some item. */
export function includes(value: JsonValue | undefined, pattern: JsonValue | undefined): boolean {
  if (Array.isArray(pattern)) {
    return Array.isArray(value) && pattern.every((wanted) => value.some((item) => includes(item, wanted)));
  }
  if (!isJsonObject(pattern)) return value === pattern;
  return isJsonObject(value) && Object.keys(pattern).every((key) => key === 'id' || includes(value[key], pattern[key]));
}

/** Whether one value can meet both patterns. Lists always can, by holding the items of both. */
export function agree(first: JsonValue | undefined, second: JsonValue | undefined): boolean {
  if (first === undefined || second === undefined || (Array.isArray(first) && Array.isArray(second))) return true;
  if (!isJsonObject(first) || !isJsonObject(second)) return first === second;
  return Object.keys(first).every((key) => agree(first[key], second[key]));
}

/** The pattern that asks for all that two patterns ask for, given that they agree. */
export function mergePatterns(inherited: JsonValue, stated: JsonValue): JsonValue {
  if (includes(stated, inherited)) return stated;
  if (Array.isArray(inherited) && Array.isArray(stated)) {
    return [...inherited.filter((item) => !includes(stated, [item])), ...stated];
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
