import { withoutVersion } from '../fhir/canonical.js';
import { fhirTypeOf, findExtension } from '../fhir/element.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { TypeInfo } from '../fhir/type-model.js';
import type { ElementDefinition, ElementDefinitionBinding, ElementDefinitionType } from '../fhir/types.js';
import { correctedBinding } from '../snapshot/errata.js';
import type { Compiler } from './compiler.js';
import { invariantStep } from './invariant-step.js';
import type { RuleSource } from '../issues/issue.js';
import { isOfKind } from './resource-kinds.js';
import { fixedValueStep } from './rules/profiles/fixed-values.js';
import { narrativeControlCheck } from './rules/narrative/index.js';
import { targetStep } from './rules/references/targets.js';
import { bindingCheck, fixedCodeStep } from './rules/terminology/index.js';
import { valueLimitSteps } from './rules/profiles/value-limits.js';
import { valueRangeSteps } from './rules/profiles/value-ranges.js';
import type { Step } from './run.js';

/** An element of a base type or a profile, with what messages need in order to cite it. */
export interface StatedRule {
  element: ElementDefinition;
  source: RuleSource;
  /** Who says so, ready for a sentence: "FHIR R4", "the profile `USCorePatient`". */
  owner: string;
}

/** A profile that an element's type names; with `elementId`, one element of that profile. */
export interface TypeProfile {
  canonical: string;
  elementId?: string;
}

const VALUE_FIELDS = /(^|,)(fixed|pattern|minValue|maxValue|maxLength|mustHaveValue|valueAlternatives|extension)/;
/** The types that `eld-11` lets an element bind, with their subtypes. */
const BINDABLE = ['string', 'uri', 'Coding', 'CodeableConcept', 'Quantity', 'CodeableReference'];

/** The elements that a binding's check reads. */
export const CODED_ELEMENTS: ReadonlySet<string> = new Set(['concept', 'coding', 'system', 'code']);

/** An element of a base type, as a rule that messages can cite. */
export function ownRule({ structure }: TypeInfo, element: ElementDefinition, { definitions }: Compiler): StatedRule {
  return {
    element,
    source: { profile: structure.url, elementId: element.id ?? element.path },
    owner: structure.kind === 'logical' ? `the model \`${structure.name}\`` : `FHIR ${definitions.release}`,
  };
}

/**
 * The checks that an element states for nodes of the same type and place as `sample`. `covered` lists the base type's
 * elements whose checks run on those nodes anyway; what only repeats them is left out.
 */
export function elementSteps(
  rule: StatedRule,
  sample: InstanceNode,
  covered: readonly ElementDefinition[],
  compiler: Compiler,
): Step[] {
  const { element, source } = rule;
  return [
    ...(statesValueRules(element) ? valueSteps(rule, sample.type) : []),
    targetStep(rule, sample, covered, compiler),
    bindingStep(rule, sample.type, covered, compiler),
    sample.type.name === 'Narrative' ? narrativeControlCheck(element, source) : undefined,
    invariantStep(rule, sample.type, covered, compiler.definitions),
  ].filter((step) => step !== undefined);
}

function valueSteps(rule: StatedRule, type: TypeInfo): (Step | undefined)[] {
  return [
    fixedValueStep(rule),
    fixedCodeStep(rule.element),
    ...valueLimitSteps(rule, type),
    ...valueRangeSteps(rule, type),
  ];
}

/** Most elements have none of the fields that `valueSteps` reads, and this is a quicker way to learn that. */
function statesValueRules(element: ElementDefinition): boolean {
  return VALUE_FIELDS.test(Object.keys(element).join()) || (element.type?.some(({ extension }) => extension) ?? false);
}

/** The entries of `element.type` that cover the node's type. */
export function typeEntriesFor({ type: entries = [] }: ElementDefinition, node: InstanceNode): ElementDefinitionType[] {
  if (node.type.kind === 'resource') return entries.filter((entry) => isOfKind(node.type, fhirTypeOf(entry)));
  const { property } = node;
  return property?.element.isChoice ? entries.filter((entry) => fhirTypeOf(entry) === property.typeCode) : entries;
}

/** The profiles of which the node must meet one; none if the element takes its type as it is. */
export function typeProfilesOf(element: ElementDefinition, node: InstanceNode): TypeProfile[] {
  const lists = typeEntriesFor(element, node).map(profilesOfEntry);
  return lists.some((list) => list.length === 0) ? [] : lists.flat();
}

export function profilesOfEntry({ profile = [], _profile }: ElementDefinitionType): TypeProfile[] {
  return profile.flatMap((canonical, index) => {
    if (typeof canonical !== 'string') return [];
    const elementId = findExtension(_profile?.[index] ?? undefined, 'elementdefinition-profile-element')?.valueString;
    return elementId === undefined ? { canonical } : { canonical, elementId };
  });
}

/** ElementDefinition.binding. */
function bindingStep(
  rule: StatedRule,
  type: TypeInfo,
  covered: readonly ElementDefinition[],
  { definitions }: Compiler,
): Step | undefined {
  const binding = correctedBinding(rule.element);
  if (!binding || !BINDABLE.some((name) => type.isA(name))) return undefined;
  const inherited = covered.flatMap((element) => element.binding ?? []);
  // A version counts only where the user has supplied it. Otherwise the bundled value set stands in for every version.
  const pinsAnother = (other: ElementDefinitionBinding): boolean =>
    other.valueSet !== binding.valueSet &&
    definitions.find(String(binding.valueSet), 'ValueSet')?.source.origin !== 'bundled' &&
    String(binding.valueSet).includes('|');
  if (inherited.some((other) => bindingTerms(other) === bindingTerms(binding) && !pinsAnother(other))) return undefined;
  const check = bindingCheck(binding, rule.source);
  const isRebound = inherited.length > 0 && ['required', 'extensible'].includes(binding.strength);
  if (!check || (!isRebound && type.kind === 'primitive')) return check;
  return (node, run) => {
    if (isRebound) run.markRebound(node);
    run.checkReading(CODED_ELEMENTS, check, node);
  };
}

/** Equal for two bindings that demand the same. */
function bindingTerms({ strength, valueSet = '', additional, extension = [] }: ElementDefinitionBinding): string {
  const limits = extension.filter(({ url }) => /maxValueSet|additional/.test(url));
  return JSON.stringify([strength, withoutVersion(String(valueSet)), additional, limits]);
}
