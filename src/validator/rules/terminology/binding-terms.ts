import type { ElementDefinitionBindingAdditional, UsageContext } from 'fhir/r5.js';
import { canonicalIn, findExtension } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { listed, textOf } from '../../../fhir/loose-json.js';
import type { ElementDefinitionBinding, Extension } from '../../../fhir/types.js';
import { codedParts, codeOf } from '../../../terminology/membership.js';

export type Strength = 'required' | 'maximum' | 'extensible' | 'preferred';

/** One value set of a binding, with how strictly it applies (ElementDefinition.binding and binding.additional). */
export interface BindingTerm {
  strength: Strength;
  valueSet: string;
  /** If there are any, the term applies only in one of these contexts of use. */
  usage: readonly UsageContext[];
  /** One of the element's repeats is enough to meet it. */
  any: boolean;
}

/** Only new records must meet a `current` binding. An instance does not say whether it is new, so it gets a warning. */
const STRENGTHS = new Map<string | undefined, Strength>([
  ['required', 'required'],
  ['maximum', 'maximum'],
  ['extensible', 'extensible'],
  ['current', 'extensible'],
  ['preferred', 'preferred'],
]);

/** How R4 guides write R5's `binding.additional`. */
const ADDITIONAL = /\/(additional-binding|extension-ElementDefinition\.binding\.additional)$/;

/** The binding's own value set, its `maxValueSet` and its additional bindings, without those that only inform. */
export function termsOf(binding: ElementDefinitionBinding): BindingTerm[] {
  const extensions = listed(binding.extension).filter(({ url }) => ADDITIONAL.test(url));
  const stated: Partial<Omit<ElementDefinitionBindingAdditional, 'purpose'> & { purpose: string }>[] = [
    { purpose: 'maximum', valueSet: canonicalIn(findExtension(binding, 'elementdefinition-maxValueSet')) },
    { purpose: binding.strength, valueSet: binding.valueSet },
    ...listed(binding.additional),
    ...extensions.map((extension) => {
      const parts = (name: string): Extension[] => listed(extension.extension).filter(({ url }) => url === name);
      return {
        purpose: parts('purpose')[0]?.valueCode,
        valueSet: canonicalIn(parts('valueSet')[0]),
        usage: parts('usage').flatMap(({ valueUsageContext }) => valueUsageContext ?? []),
        any: parts('any')[0]?.valueBoolean,
      };
    }),
  ];
  return stated.flatMap(({ purpose, valueSet, usage, any }) => {
    const strength = STRENGTHS.get(purpose);
    return strength && typeof valueSet === 'string'
      ? { strength, valueSet, usage: listed(usage), any: any === true }
      : [];
  });
}

/**
 * A usage whose code is an element's path holds when that element has the usage's concept. Any other, such as a
 * jurisdiction, is about where the instance is used, which gives undefined.
 */
export function usageHolds(usage: UsageContext, node: InstanceNode): boolean | undefined {
  const { resource } = node;
  const [type, ...steps] = (textOf(usage.code?.code) ?? '').split('.');
  const wanted = listed(usage.valueCodeableConcept?.coding);
  if (type !== resource.type.name || wanted.length === 0) return undefined;
  const elements = steps.reduce<readonly InstanceNode[]>(
    (nodes, step) => nodes.flatMap((at) => at.all(step.replace(/(\[x\])?(:.*)?$/, ''))),
    [resource],
  );
  const codes = elements.flatMap(codedParts).flatMap((part) => codeOf(part) ?? []);
  return codes.some(({ system, code }) =>
    wanted.some((one) => one.code === code && (system ?? one.system) === one.system),
  );
}
