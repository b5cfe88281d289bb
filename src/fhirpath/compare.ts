import { InstanceNode } from '../fhir/instance-node.js';
import { isJsonObject, type JsonValue } from '../fhir/types.js';
import { FhirPathError } from './error.js';
import { libraryOperation } from './library.js';
import { Temporal } from './temporal.js';
import { asBoolean, Quantity, systemValue, textOf, typeOf, type Items, type PathItem } from './values.js';

/** FHIRPath's `=` on two items; undefined where precision or units leave it open. */
export function equal(a: PathItem, b: PathItem): boolean | undefined {
  const [x, y] = [systemValue(a), systemValue(b)];
  if (typeof x === 'string' && typeof y === 'string') return x === y;
  if (x === undefined || y === undefined) {
    if (hasNoValue(a) || hasNoValue(b)) return undefined;
    return x === y && (a === b || ((a as InstanceNode).type === (b as InstanceNode).type && keyOf(a) === keyOf(b)));
  }
  if (typeof x !== 'object' && typeof y !== 'object') return x === y;
  // The reference validator lets a date equal its text, and published invariants rely on it.
  if (x.constructor !== y.constructor) return textOf(a) === textOf(b);
  const sign = order(x, y);
  return sign === undefined ? undefined : sign === 0;
}

/** FHIRPath's `~` on two items. */
function equivalent(a: PathItem, b: PathItem): boolean {
  if (systemValue(a) !== undefined && systemValue(b) !== undefined)
    return asBoolean(libraryOperation('~', [a], [b])) === true;
  if (!(a instanceof InstanceNode && b instanceof InstanceNode) || a.type !== b.type) return false;
  if (a.type.name === 'Coding') return a.text('system') === b.text('system') && a.text('code') === b.text('code');
  if (a.type.name === 'CodeableConcept')
    return a.all('coding').some((x) => b.all('coding').some((y) => equivalent(x, y)));
  return [...a.type.elements.keys()].every((name) => name === 'id' || allEquivalent(a.all(name), b.all(name)));
}

export function allEquivalent(left: Items, right: Items): boolean {
  const within = (some: Items, others: Items): boolean => some.every((a) => others.some((b) => equivalent(a, b)));
  return left.length === right.length && within(left, right) && within(right, left);
}

/** Negative, zero or positive; undefined where the two cannot be put in order. */
export function order(a: PathItem, b: PathItem): number | undefined {
  const [x, y] = [systemValue(a), systemValue(b)];
  if (x === undefined || y === undefined) return undefined;
  if (typeof x === 'number' && typeof y === 'number') return x - y;
  if (typeof x === 'string' && typeof y === 'string') return x < y ? -1 : Number(x > y);
  if (x instanceof Temporal && y instanceof Temporal) return x.compare(y);
  if (x instanceof Quantity && y instanceof Quantity) return orderQuantities(x, y);
  throw new FhirPathError(`${typeOf(a)} cannot be compared with ${typeOf(b)}`);
}

/** The same for equal items, so that sets take linear time. */
export function keyOf(item: PathItem): string {
  const value = systemValue(item);
  if (typeof value === 'string') return `'${value}`;
  if (value instanceof Temporal) return `@${value.key}`;
  if (value instanceof Quantity) return `${value.value} ${value.unit}`;
  return value === undefined ? sortedJson((item as InstanceNode).json) : String(value);
}

export function distinct(items: Items): Items {
  if (items.length < 2) return items;
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

function orderQuantities(x: Quantity, y: Quantity): number | undefined {
  if (x.unit === y.unit) return x.value - y.value;
  if (x.unit.includes('|') || y.unit.includes('|')) return undefined;
  const less = asBoolean(libraryOperation('<', [x], [y]));
  if (less === undefined) return undefined;
  return less ? -1 : Number(asBoolean(libraryOperation('>', [x], [y])));
}

function hasNoValue(item: PathItem): boolean {
  return item instanceof InstanceNode && item.type.kind === 'primitive' && systemValue(item) === undefined;
}

function sortedJson(json: JsonValue | undefined): string {
  if (Array.isArray(json)) return `[${json.map(sortedJson).join()}]`;
  if (!isJsonObject(json)) return JSON.stringify(json ?? null);
  const keys = Object.keys(json).sort();
  return `{${keys.map((key) => `${key}:${sortedJson(json[key])}`).join()}}`;
}
