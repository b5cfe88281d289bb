import type { InstanceNode } from '../fhir/instance-node.js';
import type { Items, PathItem } from './values.js';

/** What an expression may ask about things outside the instance. Undefined means that it cannot be known offline. */
export interface FhirPathHost {
  /** The resource that a Reference, canonical or uri points at. */
  resolve(node: InstanceNode): InstanceNode | undefined;
  memberOf(node: InstanceNode, valueSet: string): boolean | undefined;
  conformsTo(node: InstanceNode, profile: string): boolean | undefined;
  inSlice?(node: InstanceNode, profile: string, sliceName: string): boolean | undefined;
}

/** The state of one evaluation. */
export interface EvaluationState {
  /** `%context`: the element that the expression started from. */
  readonly context: InstanceNode;
  /** `%resource`: the context's own, unless a variable of that name is given. */
  readonly resource: InstanceNode;
  readonly host: FhirPathHost | undefined;
  variables: ReadonlyMap<string, Items> | undefined;
  /** `$this`. */
  focus: Items;
  index: number;
  total: Items;
  /** The first thing that the expression needed and that cannot be known offline, in words. */
  undecided: string | undefined;
  /** Two dates could not be put in order, because one is less precise and spans the other. */
  imprecise: boolean;
  /** `as` was given several items, which FHIRPath forbids and FHIR tolerated before R5. */
  castSeveral: boolean;
}

export type Evaluator = (state: EvaluationState) => Items;

/** A function of the language. Its arguments come unevaluated, since some are evaluated for each item or not at all. */
export interface PathFunction {
  arity: readonly [least: number, most: number];
  apply(input: Items, state: EvaluationState, ...args: Evaluator[]): Items;
}

/** Evaluates an argument with one item as `$this`. */
export function onItem(argument: Evaluator, state: EvaluationState, item: PathItem, position: number): Items {
  const { focus, index } = state;
  state.focus = [item];
  state.index = position;
  const result = argument(state);
  state.focus = focus;
  state.index = index;
  return result;
}

/** Evaluates an argument with a whole collection as `$this`. */
export function onItems(argument: Evaluator, state: EvaluationState, items: Items): Items {
  const { focus } = state;
  state.focus = items;
  const result = argument(state);
  state.focus = focus;
  return result;
}

export function define(least: number, most: number, apply: PathFunction['apply']): PathFunction {
  return { arity: [least, most], apply };
}
