// https://hl7.org/fhir/search.html#number and #quantity
import { InstanceNode } from '../../fhir/instance-node.js';
import type { PathItem } from '../../fhirpath/engine.js';
import { convertUnit, UCUM } from '../../terminology/ucum.js';
import { Refusal } from '../refusal.js';
import { splitValue, unescapeValue } from '../request.js';
import { textOf, type Matcher } from './matcher.js';

/** An inclusive range of numbers. For a single number, `low` equals `high`. */
type Span = [low: number, high: number];

/**
 * `margin` is the precision implied by the digits: `100` means 99.5 up to 100.5, and `100.0` means 99.95 up to 100.05.
 */
type Comparison = (found: Span, wanted: number, margin: number) => boolean;

const equals: Comparison = ([low, high], wanted, margin) => low >= wanted - margin && high < wanted + margin;

const PREFIXES = new Map<string, Comparison>([
  ['eq', equals],
  ['ne', (...values) => !equals(...values)],
  ['gt', ([, high], wanted) => high > wanted],
  ['lt', ([low], wanted) => low < wanted],
  ['ge', ([, high], wanted) => high >= wanted],
  ['le', ([low], wanted) => low <= wanted],
  ['sa', ([low], wanted) => low > wanted],
  ['eb', ([, high], wanted) => high < wanted],
  ['ap', ([low, high], wanted) => low <= wanted + Math.abs(wanted) / 10 && high >= wanted - Math.abs(wanted) / 10],
]);

// A space stands for `+`, which is what an unescaped plus sign in a URL becomes.
const NUMBER = /^([a-z]{2})?(-?\d+(?:\.(\d+))?)(?:e([+ -]?\d+))?$/i;
const CURRENCIES = 'urn:iso:std:iso:4217';

export const numberMatcher: Matcher = {
  modifiers: [],
  compile(value) {
    const test = spanTest(value);
    return (item) => test(spanOf(item, amountOf));
  },
};

/** Matches `5.4`, `5.4||mg` (by code or unit) or `5.4|system|code`. Compatible UCUM units are converted. */
export const quantityMatcher: Matcher = {
  modifiers: [],
  compile(value) {
    const [number = '', ...unit] = splitValue(value, '|').map(unescapeValue);
    if (unit.length !== 0 && unit.length !== 2)
      throw new Refusal('invalid', `\`${value}\` is not \`number\`, \`number||unit\` or \`number|system|code\`.`);
    const test = spanTest(number);
    return (item) => test(spanOf(item, (quantity) => amountIn(quantity, unit)));
  },
};

/** An item's sort key: its number, or the low end of its range. */
export function lowestOf(item: PathItem): number | undefined {
  return spanOf(item, amountOf)?.[0];
}

function spanTest(value: string): (found: Span | undefined) => boolean {
  const [, prefix = 'eq', digits, decimals = '', exponent = '0'] = NUMBER.exec(value) ?? [];
  const compare = PREFIXES.get(prefix);
  if (!compare || digits === undefined)
    throw new Refusal('invalid', `\`${value}\` is not a number. Write one such as \`100\`, \`gt0.8\` or \`le1e2\`.`);
  const power = Number(exponent);
  const [wanted, margin] = [Number(`${digits}e${power}`), Number(`5e${power - decimals.length - 1}`)];
  return (found) => found !== undefined && compare(found, wanted, margin);
}

function spanOf(item: PathItem, amount: (item: PathItem) => number | undefined): Span | undefined {
  if (item instanceof InstanceNode && item.type.name === 'Range') {
    const [low, high] = ['low', 'high'].map((name) => item.all(name).map(amount)[0]);
    return low === undefined && high === undefined ? undefined : [low ?? -Infinity, high ?? Infinity];
  }
  const value = amount(item);
  const comparator = item instanceof InstanceNode ? (item.text('comparator') ?? '') : '';
  if (value === undefined) return undefined;
  return [comparator.startsWith('<') ? -Infinity : value, comparator.startsWith('>') ? Infinity : value];
}

function amountOf(item: PathItem): number | undefined {
  const holder = item instanceof InstanceNode && item.type.kind !== 'primitive' ? item.child('value') : item;
  const amount = Number((holder === undefined ? undefined : textOf(holder)) ?? NaN);
  return Number.isNaN(amount) ? undefined : amount;
}

/** A quantity's value in the requested unit; undefined if it has another unit that cannot be converted. */
function amountIn(quantity: PathItem, [system, code]: string[]): number | undefined {
  const amount = amountOf(quantity);
  if (amount === undefined || (!system && !code)) return amount;
  if (!(quantity instanceof InstanceNode)) return undefined;
  const currency = quantity.text('currency');
  const [ownSystem, ownCode] = currency ? [CURRENCIES, currency] : [quantity.text('system'), quantity.text('code')];
  if (!system) return code === ownCode || code === quantity.text('unit') ? amount : undefined;
  if (system !== ownSystem) return undefined;
  if (!code || code === ownCode) return amount;
  return system === UCUM && ownCode !== undefined ? convertUnit(amount, ownCode, code) : undefined;
}
