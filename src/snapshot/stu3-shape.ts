import { asJson, type ElementDefinition, type ElementDefinitionType, type JsonObject } from '../fhir/types.js';

/** Fields that came with later releases, which a definition from a shared pack may bring in. */
const LATER_FIELDS = ['isModifierReason', 'sliceIsConstraining', 'mustHaveValue', 'valueAlternatives'];

/** The reverse of `upgradeStu3`, for one element of a generated snapshot. */
export function asStu3Element(element: ElementDefinition): ElementDefinition {
  const result = { ...asJson(element) };
  for (const field of LATER_FIELDS) delete result[field];
  if (element.type) result.type = element.type.flatMap(splitType);
  if (element.binding?.valueSet !== undefined) {
    const { valueSet, additional, ...binding } = element.binding;
    // A reference is for a ValueSet resource; anything else, such as the address of an RFC, is a URI.
    const target = valueSet.includes('ValueSet/')
      ? { valueSetReference: { reference: valueSet } }
      : { valueSetUri: valueSet };
    result.binding = { ...asJson(binding), ...target };
  }
  return result as unknown as ElementDefinition;
}

/** STU3 repeats a type for each of its profiles and targets. */
function splitType({ profile, targetProfile, ...type }: ElementDefinitionType): JsonObject[] {
  return (profile ?? [undefined]).flatMap((oneProfile) =>
    (targetProfile ?? [undefined]).map((target) => ({
      ...asJson(type),
      ...(oneProfile && { profile: oneProfile }),
      ...(target && { targetProfile: target }),
    })),
  );
}
