import { InstanceNode } from '../fhir/instance-node.js';
import type { JsonValue } from '../fhir/types.js';
import { textOfValue } from '../formats/exact-number.js';
import { FhirPathError } from './error.js';
import { Temporal, type TemporalType } from './temporal.js';

export const UCUM = 'http://unitsofmeasure.org';
export const CALENDAR_UNIT = /^(year|month|week|day|hour|minute|second|millisecond)s?$/;

export class Quantity {
  constructor(
    readonly value: number,
    /** A UCUM code or a calendar word; for any other system, `system|code`. */
    readonly unit: string,
    /** The value with its precision. */
    readonly written: string = String(value),
  ) {}

  toString(): string {
    return CALENDAR_UNIT.test(this.unit) ? `${this.written} ${this.unit}` : `${this.written} '${this.unit}'`;
  }
}

/** A decimal literal or result. A plain number could not tell `1.50` from `1.5`, nor `1.0` from the integer `1`. */
export class Decimal {
  readonly value: number;

  constructor(readonly written: string) {
    this.value = Number(written);
  }

  toString(): string {
    return this.written;
  }
}

/** A value as it is compared: integers and decimals are both numbers. */
export type SystemValue = string | number | boolean | Temporal | Quantity;

export type ComputedValue = SystemValue | Decimal;

/** An element of the instance, or a value that the expression made. */
export type PathItem = InstanceNode | ComputedValue;

/** Collections are shared between steps, and never changed. */
export type Items = readonly PathItem[];

export const EMPTY: Items = [];
const TRUE: Items = [true];
const FALSE: Items = [false];

const TEMPORAL_TYPES = new Map<string, TemporalType>([
  ['date', 'Date'],
  ['dateTime', 'DateTime'],
  ['instant', 'DateTime'],
  ['time', 'Time'],
]);

export function truth(value: boolean | undefined): Items {
  if (value === undefined) return EMPTY;
  return value ? TRUE : FALSE;
}

export function itemsOf(item: PathItem | undefined): Items {
  return item === undefined ? EMPTY : [item];
}

export function single(items: Items, user: string): PathItem | undefined {
  if (items.length > 1) throw new FhirPathError(`${user} takes one item, but got ${items.length}`);
  return items[0];
}

/** A collection where a Boolean is expected. Like the reference validator, any other content counts as true. */
export function asBoolean(items: Items): boolean | undefined {
  if (items.length !== 1) return items.length === 0 ? undefined : true;
  const [item] = items;
  if (!(item instanceof InstanceNode)) return item !== false;
  return item.value === undefined && item.type.name === 'boolean' ? undefined : item.value !== false;
}

/** What an item is when compared or computed with; undefined for a complex element or a primitive without a value. */
export function systemValue(item: PathItem | undefined): SystemValue | undefined {
  if (!(item instanceof InstanceNode)) return item instanceof Decimal ? item.value : item;
  const { value, type } = item;
  if (typeof value === 'string') {
    const temporal = TEMPORAL_TYPES.get(type.name);
    if (temporal) return Temporal.parse(temporal, value);
    return type.name === 'integer64' ? Number(value) : value;
  }
  if (typeof value === 'number' || typeof value === 'boolean') return value;
  return type.kind === 'complex' && type.isA('Quantity') ? quantityOf(item) : undefined;
}

export function isInteger(item: PathItem | undefined): boolean {
  if (item instanceof InstanceNode) return item.type.name !== 'decimal' && Number.isSafeInteger(systemValue(item));
  return Number.isSafeInteger(item);
}

/** An item as text, numbers as they were written; undefined for a complex element. */
export function textOf(item: PathItem | undefined): string | undefined {
  if (!(item instanceof InstanceNode)) return item?.toString();
  if (typeof item.value === 'string') return item.value;
  if (typeof item.value === 'number') return textOfValue(item);
  return systemValue(item)?.toString();
}

/** An item as JSON, for showing it. */
export function plainValue(item: PathItem): JsonValue | undefined {
  if (item instanceof InstanceNode) return item.value ?? item.companion;
  if (item instanceof Decimal) return item.value;
  return typeof item === 'object' ? item.toString() : item;
}

/** `FHIR.HumanName`, `System.Integer`. */
export function typeOf(item: PathItem): string {
  return item instanceof InstanceNode ? `FHIR.${item.type.name}` : `System.${systemType(item)}`;
}

export function systemType(value: ComputedValue): string {
  if (value instanceof Decimal) return 'Decimal';
  if (value instanceof Temporal) return value.type;
  if (value instanceof Quantity) return 'Quantity';
  if (typeof value === 'number') return Number.isInteger(value) ? 'Integer' : 'Decimal';
  return typeof value === 'string' ? 'String' : 'Boolean';
}

function quantityOf(node: InstanceNode): Quantity | undefined {
  const amount = node.child('value');
  if (typeof amount?.value !== 'number') return undefined;
  const [system, code] = [node.text('system'), node.text('code')];
  const unit = system === UCUM && code ? code : `${code ? (system ?? '') : ''}|${code ?? node.text('unit') ?? ''}`;
  return new Quantity(amount.value, unit, textOfValue(amount));
}
