import { InstanceNode } from '../fhir/instance-node.js';
import { distinct, keyOf } from './compare.js';
import { FhirPathError } from './error.js';
import { negate } from './operators.js';
import { define, onItem, onItems, type Evaluator, type PathFunction, type EvaluationState } from './state.js';
import { defineVariable } from './variables.js';
import { asBoolean, EMPTY, itemsOf, single, systemValue, truth, type Items, type PathItem } from './values.js';

/** `repeat()` on computed values need never end. */
const MOST_REPEATED_VALUES = 100_000;

export const COLLECTION_FUNCTIONS: Record<string, PathFunction> = {
  empty: define(0, 0, (input) => truth(input.length === 0)),
  exists: define(0, 1, (input, state, criteria?: Evaluator) =>
    truth(criteria ? input.some((item, index) => asBoolean(onItem(criteria, state, item, index))) : input.length > 0),
  ),
  all: define(1, 1, (input, state, criteria) =>
    truth(input.every((item, index) => asBoolean(onItem(criteria, state, item, index)))),
  ),
  allTrue: define(0, 0, (input) => truth(booleansOf(input).every((value) => value === true))),
  anyTrue: define(0, 0, (input) => truth(booleansOf(input).includes(true))),
  allFalse: define(0, 0, (input) => truth(booleansOf(input).every((value) => value === false))),
  anyFalse: define(0, 0, (input) => truth(booleansOf(input).includes(false))),
  not: define(0, 0, (input) => truth(negate(asBoolean(input)))),
  count: define(0, 0, (input) => [input.length]),
  distinct: define(0, 0, distinct),
  isDistinct: define(0, 0, (input) => truth(distinct(input).length === input.length)),
  subsetOf: define(1, 1, (input, state, other) => truth(input.every(among(other(state))))),
  supersetOf: define(1, 1, (input, state, other) => truth(other(state).every(among(input)))),

  where: define(1, 1, (input, state, criteria) =>
    input.length === 0 ? EMPTY : input.filter((item, index) => asBoolean(onItem(criteria, state, item, index))),
  ),
  select: define(1, 1, select),
  repeat: define(1, 1, repeat),
  aggregate: define(1, 2, aggregate),
  children: define(0, 0, (input) => input.flatMap((item) => (item instanceof InstanceNode ? item.children : []))),
  descendants: define(0, 0, descendants),

  '[]': define(1, 1, (input, state, index) => itemsOf(input[integerOf(index(state), 'an index') ?? -1])),
  single: define(0, 0, (input) => itemsOf(single(input, 'single()'))),
  first: define(0, 0, (input) => itemsOf(input[0])),
  last: define(0, 0, (input) => itemsOf(input.at(-1))),
  tail: define(0, 0, (input) => input.slice(1)),
  skip: define(1, 1, (input, state, count) => input.slice(Math.max(integerOf(count(state), 'skip()') ?? 0, 0))),
  take: define(1, 1, (input, state, count) => input.slice(0, Math.max(integerOf(count(state), 'take()') ?? 0, 0))),
  union: define(1, 1, (input, state, other) => distinct(input.concat(other(state)))),
  combine: define(1, 1, (input, state, other) => input.concat(other(state))),
  intersect: define(1, 1, (input, state, other) => distinct(input.filter(among(other(state))))),
  exclude: define(1, 1, (input, state, other) => {
    const isExcluded = among(other(state));
    return input.filter((item) => !isExcluded(item));
  }),

  iif: define(2, 3, (input, state, criterion, whenTrue, otherwise?: Evaluator) => {
    single(input, 'iif()');
    const branch = asBoolean(onItems(criterion, state, input)) ? whenTrue : otherwise;
    return branch ? onItems(branch, state, input) : EMPTY;
  }),
  coalesce: define(1, Infinity, (_input, state, ...choices) =>
    choices.reduce((found, choice) => (found.length ? found : choice(state)), EMPTY),
  ),
  trace: define(1, 2, (input) => input),
  defineVariable: define(1, 2, defineVariable),
};

export function integerOf(items: Items, user: string): number | undefined {
  const value = systemValue(single(items, user));
  if (value === undefined || Number.isInteger(value)) return value as number | undefined;
  throw new FhirPathError(`${user} takes an integer, but got ${String(value)}`);
}

/** Undefined for an element that has no value. */
function booleansOf(items: Items): (boolean | undefined)[] {
  return items.map((item) => {
    const value = systemValue(item);
    if (value === undefined || typeof value === 'boolean') return value;
    throw new FhirPathError(`true or false was expected, but got ${String(value)}`);
  });
}

function among(items: Items): (item: PathItem) => boolean {
  const keys = new Set(items.map(keyOf));
  return (item) => keys.has(keyOf(item));
}

function select(input: Items, state: EvaluationState, projection: Evaluator): Items {
  const results: PathItem[] = [];
  input.forEach((item, index) => {
    for (const result of onItem(projection, state, item, index)) results.push(result);
  });
  return results;
}

function repeat(input: Items, state: EvaluationState, projection: Evaluator): Items {
  const found: PathItem[] = [];
  const [nodes, values] = [new Set<InstanceNode>(), new Set<string>()];
  const isNew = (item: PathItem): boolean =>
    item instanceof InstanceNode ? nodes.size < nodes.add(item).size : values.size < values.add(keyOf(item)).size;
  for (let round = input; round.length > 0;) {
    round = select(round, state, projection).filter(isNew);
    for (const item of round) found.push(item);
    if (values.size > MOST_REPEATED_VALUES)
      throw new FhirPathError(`repeat() made over ${MOST_REPEATED_VALUES} values without ending`);
  }
  return found;
}

function aggregate(input: Items, state: EvaluationState, step: Evaluator, initial?: Evaluator): Items {
  const outer = state.total;
  state.total = initial?.(state) ?? EMPTY;
  input.forEach((item, index) => (state.total = onItem(step, state, item, index)));
  const { total } = state;
  state.total = outer;
  return total;
}

function descendants(input: Items): Items {
  const found = input.filter((item) => item instanceof InstanceNode);
  const roots = found.length;
  // The list grows while it is read, which visits the tree breadth first without recursion.
  for (const node of found) for (const child of node.children) found.push(child);
  return found.slice(roots);
}
