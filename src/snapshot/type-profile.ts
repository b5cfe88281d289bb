import { fhirTypeOf, maxOf } from '../fhir/element.js';
import type { ElementDefinition, ElementDefinitionType, StructureDefinition } from '../fhir/types.js';
import type { Generation } from './generation.js';
import { inheritedElement, originOf } from './inherited.js';
import { extensionTexts, isOfType, lineage } from './lineage.js';
import { addConstraints, mergeElement } from './merge-element.js';
import { isWellFormed } from './well-formed.js';

const GENERIC_EXTENSION_TEXT = /^(May be used to represent additional information|Optional Extension Element)/;

/** The element that `elementdefinition-profile-element` names, where a type uses one part of a profile. */
export function profiledElementId(type: ElementDefinitionType, position: number): string | undefined {
  return extensionTexts(type._profile?.[position], 'elementdefinition-profile-element')[0];
}

/** The profile that every value of an element meets: the only profile of its only type, if that profile is for the type. */
export function soleProfile({ type = [] }: ElementDefinition, generation: Generation): StructureDefinition | undefined {
  const [only] = type;
  const canonical = type.length === 1 && only?.profile?.length === 1 ? only.profile[0] : undefined;
  const profile = canonical ? generation.find(canonical) : undefined;
  if (!only || !profile) return undefined;
  const fits = profiledElementId(only, 0) !== undefined || isOfType(profile, fhirTypeOf(only), generation.find);
  return fits ? profile : undefined;
}

/** Removes the core's general text about extensions, which does not describe a particular extension. */
export function withoutGenericText(element: ElementDefinition): ElementDefinition {
  if (!GENERIC_EXTENSION_TEXT.test(element.definition ?? '')) return element;
  const { comment, requirements, alias, mapping, ...rest } = element;
  return { ...rest, short: 'Extension', definition: 'An Extension' };
}

/**
 * An element with what it gains from the root of the profile that a differential gives its type: the invariants;
 * from an extension or a resource, the description; and from an extension, the limit on repeats.
 */
export function withProfileRoot(
  element: ElementDefinition,
  stated: ElementDefinition,
  generation: Generation,
): ElementDefinition {
  const [type] = stated.type ?? [];
  const profile = soleProfile(stated, generation);
  if (!type || !profile || profiledElementId(type, 0) !== undefined) return element;
  if (element.type?.length === 1 && element.type[0]?.profile?.[0] === type.profile?.[0]) return element;

  const root = rootOf(profile, generation);
  const result = { ...element };
  if (profile.type === 'Extension' && maxOf(root.max) < maxOf(element.max)) result.max = root.max;
  // A resource's invariants speak of `%resource`, which means something else on the element that holds it.
  if (profile.kind !== 'resource' && root.constraint) result.constraint = addConstraints(element, root);
  if (profile.kind !== 'resource' && profile.type !== 'Extension') return result;

  const { comment, requirements, alias, mapping, ...bare } = result;
  const description: Partial<ElementDefinition> = {};
  for (const field of ['short', 'definition', 'comment', 'requirements', 'alias', 'mapping'] as const) {
    if (root[field] !== undefined) Object.assign(description, { [field]: root[field] });
  }
  if (root.isModifier) Object.assign(description, { isModifier: true });
  if (root.isModifierReason) description.isModifierReason = root.isModifierReason;
  return { ...bare, ...description };
}

/** An element within the cardinality that the root of its type's profile allows, unless it is prohibited. */
export function withProfileBounds(element: ElementDefinition, generation: Generation): ElementDefinition {
  const profile = element.max === '0' ? undefined : soleProfile(element, generation);
  if (!profile) return element;
  const { min, max } = rootOf(profile, generation);
  return { ...element, min: element.min || (min ?? 0), max: maxOf(max) < maxOf(element.max) ? max : element.max };
}

/** A profile's root element, made without generating its snapshot, so that profiles can refer to themselves and to one another. */
function rootOf(profile: StructureDefinition, generation: Generation): ElementDefinition {
  const ancestors = lineage(profile, generation.find);
  const known = ancestors.findIndex((at) => at !== generation.structure && at.snapshot?.element?.[0]);
  let root: ElementDefinition = { path: profile.type };
  for (const structure of ancestors.slice(0, known < 0 ? undefined : known + 1).reverse()) {
    const isKnown = structure === ancestors[known];
    const own = (isKnown ? structure.snapshot : structure.differential)?.element?.[0];
    if (!isWellFormed(own) || own.path.includes('.')) continue;
    const merged = isKnown ? own : mergeElement(root, own);
    root = withoutGenericText(inheritedElement(merged, originOf(structure, generation.definitions)));
  }
  return root;
}
