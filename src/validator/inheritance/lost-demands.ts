// A profile may only narrow its base (https://hl7.org/fhir/profiling.html), so what meets it must meet its ancestors.
// A snapshot cannot always say so: it has room for one binding and one pattern on an element, and the tool that made it
// may have dropped a rule. So each profile is compared with its base, and what it does not repeat is checked as well.
import type { Definitions } from '../../fhir/definitions.js';
import type { ElementTree } from '../../fhir/element-tree.js';
import type { ElementDefinition } from '../../fhir/types.js';
import type { ElementRules } from '../element-rules.js';
import type { SliceMatcher } from '../slicing/analyse.js';
import type { Criterion } from '../slicing/criteria.js';
import { bareType, lostFields } from './lost-fields.js';

/** The part of an ancestor's element, and of what is below it, that must be checked beside the derived profile. */
export interface Demands {
  element: ElementDefinition;
  /** The children with something to check. Undefined stands for all that a child states. */
  children: ReadonlyMap<ElementTree, Demands | undefined>;
  /** The slices are checked all together or not at all, since each item's place depends on all of them. */
  withSlices: boolean;
}

/** Undefined if whatever meets the derived element is sure to meet the ancestor's. */
export function lostDemands(
  ancestor: ElementRules,
  derived: ElementRules,
  definitions: Definitions,
): Demands | undefined {
  const fields = lostFields(ancestor.element, derived.element, definitions);
  const children = new Map<ElementTree, Demands | undefined>();
  // Nothing below an element that is ruled out can occur.
  for (const child of derived.max > 0 ? ancestor.children : []) {
    const repeated = derived.children.find(({ tree }) => tree.name === child.tree.name);
    const lost = repeated && lostDemands(child, repeated, definitions);
    if (lost || !repeated) children.set(child.tree, lost);
  }
  const withSlices = ancestor.slices.length > 0 && !keepsSlices(ancestor, derived, definitions);
  if (!fields && children.size === 0 && !withSlices) return undefined;
  return { element: { ...noDemands(ancestor.tree).element, ...fields }, children, withSlices };
}

/** An element that asks nothing. It keeps its types, which tell apart the elements of one choice in older snapshots. */
export function noDemands({ element: { id, path, sliceName, type } }: ElementTree): Demands {
  return { element: { id, path, sliceName, type: type?.map(bareType) }, children: new Map(), withSlices: false };
}

/** Whether the derived slicing puts every item in the same slice, and asks at least as much of it there. */
function keepsSlices(ancestor: ElementRules, derived: ElementRules, definitions: Definitions): boolean {
  if (derived.slices.length < ancestor.slices.length) return false;
  const [before, after] = [ancestor.slicing, derived.slicing];
  if ((before.isOrdered && !after.isOrdered) || ![before.rules, 'closed'].includes(after.rules)) return false;
  const hasNewSlices = derived.slices.length > ancestor.slices.length;
  if (hasNewSlices && (before.rules !== 'open' || before.matchers.some(mayLoseItems))) return false;
  return ancestor.slices.every((slice, index) => {
    const [kept, was, is] = [derived.slices[index], before.matchers[index], after.matchers[index]];
    if (!kept || !was || !is || was.signature !== is.signature) return false;
    if (was.needsConformance !== is.needsConformance || was.isDefault !== is.isDefault) return false;
    // Where conformance decides, a stricter slice lets an item fall out of it, and so out of its count.
    return !lostDemands(slice, kept, definitions) && !(was.needsConformance && lostDemands(kept, slice, definitions));
  });
}

/** Whether a slice that is added later could take an item that this one has now, without being reported as ambiguous. */
function mayLoseItems({ isDefault, needsConformance, tests }: SliceMatcher): boolean {
  const isWeak = (criterion: Criterion): boolean => {
    if ('of' in criterion) return criterion.of.some(isWeak);
    if (criterion.kind === 'value') return criterion.isExact && typeof criterion.value === 'object';
    return criterion.kind !== 'type' && criterion.kind !== 'exists';
  };
  return needsConformance || isDefault || tests.some(({ criterion }) => isWeak(criterion));
}
