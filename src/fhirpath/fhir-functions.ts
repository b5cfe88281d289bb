// The functions that FHIR adds to FHIRPath, and those that depend on how FHIR writes values.
import { InstanceNode } from '../fhir/instance-node.js';
import { mayBeElsewhere } from '../fhir/reference-scope.js';
import { integerOf } from './collection-functions.js';
import { order } from './compare.js';
import { libraryCall } from './library.js';
import { define, type Evaluator, type PathFunction, type EvaluationState } from './state.js';
import { Temporal } from './temporal.js';
import {
  Decimal,
  EMPTY,
  itemsOf,
  Quantity,
  single,
  systemValue,
  textOf,
  truth,
  type Items,
  type PathItem,
} from './values.js';

/** The functions whose answer comes from the host. */
export const HOST_FUNCTIONS: Record<string, PathFunction> = {
  resolve: define(0, 0, (input, state) =>
    input.flatMap((item) => {
      const node = nodeOf(item, state, 'uri');
      const target = node && state.host?.resolve(node);
      const reference = node && (textOf(node) ?? node.text('reference'));
      const isElsewhere = node && reference && mayBeElsewhere(node, reference);
      if (!target && isElsewhere) state.undecided ??= `the reference \`${reference}\` cannot be resolved here`;
      return target ?? [];
    }),
  ),
  memberOf: askHost('memberOf', (valueSet) => `membership of \`${valueSet}\` cannot be decided offline`),
  conformsTo: askHost('conformsTo', (profile) => `the profile \`${profile}\` is not available`),
  slice: define(2, 2, (input, state, ...args) => {
    const [profile = '', name = ''] = args.map((argument) => textOf(single(argument(state), 'slice()')));
    return input.filter((item) => {
      const answer = item instanceof InstanceNode && state.host?.inSlice?.(item, profile, name);
      if (answer === undefined) state.undecided ??= `the slice \`${name}\` of \`${profile}\` is not available`;
      return answer;
    });
  }),
};

export const FHIR_FUNCTIONS: Record<string, PathFunction> = {
  extension: define(1, 1, extensionsOf),
  // No specification defines it, but one of R4's search parameters uses it.
  hasExtension: define(1, 1, (input, state, url) => truth(extensionsOf(input, state, url).length > 0)),
  hasValue: define(0, 0, (input) => truth(input.length === 1 && hasValue(input[0] as PathItem))),
  getValue: define(0, 0, (input) =>
    input.length === 1 && input.every(hasValue) ? itemsOf(systemValue(input[0])) : EMPTY,
  ),
  htmlChecks: define(0, 0, htmlChecks),
  htmlchecks: define(0, 0, htmlChecks),
  lowBoundary: boundary('lowBoundary'),
  highBoundary: boundary('highBoundary'),
  precision: define(0, 0, (input) => {
    const item = single(input, 'precision()');
    const text = textOf(item);
    if (text === undefined) return EMPTY;
    const digits =
      systemValue(item) instanceof Temporal ? text.replace(/(Z|[+-]\d\d:\d\d)$/, '') : (text.split('.')[1] ?? '');
    return [digits.replace(/\D/g, '').length];
  }),
  comparable: define(1, 1, (input, state, argument) => {
    const [a, b] = [input, argument(state)].map((items) => systemValue(single(items, 'comparable()')));
    return a instanceof Quantity && b instanceof Quantity ? truth(order(a, b) !== undefined) : EMPTY;
  }),
};

function extensionsOf(input: Items, state: EvaluationState, argument: Evaluator): Items {
  const url = textOf(single(argument(state), 'extension()'));
  return url === undefined
    ? EMPTY
    : input.flatMap((item) => (item instanceof InstanceNode ? item.extensions(url) : []));
}

/** The validator's narrative rules check every `div` and say what is wrong with it. No rule checks other text. */
function htmlChecks(input: Items, state: EvaluationState): Items {
  const isNarrative = (item: PathItem): boolean =>
    item instanceof InstanceNode && /^(xhtml|Narrative)$/.test(item.type.name);
  if (input.every(isNarrative)) return truth(true);
  state.undecided ??= '`htmlChecks()` is applied only to narratives';
  return EMPTY;
}

function hasValue(item: PathItem): boolean {
  return !(item instanceof InstanceNode) || (item.type.kind === 'primitive' && item.value !== undefined);
}

/** The host answers about elements, so a computed string is wrapped in a node. */
function nodeOf(item: PathItem | undefined, state: EvaluationState, typeCode: string): InstanceNode | undefined {
  if (typeof item === 'string') return state.context.detached(typeCode, item);
  return item instanceof InstanceNode ? item : undefined;
}

function askHost(question: 'memberOf' | 'conformsTo', unknown: (url: string) => string): PathFunction {
  return define(1, 1, (input, state, argument) => {
    const url = textOf(single(argument(state), `${question}()`));
    if (url === undefined) return EMPTY;
    return input.flatMap((item) => {
      const node = nodeOf(item, state, 'code');
      const answer = node && state.host?.[question](node, url);
      if (node && answer === undefined) state.undecided ??= unknown(url);
      return answer ?? [];
    });
  });
}

function boundary(name: 'lowBoundary' | 'highBoundary'): PathFunction {
  return define(0, 1, (input, state, precision?: Evaluator): Items => {
    const value = systemValue(single(input, `${name}()`));
    const digits = precision?.(state);
    if (value instanceof Temporal) {
      return itemsOf(value.boundary(name === 'highBoundary', digits && integerOf(digits, `${name}()`)));
    }
    const numbers = value instanceof Quantity ? [new Decimal(value.written)] : input;
    const bounds = libraryCall(name, numbers, digits ? [digits] : []);
    if (!(value instanceof Quantity)) return bounds;
    return bounds.map((bound) => new Quantity(Number(String(bound)), value.unit, String(bound)));
  });
}
