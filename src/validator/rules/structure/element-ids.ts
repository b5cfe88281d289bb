// An element's id is unique within its resource: https://hl7.org/fhir/types.html#Element
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { ELEMENT_ID } from '../../../issues/rules/structure.js';
import type { Run } from '../../run.js';
import { quote } from '../../../issues/wording.js';

const idsIn = (): Map<string, InstanceNode> => new Map();

export function checkElementId(id: InstanceNode, run: Run): void {
  const element = id.parent;
  // Element definitions have invariants for this, and a snapshot repeats the ids of its differential.
  if (!element || typeof id.value !== 'string' || element.type.name === 'ElementDefinition') return;
  const seen = run.note(idsIn, uniqueWithin(element));
  const earlier = seen.get(id.value);
  if (!earlier) seen.set(id.value, element);
  else if (earlier !== element) {
    const message = `The id ${quote(id.value)} is already that of ${quote(earlier.path)}, and must be unique within a resource. Change one.`;
    run.report(ELEMENT_ID.repeated, id, message);
  }
}

function uniqueWithin(element: InstanceNode): InstanceNode {
  let at = element;
  while (at.parent && at.type.kind !== 'resource' && at.type.name !== 'ElementDefinition') at = at.parent;
  return at;
}
