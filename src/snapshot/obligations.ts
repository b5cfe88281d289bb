import type { ElementDefinition, StructureDefinition } from '../fhir/types.js';
import type { Generation } from './generation.js';
import { extensionsNamed, extensionTexts } from './lineage.js';
import { union } from './merge-element.js';

/** An obligation profile may suggest value sets, but not add to what makes an instance valid. */
export const CONFORMANCE_PURPOSES = ['maximum', 'required', 'extensible'];

export function isObligationProfile(structure: StructureDefinition): boolean {
  return extensionsNamed(structure, 'obligation-profile').some(({ valueBoolean }) => valueBoolean === true);
}

/** Adds what the obligation profiles named by `inherit-obligations` say: obligations, must-support and bindings. */
export function withInheritedObligations(elements: ElementDefinition[], generation: Generation): ElementDefinition[] {
  const { structure } = generation;
  return extensionTexts(structure, 'inherit-obligations').reduce((result, canonical) => {
    const profile = generation.definitions.structure(canonical);
    if (!profile || !isObligationProfile(profile) || profile.baseDefinition !== structure.baseDefinition) return result;
    const byId = new Map(generation.snapshotOf(profile)?.snapshot?.element.map((element) => [element.id, element]));
    return result.map((element) => withObligations(element, byId.get(element.id)));
  }, elements);
}

function withObligations(own: ElementDefinition, other: ElementDefinition | undefined): ElementDefinition {
  const element = { ...own };
  const obligations = extensionsNamed(other, 'obligation');
  if (obligations.length > 0) element.extension = union(own.extension ?? [], obligations);
  if (other?.mustSupport) element.mustSupport = true;
  const additional = other?.binding?.additional?.filter(({ purpose }) => !CONFORMANCE_PURPOSES.includes(purpose));
  if (own.binding && additional?.length) {
    element.binding = { ...own.binding, additional: union(own.binding.additional ?? [], additional) };
  }
  return element;
}
