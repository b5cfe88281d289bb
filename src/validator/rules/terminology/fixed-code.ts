import type { InstanceNode } from '../../../fhir/instance-node.js';
import { objectOf, objectsOf } from '../../../fhir/loose-json.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import type { Step } from '../../run.js';

const FIXED = /^(fixed|pattern)(Code|String|Uri|Coding|CodeableConcept|CodeableReference|Quantity)$/;

/**
 * Where a profile fixes a code, the author of an instance has no other choice, so the advice of an extensible or
 * preferred binding does not apply to it (terminologies.html#extensible). Undefined if the element fixes no code.
 */
export function fixedCodeStep(element: ElementDefinition): Step | undefined {
  const [, value] = Object.entries(element).find(([name]) => FIXED.test(name)) ?? [];
  if (!statesCode(value)) return undefined;
  return (node, run) => {
    for (let at: InstanceNode | undefined = node; at; at = isPartOfCode(at) ? at.parent : undefined) run.markFixed(at);
  };
}

function statesCode(value: unknown): boolean {
  if (typeof value === 'string') return true;
  const { code, coding, concept } = objectOf(value);
  return code !== undefined || objectsOf(coding).some(statesCode) || (concept !== undefined && statesCode(concept));
}

/** Whether a binding on the node's parent reads the node. */
function isPartOfCode({ name, parent }: InstanceNode): boolean {
  const type = parent?.type;
  if (name === 'code') return type?.name === 'Coding' || type?.isA('Quantity') === true;
  return (
    (name === 'coding' && type?.name === 'CodeableConcept') ||
    (name === 'concept' && type?.name === 'CodeableReference')
  );
}
