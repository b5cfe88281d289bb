import type { ElementDefinition, ElementDefinitionBinding } from '../fhir/types.js';

/**
 * R4's vital signs profile allows only a few units in any component, which rules out the specification's own examples,
 * such as an oxygen flow. Later releases made the binding extensible, and HL7's tools read it so in R4 too.
 */
export function correctedBinding({
  path,
  sliceName,
  binding,
}: ElementDefinition): ElementDefinitionBinding | undefined {
  const isErratum =
    path === 'Observation.component.value[x]' &&
    !sliceName &&
    String(binding?.valueSet).includes('/ValueSet/ucum-vitals-common');
  return binding && isErratum ? { ...binding, strength: 'extensible' } : binding;
}
