import { CORE_STRUCTURE } from '../fhir/canonical.js';
import { FhirPathError } from './error.js';
import { onItems, type Evaluator, type EvaluationState } from './state.js';
import type { Expression } from './syntax.js';
import { single, textOf, UCUM, type Items } from './values.js';

const CONSTANTS = new Map([
  ['ucum', UCUM],
  ['sct', 'http://snomed.info/sct'],
  ['loinc', 'http://loinc.org'],
  ['us-zip', '[0-9]{5}(-[0-9]{4}){0,1}'],
]);

/** Functions whose result depends on their input alone. */
const PLAIN_STEPS = new Set([
  'first',
  'last',
  'tail',
  'children',
  'descendants',
  'count',
  'distinct',
  'trace',
  'as',
  'ofType',
]);

/** https://hl7.org/fhir/fhirpath.html#variables */
const CONTEXT_VARIABLES = new Map<string, Evaluator>([
  // A caller may give `%context`, even as an empty collection.
  ['context', (state) => state.variables?.get('context') ?? [state.context]],
  ['resource', (state) => [state.resource]],
  ['rootResource', (state) => [state.resource.rootResource]],
]);

export function compileVariable(name: string): Evaluator {
  const fromContext = CONTEXT_VARIABLES.get(name);
  if (fromContext) return fromContext;
  const constant = constantOf(name);
  if (constant !== undefined) return () => [constant];
  return (state) => {
    const items = state.variables?.get(name);
    if (!items) throw new FhirPathError(`there is no variable %${name}`);
    return items;
  };
}

/** https://build.fhir.org/ig/HL7/FHIRPath/#definevariable: a name that is already in scope cannot be defined again. */
export function defineVariable(
  input: Items,
  state: EvaluationState,
  nameArgument: Evaluator,
  value?: Evaluator,
): Items {
  const name = textOf(single(onItems(nameArgument, state, input), 'defineVariable()'));
  if (name === undefined) throw new FhirPathError('defineVariable() needs a name');
  if (CONTEXT_VARIABLES.has(name) || constantOf(name) !== undefined || state.variables?.has(name)) {
    throw new FhirPathError(`the variable %${name} is already defined`);
  }
  const items = value ? onItems(value, state, input) : input;
  state.variables = new Map(state.variables).set(name, items);
  return input;
}

/** A defined variable is visible in the rest of its path, arguments included, and nowhere else. */
export function confineVariables(path: Expression, evaluator: Evaluator): Evaluator {
  if (!definesVariable(path)) return evaluator;
  return (state) => {
    const { variables } = state;
    const result = evaluator(state);
    state.variables = variables;
    return result;
  };
}

function definesVariable(step: Expression | undefined): boolean {
  if (step?.kind === 'call' && step.name === 'defineVariable') return true;
  return (step?.kind === 'call' || step?.kind === 'member') && definesVariable(step.target);
}

/** Whether an expression is a plain path from `%resource` or `%rootResource`, and so the same anywhere in one resource. */
export function isAboutResource(expression: Expression | undefined): boolean {
  switch (expression?.kind) {
    case 'variable':
      return expression.name === 'resource' || expression.name === 'rootResource';
    case 'member':
      return isAboutResource(expression.target);
    case 'call':
      return PLAIN_STEPS.has(expression.name) && isAboutResource(expression.target);
    case 'operation':
      return isAboutResource(expression.left) && isAboutResource(expression.right);
    default:
      return false;
  }
}

function constantOf(name: string): string | undefined {
  if (name.startsWith('vs-')) return `http://hl7.org/fhir/ValueSet/${name.slice('vs-'.length)}`;
  if (name.startsWith('ext-')) return CORE_STRUCTURE + name.slice('ext-'.length);
  return CONSTANTS.get(name);
}
