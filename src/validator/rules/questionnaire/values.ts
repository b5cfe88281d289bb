import type { InstanceNode } from '../../../fhir/instance-node.js';
import { Temporal } from '../../../fhirpath/temporal.js';
import { compareQuantities, type Measure } from '../../../terminology/ucum.js';
import { numberIn, type Question } from './form.js';

const OPTION_TYPES = ['Coding', 'string', 'integer', 'date', 'time'];

const VALUE_TYPES = new Map([
  ...['boolean', 'decimal', 'integer', 'date', 'dateTime', 'time', 'string'].map((type): [string, string[]] => [
    type,
    [type],
  ]),
  ['text', ['string']],
  ['url', ['uri']],
  ['attachment', ['Attachment']],
  ['reference', ['Reference']],
  ['quantity', ['Quantity']],
  // Up to R4B a choice is answered in the type of its options.
  ['choice', OPTION_TYPES],
  ['open-choice', OPTION_TYPES],
  ['coding', OPTION_TYPES],
]);

/** The types that an answer may have, the usual one first; undefined for an item that takes no answer. */
export function answerTypes({ type, options, alsoAccepts }: Question): string[] | undefined {
  const types = VALUE_TYPES.get(type);
  if (types === OPTION_TYPES && options.some((option) => option.type.name === 'Reference'))
    return [...types, 'Reference'];
  return types && alsoAccepts === 'string' ? [...new Set([...types, 'string'])] : types;
}

function measureOf(node: InstanceNode): Measure | undefined {
  const value = numberIn(node.child('value'));
  return value === undefined
    ? undefined
    : { value, system: node.text('system'), code: node.text('code'), unit: node.text('unit') };
}

/** Negative if `a` is less. Dates are compared at the precision that they share. Undefined where there is no order. */
export function compareValues(a: InstanceNode, b: InstanceNode): number | undefined {
  if (a.type.isA('Quantity')) {
    const [left, right] = [measureOf(a), measureOf(b)];
    const bare = numberIn(b);
    return left && (right ? compareQuantities(left, right) : bare === undefined ? undefined : left.value - bare);
  }
  const [left, right] = [a.value, b.value];
  if (typeof left === 'number' && typeof right === 'number') return left - right;
  if (typeof left !== 'string' || typeof right !== 'string') return undefined;
  const kind = temporalKind(a);
  if (kind !== temporalKind(b)) return undefined;
  if (kind === undefined) return left < right ? -1 : Number(left > right);
  const [from, to] = [Temporal.parse(kind, left), Temporal.parse(kind, right)];
  return from && to ? (from.compare(to) ?? 0) : undefined;
}

function temporalKind({ type: { name } }: InstanceNode): 'DateTime' | 'Time' | undefined {
  return name === 'time' ? 'Time' : ['date', 'dateTime', 'instant'].includes(name) ? 'DateTime' : undefined;
}

/** Whether an answer is a stated value. A stated Coding without a system matches by its code alone. */
export function isSameValue(answer: InstanceNode, stated: InstanceNode): boolean {
  const same = (name: string): boolean => answer.text(name) === stated.text(name);
  switch (stated.type.name) {
    case 'Coding':
      if (answer.type.name !== 'Coding') return false;
      return stated.child('code') ? same('code') && (same('system') || !stated.child('system')) : same('display');
    case 'Reference':
      if (stated.child('reference')) return same('reference');
      return answer.child('identifier')?.text('value') === stated.child('identifier')?.text('value');
    case 'Quantity':
      return compareValues(answer, stated) === 0;
    default:
      return answer.value === stated.value || isSameInstant(answer, stated);
  }
}

function isSameInstant(a: InstanceNode, b: InstanceNode): boolean {
  return (
    temporalKind(a) !== undefined &&
    String(a.value).includes('T') &&
    String(b.value).includes('T') &&
    compareValues(a, b) === 0
  );
}

/** A value in a few characters, for a message. */
export function showValue(node: InstanceNode): string {
  if (node.type.kind === 'primitive') return String(node.value);
  const measure = node.type.isA('Quantity') ? measureOf(node) : undefined;
  if (measure) return `${measure.value} ${measure.code ?? measure.unit ?? ''}`.trim();
  return node.text('code') ?? node.text('reference') ?? node.text('display') ?? node.type.name;
}
