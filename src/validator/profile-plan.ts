import { canonicalIn, findExtension } from '../fhir/element.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { ElementInfo } from '../fhir/type-model.js';
import type { ElementDefinition } from '../fhir/types.js';
import type { Compiler } from './compiler.js';
import type { ElementRules } from './element-rules.js';
import { elementSteps, typeProfilesOf, type TypeProfile } from './element-steps.js';
import { unknownElementStep } from './rules/profiles/skipped-rules.js';
import { typeProfileStep } from './rules/profiles/type-profiles.js';
import { primitiveValueSteps } from './rules/profiles/value-limits.js';
import type { Step } from './run.js';

/** What a profile's element adds to the base type, for one type of node. */
export interface ProfilePlan {
  isTypeAllowed: boolean;
  /** By the element's order. Older snapshots list each type of a choice as an element of its own, so one can have several. */
  children: (ElementRules[] | undefined)[];
  /** The children that can be wrong by being absent. */
  demanded: ElementInfo[];
  steps: readonly Step[];
}

/** The plan for nodes of the same type and place as `sample`. */
export function makeProfilePlan(rules: ElementRules, sample: InstanceNode, compiler: Compiler): ProfilePlan {
  const { type, property } = sample;
  const own = property && type.kind !== 'resource' ? property.element.definition : undefined;
  const steps = elementSteps(rules, sample, own ? [type.tree.element, own] : [type.tree.element], compiler);
  const profiles = profilesFor(rules, sample, own, compiler);
  if (profiles.length > 0) steps.unshift(typeProfileStep(profiles, rules));
  const byElement = new Map<ElementInfo, ElementRules[]>();
  for (const child of rules.children) {
    const name = child.tree.name.replace('[x]', '');
    const element = type.elements.get(name) ?? type.properties.get(name)?.element;
    if (element) byElement.set(element, [...(byElement.get(element) ?? []), child]);
    else if (name === 'value' && type.kind === 'primitive') steps.push(...primitiveValueSteps(child, type));
    else if (child.min > 0 && (rules.tree.element.type?.length ?? 0) < 2) steps.push(unknownElementStep(child));
  }
  const plan: ProfilePlan = {
    isTypeAllowed: rules.allowsTypeOf(sample),
    children: byElement.size > 0 ? Array.from(type.elements.values(), (element) => byElement.get(element)) : [],
    demanded: [],
    steps,
  };
  for (const [element, all] of byElement) {
    const { min = 0 } = element.definition;
    if (all.some((child) => child.min > min || hasRequiredSlice(child))) plan.demanded.push(element);
  }
  return plan;
}

function hasRequiredSlice({ slices }: ElementRules): boolean {
  return slices.some((slice) => slice.min > 0 || hasRequiredSlice(slice));
}

/** The profiles of which the node must meet one, unless its element in the base type already demands the same. */
function profilesFor(
  rules: ElementRules,
  sample: InstanceNode,
  own: ElementDefinition | undefined,
  compiler: Compiler,
): TypeProfile[] {
  const referenced = referencedElement(rules, compiler);
  if (referenced) return [referenced];
  const profiles = typeProfilesOf(rules.element, sample);
  return own && JSON.stringify(typeProfilesOf(own, sample)) === JSON.stringify(profiles) ? [] : profiles;
}

/**
 * ElementDefinition.contentReference means the unconstrained element, unless it or its extension names a slice or a
 * profile's element.
 */
function referencedElement(
  { element, tree, profile }: ElementRules,
  { definitions }: Compiler,
): TypeProfile | undefined {
  const { contentReference } = tree.element;
  const profiled = canonicalIn(findExtension(element, 'contentReferenceProfile'));
  if (contentReference === undefined || (profiled ?? element.contentReference) === undefined) return undefined;
  const [url, elementId] = (profiled ?? contentReference).split('#');
  if (elementId === undefined || (!profiled && tree.children.length > 0)) return undefined;
  if (!url) return profiled || elementId.includes(':') ? { canonical: profile, elementId } : undefined;
  const located = definitions.find(url, 'StructureDefinition');
  return located?.entry.derivation === 'constraint' ? { canonical: url, elementId } : undefined;
}
