// https://hl7.org/fhir/profiling.html#slicing
import { elementTree, walkTree, type ElementTree } from '../../../fhir/element-tree.js';
import { maxOf } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { plural, quote } from '../../../issues/wording.js';
import { checkExpression } from './expressions.js';
import { elementTypes, nameOf, type ElementView, type StructureView } from './structure-view.js';

export function checkSlicing(element: ElementView, view: StructureView, context: RuleContext): void {
  const slicing = element.node.child('slicing');
  if (!slicing) return;
  if (!view.faulty.has(element)) checkIsSliceable(slicing, element, context);
  const focus = elementTypes(element.effective, view, context.definitions);
  for (const discriminator of slicing.all('discriminator')) {
    checkExpression(discriminator.child('path'), { focus, rule: STRUCTURE.discriminator }, context);
  }
  const elements = view.structure.snapshot?.element ?? [];
  const tree =
    elements.length > 0
      ? [...walkTree(elementTree(elements))].find((at) => at.element === element.effective)
      : undefined;
  if (tree) checkCounts(tree, element, context);
}

/** The snapshot can be generated in spite of this, if the element restates its maximum or is sliced by type. */
function checkIsSliceable(slicing: InstanceNode, element: ElementView, context: RuleContext): void {
  const { path, base } = element.effective;
  if (base?.max !== '1' || base.path !== path || path.endsWith('[x]')) return;
  const message = `${quote(nameOf(element))} neither repeats nor is a choice, so it cannot be sliced. Constrain the element itself.`;
  context.report(STRUCTURE.discriminator, slicing, message);
}

function checkCounts(tree: ElementTree, element: ElementView, context: RuleContext): void {
  const { min = 0, max } = tree.element;
  const needed = itemsNeeded(tree);
  const start = `The slices of ${quote(nameOf(element))} need ${plural(needed, 'item')} between them`;
  if (needed > maxOf(max)) {
    const message = `${start}, but it allows only ${max}, so nothing can be valid. Raise its maximum, or lower their minimums.`;
    context.report(STRUCTURE.sliceCount, element.node, message);
  } else if (needed > min) {
    const message = `${start}, but its own minimum is ${min}. Raise it to ${needed}, so that readers see what is required.`;
    context.report(STRUCTURE.sliceCount, element.node, message, { severity: 'information' });
  }
}

function itemsNeeded({ slices }: ElementTree): number {
  return slices.reduce((sum, slice) => sum + Math.max(slice.element.min ?? 0, itemsNeeded(slice)), 0);
}
