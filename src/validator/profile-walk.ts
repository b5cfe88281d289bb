import type { InstanceNode } from '../fhir/instance-node.js';
import type { ElementInfo, Property } from '../fhir/type-model.js';
import type { ElementRules } from './element-rules.js';
import type { ProfilePlan } from './profile-plan.js';
import { isOfKind } from './resource-kinds.js';
import { checkCount } from './rules/structure/cardinality.js';
import { reportProfileType, reportUnavailable } from './rules/profiles/profiles.js';
import { reportSkippedRules } from './rules/profiles/skipped-rules.js';
import { reportTypeNotAllowed } from './rules/profiles/type-profiles.js';
import type { Run } from './run.js';
import { checkSlices } from './slicing/check.js';

/** The items of one element, in their parent. */
export interface Items {
  parent: InstanceNode;
  element: ElementInfo;
  items: readonly InstanceNode[];
}

const NONE: readonly never[] = [];

/**
 * Checks a node against what a profile (or one element of it) adds to the base type, what its ancestors demand besides,
 * and the profiles that it imposes. Profiles may name one another in a circle, so none is entered twice for one node.
 */
export function applyProfile(node: InstanceNode, rules: ElementRules, run: Run): void {
  const entered = profilesApplied(node, run);
  if (entered.includes(rules)) return;
  run.applied.set(node, entered.length === 0 ? rules.alone : [...entered, rules]);
  if (!fitsProfile(node, rules)) return reportProfileType(node, rules, run);
  applyElement(node, rules, run);
  for (const demands of rules.inherited) applyElement(node, demands, run);
  if (rules.root.skipped.length > 0) reportSkippedRules(node, rules, run);
  if (rules.missingBase) reportUnavailable(node, rules.missingBase, `on which ${rules.owner} builds`, run);
  for (const canonical of rules.imposed) {
    const imposed = run.compiler.profile(canonical).rules;
    if (imposed) applyProfile(node, imposed, run);
    else reportUnavailable(node, canonical, `which ${rules.owner} imposes`, run);
  }
}

/** The profiles that a node has been checked against. */
export function profilesApplied(node: InstanceNode, run: Run): readonly ElementRules[] {
  return run.applied.get(node) ?? NONE;
}

export function fitsProfile({ type }: InstanceNode, { structure, tree }: ElementRules): boolean {
  if (tree.parent || isOfKind(type, structure.type)) return true;
  return structure.kind === 'logical' && type.structure.kind === 'logical';
}

export function applyElement(node: InstanceNode, rules: ElementRules, run: Run): void {
  if (run.matches && !run.isTrial && !rules.isPartOfAncestor) {
    const known = run.matches.get(node);
    if (known) known.push(rules);
    else run.matches.set(node, [rules]);
  }
  if (run.faults.isUnreadable(node)) return;
  try {
    const plan = rules.planFor(node);
    if (!plan.isTypeAllowed) return reportTypeNotAllowed(node, [rules], run);
    if (plan.children.length > 0) applyToChildren(node, plan, run);
    for (const step of plan.steps) step(node, run);
  } catch (error) {
    run.recover(error, node, rules);
  }
}

/** The items of one element are next to one another, so they are taken in runs, and listed only when there is a need. */
function applyToChildren(parent: InstanceNode, plan: ProfilePlan, run: Run): void {
  const { children } = parent;
  for (let start = 0, end = 0; start < children.length; start = end) {
    const { property } = children[start] as InstanceNode;
    while (end < children.length && children[end]?.property === property) end++;
    const { element } = property as Property;
    const stated = plan.children[element.order];
    const only = stated?.[0];
    if (!only) continue;
    const count = end - start;
    if (stated.length === 1 && only.slices.length === 0 && count >= only.min && count <= only.max) {
      for (let at = start; at < end; at++) applyElement(children[at] as InstanceNode, only, run);
    } else if (!element.isChoice) {
      applyToItems({ parent, element, items: children.slice(start, end) }, stated, run);
    } else if (parent.child(element.name) === children[start]) {
      // A faulty instance may give a choice twice, in two types.
      applyToItems({ parent, element, items: parent.all(element.name) }, stated, run);
    }
  }
  for (const element of plan.demanded) {
    if (parent.child(element.name)) continue;
    applyToItems({ parent, element, items: NONE }, plan.children[element.order] ?? NONE, run);
  }
}

function applyToItems(all: Items, stated: readonly ElementRules[], run: Run): void {
  const only = stated[0];
  if (only && stated.length === 1) return applyOne(all, only, run);
  for (const rules of stated)
    applyOne({ ...all, items: all.items.filter((item) => rules.allowsTypeOf(item)) }, rules, run);
  for (const item of all.items) {
    if (!stated.some((rules) => rules.allowsTypeOf(item))) reportTypeNotAllowed(item, stated, run);
  }
}

function applyOne(all: Items, rules: ElementRules, run: Run): void {
  const { parent, element, items } = all;
  if (rules.max > 0) for (const item of items) applyElement(item, rules, run);
  const shortfall = rules.slices.length > 0 && rules.max > 0 ? checkSlices(all, rules, run) : 0;
  // Where slices are missing, adding them also mends the count.
  if (shortfall > 0 && items.length + shortfall >= rules.min && items.length <= rules.max) return;
  if (items.length < rules.min || (items.length > rules.max && (element.isArray || rules.max === 0))) {
    checkCount(parent, element.name, items, rules, run);
  }
}
