import { allEquivalent, distinct, equal, order } from './compare.js';
import { FhirPathError } from './error.js';
import { libraryOperation } from './library.js';
import type { Evaluator, EvaluationState } from './state.js';
import { Temporal } from './temporal.js';
import { asBoolean, EMPTY, isInteger, Quantity, single, systemValue, textOf, truth, type Items } from './values.js';

type Operation = (left: Items, right: Items, state: EvaluationState) => Items;

const OPERATIONS = new Map<string, Operation>([
  ['=', (left, right) => truth(allEqual(left, right))],
  ['!=', (left, right) => truth(negate(allEqual(left, right)))],
  ['~', (left, right) => truth(allEquivalent(left, right))],
  ['!~', (left, right) => truth(!allEquivalent(left, right))],
  ['<', ordering('<', (sign) => sign < 0)],
  ['<=', ordering('<=', (sign) => sign <= 0)],
  ['>', ordering('>', (sign) => sign > 0)],
  ['>=', ordering('>=', (sign) => sign >= 0)],
  ['|', (left, right) => distinct(left.concat(right))],
  ['in', (left, right) => within(left, right)],
  ['contains', (left, right) => within(right, left)],
  ['&', (left, right) => [(textOf(single(left, '&')) ?? '') + (textOf(single(right, '&')) ?? '')]],
  ['+', add],
  ['-', (left, right) => shifted(left, right, -1) ?? arithmetic('-', left, right)],
  ['xor', (left, right) => (left.length && right.length ? truth(asBoolean(left) !== asBoolean(right)) : EMPTY)],
]);

const ON_INTEGERS = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['mod', (a, b) => a % b],
]);

export function compileOperation(operator: string, left: Evaluator, right: Evaluator): Evaluator {
  if (operator === 'and') return shortCircuit(left, right, false, false);
  if (operator === 'or') return shortCircuit(left, right, true, true);
  if (operator === 'implies') return shortCircuit(left, right, false, true);
  const operation: Operation = OPERATIONS.get(operator) ?? ((a, b) => arithmetic(operator, a, b));
  return (state) => operation(left(state), right(state), state);
}

export function negate(value: boolean | undefined): boolean | undefined {
  return value === undefined ? undefined : !value;
}

/**
 * Three-valued logic in which a left side of `trigger`, or a right side of `verdict`, settles on `verdict`. One side that
 * settles the result on known facts makes whatever is unknown about the other side irrelevant.
 */
function shortCircuit(left: Evaluator, right: Evaluator, trigger: boolean, verdict: boolean): Evaluator {
  return (state) => {
    const earlier = state.undecided;
    state.undecided = undefined;
    const a = asBoolean(left(state));
    const leftDoubt = state.undecided;
    if (a === trigger && leftDoubt === undefined) {
      state.undecided = earlier;
      return truth(verdict);
    }
    state.undecided = undefined;
    const b = a === trigger ? unlessItFails(right, state) : asBoolean(right(state));
    const isSettled = b === verdict && state.undecided === undefined;
    state.undecided = earlier ?? (isSettled ? undefined : (leftDoubt ?? state.undecided));
    if (a === trigger) return truth(verdict);
    return a === undefined && b !== verdict ? EMPTY : truth(b);
  };
}

/** A left side may be a guard without which the right side cannot be evaluated. */
function unlessItFails(operand: Evaluator, state: EvaluationState): boolean | undefined {
  const guarded = { ...state };
  try {
    const result = asBoolean(operand(guarded));
    return guarded.undecided === undefined ? result : undefined;
  } catch (error) {
    if (error instanceof FhirPathError) return undefined;
    throw error;
  }
}

function allEqual(left: Items, right: Items): boolean | undefined {
  if (left.length === 0 || right.length === 0) return undefined;
  if (left.length !== right.length) return false;
  let result: boolean | undefined = true;
  for (let index = 0; index < left.length; index++) {
    const same = equal(left[index] as Items[number], right[index] as Items[number]);
    if (same === false) return false;
    result &&= same;
  }
  return result;
}

function ordering(operator: string, holds: (sign: number) => boolean): Operation {
  return (left, right, state) => {
    const [a, b] = [systemValue(single(left, operator)), systemValue(single(right, operator))];
    if (a === undefined || b === undefined) return EMPTY;
    const sign = order(a, b);
    if (sign !== undefined) return truth(holds(sign));
    if (a instanceof Temporal) state.imprecise = true;
    else state.undecided ??= 'the quantities are in units that cannot be converted into one another';
    return EMPTY;
  };
}

/** Several items on the left must all be present, as in the reference validator; R4's own invariants need that. */
function within(wanted: Items, among: Items): Items {
  return wanted.length === 0 ? EMPTY : truth(wanted.every((item) => among.some((other) => equal(item, other))));
}

function add(left: Items, right: Items): Items {
  const [a, b] = [systemValue(single(left, '+')), systemValue(single(right, '+'))];
  if (a === undefined || b === undefined) return EMPTY;
  return typeof a === 'string' && typeof b === 'string'
    ? [a + b]
    : (shifted(left, right, 1) ?? arithmetic('+', left, right));
}

/** Invariants add counts and work out check digits. Whole numbers need no decimal library, which is slow to load. */
function arithmetic(operator: string, left: Items, right: Items): Items {
  const areWhole = left.length === 1 && right.length === 1 && isInteger(left[0]) && isInteger(right[0]);
  const result = areWhole && ON_INTEGERS.get(operator)?.(Number(systemValue(left[0])), Number(systemValue(right[0])));
  // Adding 0 turns -0 into 0.
  return Number.isSafeInteger(result) ? [Number(result) + 0] : libraryOperation(operator, left, right);
}

/** A date or time moved by a duration; undefined for other operands. The library would use the machine's time zone. */
function shifted(left: Items, right: Items, sign: 1 | -1): Items | undefined {
  const [moment, duration] = [systemValue(left[0]), systemValue(right[0])];
  if (left.length > 1 || right.length > 1 || !(moment instanceof Temporal && duration instanceof Quantity))
    return undefined;
  const result = moment.plus(sign * duration.value, duration.unit);
  if (!result) throw new FhirPathError(`${duration} cannot be added to ${moment}`);
  return [result];
}
