import type { Definitions } from '../../fhir/definitions.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { createChecker, type Checker } from '../../validator/checker.js';
import type { Artifact } from '../model.js';
import { isBorrowedFromR5 } from '../sources/resources.js';

const forExamples = new WeakMap<Definitions, Checker>();
const forDefinitions = new WeakMap<Definitions, Checker>();
const onR5 = new WeakMap<Definitions, Definitions>();

/** The validator for an artifact. Only a guide's examples may use made-up URLs such as those at `example.org`. */
export function checkerFor(
  { resource, example }: Pick<Artifact, 'resource' | 'example'>,
  ofGuide: Definitions,
): Checker {
  const definitions = isBorrowedFromR5(resource.resourceType, ofGuide) ? withR5Core(ofGuide) : ofGuide;
  const kept = example ? forExamples : forDefinitions;
  const checker = kept.get(definitions) ?? createChecker(definitions, { allowExampleUrls: example !== undefined });
  kept.set(definitions, checker);
  return checker;
}

function withR5Core(definitions: Definitions): Definitions {
  const { sources, missingDependencies } = definitions;
  const own = sources.filter(({ origin }) => origin !== 'bundled');
  const made = onR5.get(definitions) ?? bundledDefinitions('R5').with(own, { missingDependencies });
  onR5.set(definitions, made);
  return made;
}
