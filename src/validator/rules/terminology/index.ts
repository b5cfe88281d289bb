import type { Check } from '../../context.js';
import { checkCodeSystem } from './code-system.js';
import { checkConceptMap } from './concept-map.js';
import { checkNamingSystem } from './naming-system.js';
import { checkValueSet } from './value-set.js';

export { bindingCheck } from './binding.js';
export { checkCoding } from './coding.js';
export { fixedCodeStep } from './fixed-code.js';

const RESOURCE_CHECKS = new Map([
  ['CodeSystem', checkCodeSystem],
  ['ConceptMap', checkConceptMap],
  ['NamingSystem', checkNamingSystem],
  ['ValueSet', checkValueSet],
]);

/** The checks that authors need on a terminology resource, beyond its invariants. */
export function terminologyResourceCheck(resourceType: string): Check | undefined {
  return RESOURCE_CHECKS.get(resourceType);
}
