import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { TerminologyScope } from '../../../terminology/concept-set.js';
import type { Container } from '../../../terminology/terminology.js';
import type { RuleContext } from '../../context.js';

/** The terminology that a node can see: what its resource contains, then the definitions. */
export function scopeAt(node: InstanceNode, { terminology }: RuleContext): TerminologyScope {
  const resource = node.rootResource;
  if (resource.json?.contained === undefined) return terminology;
  return resource.memo(terminology, ({ json }) => terminology.within(json as Container));
}
