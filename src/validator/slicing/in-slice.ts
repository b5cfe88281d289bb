import type { InstanceNode } from '../../fhir/instance-node.js';
import type { ElementRules } from '../element-rules.js';
import type { Run } from '../run.js';
import { sortItems } from './sort-items.js';

/** Whether a profile's slicing puts a node in the named slice; undefined if the profile has no such slice there. */
export function isInSlice(node: InstanceNode, profile: ElementRules, sliceName: string, run: Run): boolean | undefined {
  const isNamed = (slice: ElementRules | undefined): boolean => slice?.element.sliceName === sliceName;
  const sliced = profile
    .withDescendants()
    .find(({ tree, slices }) => tree.name.replace('[x]', '') === node.name && slices.some(isNamed));
  if (!sliced || !node.parent) return undefined;
  const placements = node.parent.memo(
    sliced,
    (parent) => new Map(sortItems(parent.all(node.name), sliced, run).map((placement) => [placement.item, placement])),
  );
  const placement = placements.get(node);
  return placement && placement.basis !== 'undecided' ? isNamed(sliced.slices[placement.slice]) : undefined;
}
