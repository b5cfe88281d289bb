// What counts as a must-support element, and as filling one, for the editor and for reports on whole data sets.
import { walkTree, type ElementTree } from '../../fhir/element-tree.js';
import type { InstanceNode } from '../../fhir/instance-node.js';

/** The elements and slices of a profile that are flagged must-support and not forbidden, in the profile's order. */
export function mustSupportElements(root: ElementTree): ElementTree[] {
  return [...walkTree(root)].filter((tree) => tree.element.mustSupport === true && tree.parent && isAllowed(tree));
}

function isAllowed({ element, parent }: ElementTree): boolean {
  return element.max !== '0' && (!parent || isAllowed(parent));
}

/** Whether a node has a value. An empty string does not count, nor does an extension that has only its URL. */
export function hasContent(node: InstanceNode): boolean {
  if (node.type.kind === 'primitive' && node.value !== undefined) return node.value !== '';
  return node.children.some((child) => (child.name !== 'url' || node.type.name !== 'Extension') && hasContent(child));
}
