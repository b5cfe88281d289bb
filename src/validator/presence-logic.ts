import type { TypeInfo } from '../fhir/type-model.js';
import type { Expression } from '../fhirpath/syntax.js';

/** Whether a node has a child element; undefined if that is not known. */
export type Presence = (name: string) => boolean | undefined;

/** What is known of an expression's result: that it is a boolean, is empty, or has items. Undefined if nothing is. */
type Known = boolean | 'none' | 'some' | undefined;

/** Functions whose result is empty when their input is empty. */
const FILTERS = new Set(['where', 'select', 'ofType', 'as', 'first', 'trace', 'contains', 'matches', 'startsWith']);
const COMPARISONS = new Set(['=', '!=', '<', '<=', '>', '>=']);

/**
 * Whether an invariant is sure to be true, given only which children a node has. Most of the specification's are, for
 * most nodes, and need not be evaluated at all.
 */
export function isTrueByPresence(expression: Expression, type: TypeInfo, has: Presence): boolean {
  const evaluate = (part: Expression | undefined): Known => {
    if (part?.kind === 'literal') return typeof part.value === 'boolean' ? part.value : undefined;
    if (part?.kind === 'operation') return operate(part.operator, evaluate(part.left), evaluate(part.right));
    if (part?.kind === 'call') return call(part.name, part.args.length > 0, evaluate(part.target));
    if (part?.kind !== 'member') return undefined;
    const { name, target } = part;
    if (!target) return type.elements.has(name) ? ofPresence(has(name)) : undefined;
    const input = evaluate(target);
    return input === 'none' || (input === 'some' && isRequiredBelow(target, name, type)) ? input : undefined;
  };
  return evaluate(expression) === true;
}

function ofPresence(isPresent: boolean | undefined): Known {
  return isPresent === undefined ? undefined : isPresent ? 'some' : 'none';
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
  if (name === 'not') return input === 'some' ? undefined : input === 'none' ? input : !input;
  if (input !== 'none') return undefined;
  if (name === 'exists' || name === 'all' || name === 'isDistinct') return name !== 'exists';
  return FILTERS.has(name) ? 'none' : undefined;
}

function operate(operator: string, left: Known, right: Known): Known {
  if (COMPARISONS.has(operator)) return left === 'none' || right === 'none' ? 'none' : undefined;
  const [a, b] = [left, right].map((known) => (typeof known === 'boolean' ? known : undefined));
  if (operator === 'or') return either(a, b);
  if (operator === 'implies') return either(not(a), b);
  if (operator === 'and') return not(either(not(a), not(b)));
  return operator === 'xor' && a !== undefined && b !== undefined ? a !== b : undefined;
}

function either(a: boolean | undefined, b: boolean | undefined): boolean | undefined {
  return a || b || (a === false && b === false ? false : undefined);
}

function not(value: boolean | undefined): boolean | undefined {
  return value === undefined ? undefined : !value;
}
