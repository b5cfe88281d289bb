import { InstanceNode } from '../fhir/instance-node.js';
import { intern } from '../fhir/intern.js';
import { COLLECTION_FUNCTIONS } from './collection-functions.js';
import { order } from './compare.js';
import { FhirPathError } from './error.js';
import { FHIR_FUNCTIONS, HOST_FUNCTIONS } from './fhir-functions.js';
import { LIBRARY_FUNCTIONS, libraryCall } from './library.js';
import { compileOperation } from './operators.js';
import { define, onItem, type Evaluator, type PathFunction } from './state.js';
import { STRING_FUNCTIONS } from './string-functions.js';
import { typeName, type Expression } from './syntax.js';
import { typeTest } from './type-tests.js';
import { compileVariable, confineVariables, isAboutResource } from './variables.js';
import { EMPTY, itemsOf, Quantity, single, systemValue, truth, typeOf, type Items, type PathItem } from './values.js';

type Call = Extract<Expression, { kind: 'call' }>;
type Member = Extract<Expression, { kind: 'member' }>;

const FUNCTIONS = new Map<string, PathFunction>([
  ...Object.entries({ ...COLLECTION_FUNCTIONS, ...STRING_FUNCTIONS, ...FHIR_FUNCTIONS, ...HOST_FUNCTIONS }),
  ...[...LIBRARY_FUNCTIONS].map((name): [string, PathFunction] => [
    name,
    define(0, 1, (input, state, ...args) =>
      libraryCall(
        name,
        input,
        args.map((argument) => argument(state)),
      ),
    ),
  ]),
]);

const FOCUS: Record<string, Evaluator> = {
  $this: (state) => state.focus,
  $index: (state) => [state.index],
  $total: (state) => state.total,
};

/** What these select or find true stays so when more items become known. */
const MONOTONIC_FUNCTIONS = new Set(
  'where select exists ofType is as extension resolve memberOf conformsTo'.split(' '),
);
const MONOTONIC_OPERATORS = new Set(['and', 'or', '=', '|', 'in']);

const THIS = FOCUS.$this as Evaluator;

/** Turns an expression into closures over instance nodes. */
export function compile(expression: Expression): Evaluator {
  return confineVariables(expression, compilePath(expression));
}

function compilePath(expression: Expression): Evaluator {
  return expression.kind !== 'variable' && isAboutResource(expression)
    ? oncePerResource(compileStep(expression))
    : compileStep(expression);
}

function compileStep(expression: Expression): Evaluator {
  switch (expression.kind) {
    case 'literal': {
      const items = itemsOf(expression.value);
      return () => items;
    }
    case 'variable':
      return compileVariable(expression.name);
    case 'focus':
      return FOCUS[expression.name] as Evaluator;
    case 'operation':
      return compileOperation(expression.operator, compile(expression.left), compile(expression.right));
    case 'call':
      return compileCall(expression);
    case 'member':
      return compileMember(expression);
  }
}

/** An invariant may ask the same of `%resource` for each of 10,000 entries, which would take quadratic time. */
function oncePerResource(evaluator: Evaluator): Evaluator {
  return (state) => state.resource.memo(evaluator, () => evaluator(state));
}

function compileInput(step: Call | Member): Evaluator {
  if (!step.target) return THIS;
  // Only the result of the whole path is cached, not that of each step.
  return isAboutResource(step) ? compileStep(step.target) : compilePath(step.target);
}

function compileMember(member: Member): Evaluator {
  const { target } = member;
  const name = intern(member.name);
  if (target?.kind === 'call' && target.name === 'type') return compileTypeMember(name, compileInput(target));
  const input = compileInput(member);
  if (!target && /^[A-Z]/.test(name)) {
    return (state) =>
      state.focus.flatMap((item) =>
        item instanceof InstanceNode && item.type.isA(name) ? item : membersOf([item], name),
      );
  }
  return (state) => membersOf(input(state), name);
}

/** A choice answers to its typed name too (`valueQuantity`), which STU3's expressions use. */
function membersOf(items: Items, name: string): Items {
  let found: PathItem[] | undefined;
  for (const item of items) {
    if (item instanceof Quantity && (name === 'value' || name === 'unit')) (found ??= []).push(item[name]);
    if (!(item instanceof InstanceNode)) continue;
    if (name === 'value' && item.type.kind === 'primitive') {
      const value = systemValue(item);
      if (value !== undefined) (found ??= []).push(value);
    }
    for (const child of item.children) {
      const { property } = child;
      if (property && (property.element.name === name || property.key === name)) (found ??= []).push(child);
    }
  }
  return found ?? EMPTY;
}

/** `type().name` and `type().namespace`. */
function compileTypeMember(name: string, input: Evaluator): Evaluator {
  const part = ['namespace', 'name'].indexOf(name);
  return (state) => input(state).flatMap((item) => typeOf(item).split('.')[part] ?? []);
}

function compileCall(call: Call): Evaluator {
  const { name } = call;
  const input = compileInput(call);
  if (name === 'type') return (state) => input(state).map(typeOf);
  if (name === 'sort') return compileSort(input, call.args);
  if (name === 'is' || name === 'as' || name === 'ofType') return compileTypeCall(call, input);
  const definition = FUNCTIONS.get(name);
  if (!definition) throw new FhirPathError(`there is no function ${name}()`);
  const { arity, apply } = definition;
  if (call.args.length < arity[0] || call.args.length > arity[1]) {
    throw new FhirPathError(`${name}() cannot take ${call.args.length} argument${call.args.length === 1 ? '' : 's'}`);
  }
  const args = call.args.map(compile);
  if (name === 'exists' && !detectsAbsence(call)) return settledIfTrue((state) => apply(input(state), state, ...args));
  return args.length === 0 ? (state) => apply(input(state), state) : (state) => apply(input(state), state, ...args);
}

/** Whether some part of an expression can be true because an item is absent, as one that is unknown would be. */
function detectsAbsence(expression: Expression | undefined): boolean {
  if (expression?.kind === 'member') return detectsAbsence(expression.target);
  if (expression?.kind === 'operation') {
    return !MONOTONIC_OPERATORS.has(expression.operator) || [expression.left, expression.right].some(detectsAbsence);
  }
  if (expression?.kind !== 'call') return false;
  return !MONOTONIC_FUNCTIONS.has(expression.name) || [expression.target, ...expression.args].some(detectsAbsence);
}

/** Items that cannot be resolved or judged are left out of a collection, and could not undo a match that was found. */
function settledIfTrue(exists: Evaluator): Evaluator {
  return (state) => {
    const { undecided } = state;
    const result = exists(state);
    if (result[0] === true) state.undecided = undecided;
    return result;
  };
}

function compileTypeCall({ name, args }: Call, input: Evaluator): Evaluator {
  const isOfType = typeTest(typeName(args[0]), name !== 'is');
  if (name === 'is') {
    return (state) => {
      const item = single(input(state), 'is');
      return item === undefined ? EMPTY : truth(isOfType(item));
    };
  }
  // `as` filters a collection rather than failing on it: R4's dom-3 and search parameters depend on that.
  return (state) => {
    const items = input(state);
    if (name === 'as' && items.length > 1) state.castSeveral = true;
    return items.filter(isOfType);
  };
}

/** The `key` of `key desc` or `-key`, which in `sort()` reverses text too. */
function descendingKey(key: Expression): Expression | undefined {
  if (key.kind === 'call' && key.name === 'desc') return key.args[0];
  const isNegated =
    key.kind === 'operation' && key.operator === '*' && key.right.kind === 'literal' && key.right.value === -1;
  return isNegated ? key.left : undefined;
}

function compileSort(input: Evaluator, args: Expression[]): Evaluator {
  const keys = args.map((key) => {
    const descending = descendingKey(key);
    return { sign: descending ? -1 : 1, of: compile(descending ?? key) };
  });
  if (keys.length === 0) keys.push({ sign: 1, of: THIS });
  return (state) =>
    input(state).toSorted((a, b) => {
      for (const { sign, of } of keys) {
        const [x, y] = [a, b].map((item) => single(onItem(of, state, item, 0), 'sort()'));
        const difference =
          x === undefined || y === undefined ? Number(y === undefined) - Number(x === undefined) : order(x, y);
        if (difference) return sign * difference;
      }
      return 0;
    });
}
