import type { ElementTree } from '../fhir/element-tree.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { StructureDefinition } from '../fhir/types.js';
import type { Report } from '../validator/checker.js';
import { hasContent, mustSupportElements } from '../validator/matching/must-support.js';
import type { Coverage, CoveredElement } from './types.js';

/** Which must-support elements of each profile in force the instance fills. */
export function coverage({ matches, document: source }: Report): Coverage[] {
  const roots = new Map<ElementTree, { structure: StructureDefinition; depth: number }>();
  const fillers = new Map<ElementTree, InstanceNode>();
  const written = new Set<ElementTree>();
  for (const [node, matched] of matches ?? []) {
    for (const { structure, tree } of matched) {
      written.add(tree);
      if (!tree.parent && node.type.kind === 'resource' && !roots.has(tree))
        roots.set(tree, { structure, depth: node.pointer.length });
      if (tree.element.mustSupport && !fillers.has(tree) && hasContent(node)) fillers.set(tree, node);
    }
  }
  // A part that is required of an optional element is not required until that element is there.
  const isRequired = ({ element: { min = 0 }, parent }: ElementTree): boolean =>
    min > 0 && (!parent || written.has(parent) || isRequired(parent));
  const covered = (tree: ElementTree): CoveredElement => {
    const { id, path, short } = tree.element;
    const filler = fillers.get(tree);
    const range = filler && source.locate(filler.pointer, 'name');
    return { elementId: id ?? path, short, isRequired: isRequired(tree), isFilled: filler !== undefined, range };
  };
  return [...roots]
    .sort(([, a], [, b]) => a.depth - b.depth)
    .map(([root, { structure }]) => ({
      profile: structure.url,
      name: structure.title ?? structure.name,
      elements: mustSupportElements(root).map(covered),
    }))
    .filter(({ elements }) => elements.length > 0);
}
