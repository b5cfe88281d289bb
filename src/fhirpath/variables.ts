import { CORE_STRUCTURE } from '../fhir/canonical.js';
import { FhirPathError } from './error.js';
import type { Evaluator } from './scope.js';
import type { Expression } from './syntax.js';
import { UCUM } from './values.js';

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

export function compileVariable(name: string): Evaluator {
  if (name === 'context') return (scope) => [scope.context];
  if (name === 'resource') return (scope) => [scope.resource];
  if (name === 'rootResource') return (scope) => [scope.resource.rootResource];
  const constant = constantOf(name);
  if (constant !== undefined) return () => [constant];
  return (scope) => {
    const items = scope.variables?.get(name);
    if (!items) throw new FhirPathError(`there is no variable %${name}`);
    return items;
  };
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
