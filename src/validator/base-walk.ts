import type { InstanceNode } from '../fhir/instance-node.js';
import type { Property } from '../fhir/type-model.js';
import type { JsonObject } from '../fhir/types.js';
import type { BasePlan } from './base-plan.js';
import { ownRule } from './element-steps.js';
import { reportMissing } from './rules/structure/cardinality.js';
import { checkShape, checkSingleChoice, reportContentless, reportNotAnObject } from './rules/structure/json-shape.js';
import { reportResourceType } from './rules/structure/resource-type.js';
import type { Run } from './run.js';

/** Checks a node and all below it against the base specification. It runs for every node, so it avoids allocating. */
export function walkBase(node: InstanceNode, run: Run): void {
  visit(node, run.compiler.planFor(node), run);
}

function visit(node: InstanceNode, plan: BasePlan, run: Run): void {
  if (!(plan.checkValue ? visitPrimitive(node, plan, run) : visitObject(node, plan, run))) {
    return run.faults.markUnreadable(node);
  }
  const { steps } = plan;
  for (let index = 0; index < steps.length; index++) {
    try {
      steps[index]?.(node, run);
    } catch (error) {
      run.recover(error, node);
    }
  }
}

/** False if the value cannot be read as its type. By `ele-1`, an element must have a value or children besides `id`. */
function visitPrimitive(node: InstanceNode, plan: BasePlan, run: Run): boolean {
  const { value, json: companion } = node;
  if (companion) {
    visitChildren(node, companion, plan, run);
    if (hasNothingButId(companion) && (value === undefined || companion.id === undefined)) {
      reportContentless(node, run);
      if (value === undefined) return false;
    }
  }
  return value === undefined || plan.checkValue?.(node, run) === true;
}

/** False if the value cannot be read as its type. */
function visitObject(node: InstanceNode, plan: BasePlan, run: Run): boolean {
  const { json, type, children } = node;
  if (!json) {
    reportNotAnObject(node, run);
    return false;
  }
  if (type.kind === 'resource') {
    if (json.resourceType !== type.name || type.structure.abstract) {
      reportResourceType(node, run);
      return false;
    }
  } else if (children.length < 2 && (children[0]?.name ?? 'id') === 'id' && node.parent && hasNothingButId(json)) {
    reportContentless(node, run);
    return false;
  }
  visitChildren(node, json, plan, run);
  return true;
}

/** Counts required elements and choices on the way, so that the slower checks on them run only if a count is wrong. */
function visitChildren(node: InstanceNode, json: JsonObject, plan: BasePlan, run: Run): void {
  const { children } = node;
  let required = 0;
  let choices = 0;
  let previous: Property | undefined;
  for (let at = 0; at < children.length; at++) {
    const child = children[at] as InstanceNode;
    const property = child.property as Property;
    const childPlan = plan.children[property.ordinal] ?? planOfChild(child, plan, run);
    if (property !== previous) {
      previous = property;
      if (childPlan.isRequired) required++;
      if (childPlan.isChoice) choices++;
    }
    visit(child, childPlan, run);
  }
  if (!node.isRegular) checkShape(node, json, run);
  if (choices > 1) checkSingleChoice(node, run);
  if (required !== plan.required.length || choices > 1) checkRequired(node, plan, run);
}

function planOfChild(child: InstanceNode, { children }: BasePlan, run: Run): BasePlan {
  const plan = run.compiler.planFor(child);
  // A nested resource's plan depends on its own type, so it cannot be kept for the property.
  if (child.type.kind !== 'resource') children[(child.property as Property).ordinal] = plan;
  return plan;
}

function checkRequired(node: InstanceNode, { required }: BasePlan, run: Run): void {
  for (const { name, definition } of required) {
    if (!node.child(name)) reportMissing(node, name, ownRule(node.type, definition, run.compiler), run);
  }
}

function hasNothingButId(json: JsonObject): boolean {
  for (const key in json) if (key !== 'id') return false;
  return true;
}
