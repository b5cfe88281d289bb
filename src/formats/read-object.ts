import { LIMITS } from '../fhir/limits.js';
import { isResource, type JsonValue } from '../fhir/types.js';
import { FORMAT } from '../issues/rules/formats.js';
import { severalResourcesMessage } from './json/several-resources.js';
import { TOO_DEEP } from './limit-messages.js';
import { unplacedProblem, type Reading } from './source-text.js';

type Verdict = 'plain' | 'foreign' | 'too-deep';

/** An object from a program is taken as `JSON.stringify` would send it: a Date is its text, `undefined` is absent. */
export function readObject(input: unknown): Reading {
  if (input === undefined || input === null) {
    return { problems: [unplacedProblem(FORMAT.empty, `The input is \`${input}\`. Expected a FHIR resource.`)] };
  }
  if (Array.isArray(input) && input.some(isResource)) {
    return { problems: [unplacedProblem(FORMAT.severalResources, severalResourcesMessage('array', input.length))] };
  }
  const verdict = inspect(input, 1);
  if (verdict === 'plain') return { value: input as JsonValue, problems: [] };
  if (verdict === 'too-deep') {
    return { problems: [unplacedProblem(FORMAT.tooDeep, `${TOO_DEEP} An object that contains itself does this.`)] };
  }
  try {
    return readObject(JSON.parse(JSON.stringify(input)));
  } catch (error) {
    const cause = error instanceof Error ? error.message.split('\n')[0] : String(error);
    return { problems: [unplacedProblem(FORMAT.unrecognised, `The object cannot be written as JSON: ${cause}.`)] };
  }
}

function inspect(value: unknown, depth: number): Verdict {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return 'plain';
  // A number too large for JavaScript is read as Infinity, so only NaN cannot have come from JSON.
  if (typeof value === 'number') return Number.isNaN(value) ? 'foreign' : 'plain';
  if (typeof value !== 'object') return 'foreign';
  if (depth > LIMITS.nestingDepth) return 'too-deep';
  const prototype: unknown = Object.getPrototypeOf(value);
  let verdict: Verdict = prototype === Object.prototype || prototype === Array.prototype ? 'plain' : 'foreign';
  for (const item of Array.isArray(value) ? value : Object.values(value)) {
    const below = inspect(item, depth + 1);
    if (below === 'too-deep') return below;
    if (below === 'foreign') verdict = below;
  }
  return verdict;
}
