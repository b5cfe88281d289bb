import { maxOf } from '../fhir/element.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { ElementInfo, TypeInfo } from '../fhir/type-model.js';
import type { Compiler } from './compiler.js';
import { elementSteps, ownRule, typeProfilesOf } from './element-steps.js';
import { isCanonicalResource } from './resource-kinds.js';
import { checkCount } from './rules/structure/cardinality.js';
import { checkElementId } from './rules/structure/element-ids.js';
import { primitiveCheck, type PrimitiveCheck } from './rules/datatypes/primitives.js';
import { typeProfileStep } from './rules/profiles/type-profiles.js';
import { checkCanonicalUrl } from './rules/datatypes/uris.js';
import type { Step } from './run.js';
import { typeSteps } from './type-steps.js';

/** What the base specification asks of the nodes of one property, such as `valueQuantity`, or of one resource type. */
export interface BasePlan {
  /** Checks a primitive's value; undefined for other types. */
  checkValue: PrimitiveCheck | undefined;
  /** The element has a minimum in its parent. */
  isRequired: boolean;
  isChoice: boolean;
  /** The children that have a minimum. */
  required: readonly ElementInfo[];
  /** Run once the node's children have been checked. */
  steps: readonly Step[];
  /** The plans of the children met so far, by their property's ordinal. */
  children: (BasePlan | undefined)[];
}

/** The checks for the node's type, whichever element has that type. */
export function typePlan(node: InstanceNode, compiler: Compiler): BasePlan {
  const { type } = node;
  const elements = [...type.elements.values()];
  return {
    checkValue: type.kind === 'primitive' ? primitiveCheck(type, compiler.definitions.release) : undefined,
    isRequired: false,
    isChoice: false,
    required: elements.filter(({ definition }) => definition.min),
    steps: [
      ...typeSteps(type),
      ...elements.filter(hasUnusualCount).map((element) => countStep(type, element)),
      ...elementSteps(ownRule(type, type.tree.element, compiler), node, [], compiler),
    ],
    children: new Array<undefined>(type.properties.size).fill(undefined),
  };
}

/** Adds the checks for the node's element. Most elements add none, and share their type's plan. */
export function elementPlan(node: InstanceNode, ofType: BasePlan, compiler: Compiler): BasePlan {
  const { type, parent, property } = node;
  if (!parent || !property) return ofType;
  const { name, definition, isChoice } = property.element;
  const rule = ownRule(parent.type, definition, compiler);
  const steps: Step[] = [];
  if (name === 'id' && parent.type.kind !== 'resource') steps.push(checkElementId);
  if (name === 'url' && parent.type.kind === 'resource' && isCanonicalResource(parent.type)) {
    steps.push(checkCanonicalUrl);
  }
  const profiles = typeProfilesOf(definition, node);
  const meetProfiles = profiles.length > 0 && typeProfileStep(profiles, rule);
  if (meetProfiles) steps.push((item, run) => run.later(meetProfiles, item));
  if (definition !== type.tree.element) steps.push(...elementSteps(rule, node, [type.tree.element], compiler));
  const isRequired = Boolean(definition.min);
  if (steps.length === 0 && !isRequired && !isChoice) return ofType;
  const { checkValue, required, children } = ofType;
  return { checkValue, isRequired, isChoice, required, steps: ofType.steps.concat(steps), children };
}

/** The walk checks a minimum of 0 or 1 and a maximum of 1 or `*`. Logical models may state other numbers. */
function hasUnusualCount({ definition: { min = 0, max } }: ElementInfo): boolean {
  return min > 1 || (maxOf(max) !== 1 && maxOf(max) !== Infinity);
}

function countStep(type: TypeInfo, { name, definition }: ElementInfo): Step {
  return (node, run) => checkCount(node, name, node.all(name), ownRule(type, definition, run.compiler), run);
}
