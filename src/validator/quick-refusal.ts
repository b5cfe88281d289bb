import type { InstanceNode } from '../fhir/instance-node.js';
import type { ElementInfo } from '../fhir/type-model.js';
import type { ElementRules } from './element-rules.js';
import type { ProfilePlan } from './profile-plan.js';
import { includesPattern } from './rules/profiles/fixed-values.js';
import type { Run } from './run.js';
import { lacksRequiredSlice } from './slicing/sort-items.js';

/**
 * Whether a trial is sure to fail, judging only by the values that the profile fixes. Profiles of one type mostly differ
 * in a code, so this settles most trials, and it builds no findings. False means that only a trial can tell.
 */
export function isPlainlyRefused(node: InstanceNode, rules: ElementRules, run: Run): boolean {
  // Checks pass over what is already known to be wrong, which makes their result harder to foresee.
  if (!rules.statesValues || run.faults.isUnreadable(node) || run.faults.hasAnyBelow(node)) return false;
  return differs(node, rules, run);
}

function differs(node: InstanceNode, rules: ElementRules, run: Run): boolean {
  if (rules.statedValue !== undefined && !includesPattern(node, rules.statedValue)) return true;
  const plan = rules.planFor(node);
  for (const child of node.children) {
    const stated = withValues(plan, child.property?.element);
    if (stated && differs(child, stated, run)) return true;
  }
  for (const element of plan.demanded) {
    const stated = withValues(plan, element);
    if (stated?.slices.length && lacksRequiredSlice(node.all(element.name), stated, run)) return true;
  }
  return false;
}

function withValues(plan: ProfilePlan, element: ElementInfo | undefined): ElementRules | undefined {
  const stated = element && plan.children[element.order];
  const only = stated?.length === 1 ? stated[0] : undefined;
  return only && only.max > 0 && only.statesValues ? only : undefined;
}
