import { maxOf } from '../fhir/element.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { ElementInfo, TypeInfo } from '../fhir/type-model.js';
import type { Compiler } from './compiler.js';
import { elementSteps, ownRule, typeProfilesOf, type StatedRule } from './element-steps.js';
import { checkCount } from './rules/cardinality.js';
import { checkElementId } from './rules/element-ids.js';
import { primitiveCheck, type PrimitiveCheck } from './rules/primitives.js';
import { typeProfileStep } from './rules/type-profiles.js';
import type { Step } from './run.js';
import { typeSteps } from './type-steps.js';

/** The base specification's rules for one way of writing an element, or for a resource type. */
export interface BasePlan {
  /** For a primitive. */
  checkValue: PrimitiveCheck | undefined;
  isRequired: boolean;
  required: readonly ElementInfo[];
  /** Run once the node's children have been checked. */
  steps: readonly Step[];
  /** The plans of the children met so far, by their property's ordinal. */
  children: (BasePlan | undefined)[];
}

export function basePlan(node: InstanceNode, compiler: Compiler): BasePlan {
  const { type, parent } = node;
  const element = type.kind === 'resource' ? undefined : node.property?.element;
  const elements = [...type.elements.values()];
  const steps = [...typeSteps(node), ...elements.filter(hasUnusualCount).map((odd) => countStep(type, odd))];
  const stated: StatedRule[] = [ownRule(type, type.tree.element, compiler)];
  if (element && parent) {
    const rule = ownRule(parent.type, element.definition, compiler);
    if (rule.element !== type.tree.element) stated.push(rule);
    if (element.name === 'id' && parent.type.kind !== 'resource') steps.push(checkElementId);
    const profiles = typeProfilesOf(rule.element, node);
    const meetProfiles = profiles.length > 0 && typeProfileStep(profiles, rule);
    if (meetProfiles) steps.push((item, run) => run.later(meetProfiles, item));
  }
  stated.forEach((rule, index) => {
    const earlier = stated.slice(0, index).map((other) => other.element);
    steps.push(...elementSteps(rule, node, earlier, compiler));
  });
  return {
    checkValue: type.kind === 'primitive' ? primitiveCheck(type, compiler.definitions.release) : undefined,
    isRequired: Boolean(element?.definition.min),
    required: elements.filter(({ definition }) => definition.min),
    steps,
    children: Array.from(type.properties, () => undefined),
  };
}

/** The walk itself covers 0 or 1 at least and 1 or any at most; logical models may say more. */
function hasUnusualCount({ definition: { min = 0, max } }: ElementInfo): boolean {
  return min > 1 || (maxOf(max) !== 1 && maxOf(max) !== Infinity);
}

function countStep(type: TypeInfo, { name, definition }: ElementInfo): Step {
  return (node, run) => checkCount(node, name, node.all(name), ownRule(type, definition, run.compiler), run);
}
