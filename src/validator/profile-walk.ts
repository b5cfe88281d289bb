import type { InstanceNode } from '../fhir/instance-node.js';
import type { ElementInfo } from '../fhir/type-model.js';
import type { ElementRules } from './element-rules.js';
import { isOfKind } from './resource-kinds.js';
import { checkCount } from './rules/structure/cardinality.js';
import { reportProfileType, reportUnavailable } from './rules/profiles/profiles.js';
import { reportTypeNotAllowed } from './rules/profiles/type-profiles.js';
import type { Run } from './run.js';
import { checkSlices } from './slicing/check.js';

const appliedProfiles = (): Set<ElementRules> => new Set();
const profilesUnderWay = (): Set<ElementRules> => new Set();

/**
 * Checks a node against what a profile (or one element of it) adds to the base type, and the profiles that it imposes.
 * Profiles may name one another in a circle, so none is entered twice for one node.
 */
export function applyProfile(node: InstanceNode, rules: ElementRules, run: Run): void {
  const { isTrial } = run;
  const entered = run.note(isTrial ? profilesUnderWay : appliedProfiles, node);
  if (entered.has(rules)) return;
  entered.add(rules);
  if (fitsProfile(node, rules)) applyWithImposed(node, rules, run);
  else reportProfileType(node, rules, run);
  // Each trial has findings of its own.
  if (isTrial) entered.delete(rules);
}

function applyWithImposed(node: InstanceNode, rules: ElementRules, run: Run): void {
  applyElement(node, rules, run);
  if (rules.missingBase) reportUnavailable(node, rules.missingBase, `on which ${rules.owner} builds`, run);
  for (const canonical of rules.imposed) {
    const imposed = run.compiler.profile(canonical).rules;
    if (imposed) applyProfile(node, imposed, run);
    else reportUnavailable(node, canonical, `which ${rules.owner} imposes`, run);
  }
}

/** The profiles that a node has been checked against. */
export function profilesApplied(node: InstanceNode, run: Run): ElementRules[] {
  return [...(run.noted(appliedProfiles, node) ?? [])];
}

export function fitsProfile({ type }: InstanceNode, { structure, tree }: ElementRules): boolean {
  if (tree.parent || isOfKind(type, structure.type)) return true;
  return structure.kind === 'logical' && type.structure.kind === 'logical';
}

export function applyElement(node: InstanceNode, rules: ElementRules, run: Run): void {
  if (run.matches && !run.isTrial) run.matches.set(node, [...(run.matches.get(node) ?? []), rules]);
  if (run.faults.isUnreadable(node)) return;
  const plan = rules.planFor(node);
  if (!plan.isTypeAllowed) return reportTypeNotAllowed(node, [rules], run);
  if (plan.children.size > 0 && (node.json || plan.demanded.length > 0)) {
    const groups = groupByElement(node);
    for (const element of plan.demanded) if (!groups.has(element)) groups.set(element, []);
    groups.forEach((items, element) => {
      const stated = plan.children.get(element);
      if (stated) applyToItems({ parent: node, element, items }, stated, run);
    });
  }
  for (const step of plan.steps) step(node, run);
}

/** The items of one element, in their parent. */
export interface Items {
  parent: InstanceNode;
  element: ElementInfo;
  items: readonly InstanceNode[];
}

function groupByElement({ children }: InstanceNode): Map<ElementInfo, InstanceNode[]> {
  const groups = new Map<ElementInfo, InstanceNode[]>();
  for (const child of children) {
    const element = child.property?.element as ElementInfo;
    const group = groups.get(element);
    if (group) group.push(child);
    else groups.set(element, [child]);
  }
  return groups;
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
