import type { InstanceNode } from '../../fhir/instance-node.js';
import type { ElementRules } from '../element-rules.js';
import type { Run } from '../run.js';
import { sortItems } from './sort-items.js';

/** Whether a profile's slicing puts a node in the named slice; undefined if the profile has no such slice there. */
export function isInSlice(node: InstanceNode, profile: ElementRules, sliceName: string, run: Run): boolean | undefined {
  const sliced = findSliced(profile, node.name, sliceName);
  if (!sliced || !node.parent) return undefined;
  const placement = sortItems(node.parent.all(node.name), sliced, run).find(({ item }) => item === node);
  if (!placement || placement.basis === 'undecided') return undefined;
  return sliced.slices[placement.slice]?.element.sliceName === sliceName;
}

function findSliced(rules: ElementRules, name: string, sliceName: string): ElementRules | undefined {
  const hasSlice = rules.slices.some(({ element }) => element.sliceName === sliceName);
  if (hasSlice && rules.tree.name.replace('[x]', '') === name) return rules;
  return [...rules.children, ...rules.slices].map((below) => findSliced(below, name, sliceName)).find(Boolean);
}
