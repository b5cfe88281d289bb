import type { Check } from '../../context.js';
import { checkCapabilityStatement } from './capability-statement.js';
import { checkImplementationGuide } from './implementation-guide.js';
import { checkOperationDefinition } from './operation-definition.js';
import { checkSearchParameter } from './search-parameter.js';
import { checkStructureDefinition } from './structure-definition.js';
import { checkStructureMap } from './structure-map.js';

const CHECKS = new Map<string, Check>([
  ['CapabilityStatement', checkCapabilityStatement],
  ['ImplementationGuide', checkImplementationGuide],
  ['OperationDefinition', checkOperationDefinition],
  ['SearchParameter', checkSearchParameter],
  ['StructureDefinition', checkStructureDefinition],
  ['StructureMap', checkStructureMap],
]);

/** The check on what a conformance resource says, beyond the structure and the invariants of its type. */
export function authoringCheck(resourceType: string): Check | undefined {
  return CHECKS.get(resourceType);
}
