import type { InstanceNode } from '../fhir/instance-node.js';
import type { Property } from '../fhir/type-model.js';
import type { JsonObject } from '../fhir/types.js';
import type { BasePlan } from './base-plan.js';
import { ownRule } from './element-steps.js';
import { reportMissing } from './rules/cardinality.js';
import { checkShape, checkSingleChoice, reportContentless, reportNotAnObject } from './rules/json-shape.js';
import { reportResourceType } from './rules/resource-type.js';
import type { Run } from './run.js';

/** Checks a node and all below it against the base specification. This is the hot path: it builds nothing unless it must. */
export function walkBase(node: InstanceNode, run: Run): void {
  visit(node, run.compiler.planFor(node), run);
}

function visit(node: InstanceNode, plan: BasePlan, run: Run): void {
  if (!(plan.checkValue ? visitPrimitive(node, plan, run) : visitObject(node, plan, run))) {
    return run.faults.markUnreadable(node);
  }
  const { steps } = plan;
  for (let index = 0; index < steps.length; index++) steps[index]?.(node, run);
}

function visitPrimitive(node: InstanceNode, plan: BasePlan, run: Run): boolean {
  const { value, companion } = node;
  if (companion) {
    const keys = visitChildren(node, companion, plan, run);
    if (keys === 0 || (value === undefined && keys === 1 && companion.id !== undefined)) {
      reportContentless(node, run);
      if (value === undefined) return false;
    }
  }
  return value === undefined || plan.checkValue?.(node, run) === true;
}

function visitObject(node: InstanceNode, plan: BasePlan, run: Run): boolean {
  const { json, type } = node;
  if (!json) {
    reportNotAnObject(node, run);
    return false;
  }
  if (type.kind === 'resource') {
    if (json.resourceType !== type.name || type.structure.abstract) {
      reportResourceType(node, run);
      return false;
    }
  } else if (node.children.length < 2 && hasNothingButId(json) && node.parent) {
    reportContentless(node, run);
    return false;
  }
  visitChildren(node, json, plan, run);
  return true;
}

/**
 * Visits the children, and gives the number of keys. Well-formed JSON has one key for each property among the children,
 * so the close look at its shape is needed only when a count is off or something else is unusual.
 */
function visitChildren(node: InstanceNode, json: JsonObject, plan: BasePlan, run: Run): number {
  const { children } = node;
  let expectedKeys = node.type.kind === 'resource' ? 1 : 0;
  let required = 0;
  let choices = 0;
  let isPlain = true;
  for (let at = 0; at < children.length;) {
    const first = children[at] as InstanceNode;
    const { element, key } = first.property as Property;
    const start = at;
    const isResource = first.type.kind === 'resource';
    const firstPlan = run.compiler.planFor(first);
    for (let item: InstanceNode | undefined = first; item && item.property === first.property; item = children[++at]) {
      if (item.companion) isPlain = false;
      visit(item, isResource ? run.compiler.planFor(item) : firstPlan, run);
    }
    if (element.isArray ? first.index !== 0 || at - start !== lengthOf(json, key) : first.index >= 0) isPlain = false;
    if (firstPlan.isRequired || (isResource && element.definition.min)) required++;
    if (element.isChoice) choices++;
    expectedKeys++;
  }
  const keys = countKeys(json);
  if (!isPlain || keys !== expectedKeys) checkShape(node, json, run);
  if (choices > 1) checkSingleChoice(node, run);
  if (required !== plan.required.length || (choices > 1 && required > 0)) checkRequired(node, plan, run);
  return keys;
}

function checkRequired(node: InstanceNode, { required }: BasePlan, run: Run): void {
  for (const { name, definition } of required) {
    if (!node.child(name)) reportMissing(node, name, ownRule(node.type, definition, run.compiler), run);
  }
}

function lengthOf(json: JsonObject, key: string): number {
  const value = json[key];
  return Array.isArray(value) ? value.length : -1;
}

function countKeys(json: JsonObject): number {
  let count = 0;
  for (const _ in json) count++;
  return count;
}

function hasNothingButId(json: JsonObject): boolean {
  for (const key in json) if (key !== 'id') return false;
  return true;
}
