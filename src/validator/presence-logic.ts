import type { ElementInfo, TypeInfo } from '../fhir/type-model.js';
import { negate } from '../fhirpath/operators.js';
import type { Expression } from '../fhirpath/syntax.js';

/** Whether a node has a child element; undefined if that is not known. */
export type Presence = (name: string) => boolean | undefined;

/**
 * What is known of an expression's result: that it is a boolean or a number, is empty, has one item, or has one or more.
 * Undefined if nothing is.
 */
type Known = boolean | number | 'none' | 'one' | 'some' | undefined;

/** Functions whose result is empty when their input is empty. */
const FILTERS = new Set(['where', 'select', 'ofType', 'as', 'first', 'trace', 'contains', 'matches', 'startsWith']);
const ON_NUMBERS = new Map<string, (a: number, b: number) => Known>([
  ['+', (a, b) => a + b],
  ['=', (a, b) => a === b],
  ['!=', (a, b) => a !== b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
]);

/**
 * Whether an invariant is sure to be true, given only which children a node has. Most of the specification's are, for
 * most nodes, and need not be evaluated at all.
 */
export function isTrueByPresence(expression: Expression, type: TypeInfo, has: Presence): boolean {
  const evaluate = (part: Expression | undefined): Known => {
    if (part?.kind === 'literal')
      return typeof part.value === 'boolean' || typeof part.value === 'number' ? part.value : undefined;
    if (part?.kind === 'operation') return operate(part.operator, evaluate(part.left), evaluate(part.right));
    if (part?.kind === 'call') return call(part.name, part.args.length > 0, evaluate(part.target));
    if (part?.kind !== 'member') return undefined;
    const { name, target } = part;
    if (!target) return ofElement(type.elements.get(name), has);
    const input = evaluate(target);
    if (input === 'none') return input;
    return (input === 'one' || input === 'some') && isRequiredBelow(target, name, type) ? 'some' : undefined;
  };
  return evaluate(expression) === true;
}

function ofElement(element: ElementInfo | undefined, has: Presence): Known {
  const isPresent = element && has(element.name);
  if (!element || isPresent === undefined) return undefined;
  if (!isPresent) return 'none';
  // A choice can be written twice, in two types, and an invariant that counts it must still see that.
  return element.isArray || element.isChoice ? 'some' : 'one';
}

/** Whether the child is required. It is then taken to be present, since its absence has an error of its own. */
function isRequiredBelow(holder: Expression, name: string, { properties }: TypeInfo): boolean {
  if (holder.kind !== 'member' || holder.target) return false;
  return Boolean(properties.get(holder.name)?.type.elements.get(name)?.definition.min);
}

function call(name: string, hasArguments: boolean, input: Known): Known {
  if (input === undefined) return undefined;
  if (name === 'empty') return input === 'none';
  if (name === 'exists' && !hasArguments) return input !== 'none';
  if (name === 'not') return typeof input === 'boolean' ? !input : input === 'none' ? input : undefined;
  if (name === 'count') return input === 'some' ? undefined : Number(input !== 'none');
  if (input !== 'none') return undefined;
  if (name === 'exists' || name === 'hasValue') return false;
  if (name === 'all' || name === 'isDistinct') return true;
  return FILTERS.has(name) ? 'none' : undefined;
}

function operate(operator: string, left: Known, right: Known): Known {
  const onNumbers = ON_NUMBERS.get(operator);
  if (onNumbers && (left === 'none' || right === 'none')) return 'none';
  if (onNumbers) return typeof left === 'number' && typeof right === 'number' ? onNumbers(left, right) : undefined;
  const [a, b] = [left, right].map((known) => (typeof known === 'boolean' ? known : undefined));
  if (operator === 'or') return either(a, b);
  if (operator === 'implies') return either(negate(a), b);
  if (operator === 'and') return negate(either(negate(a), negate(b)));
  return operator === 'xor' && a !== undefined && b !== undefined ? a !== b : undefined;
}

function either(a: boolean | undefined, b: boolean | undefined): boolean | undefined {
  return a || b || (a === false && b === false ? false : undefined);
}
