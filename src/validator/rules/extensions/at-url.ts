import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { FindingDetails } from '../../findings.js';

/** An issue about an extension as a whole underlines its URL, which is what tells it from its neighbours. */
export function atUrl(extension: InstanceNode, details?: FindingDetails): FindingDetails {
  return { ...details, pointer: [...extension.pointer, 'url'], part: 'value' };
}
