import { typeUrl } from '../fhir/canonical.js';
import { choiceValue, fhirTypeOf, upperFirst } from '../fhir/element.js';
import { closest } from '../fhir/suggest.js';
import { asJson, type ElementDefinition, type ElementDefinitionType, type StructureDefinition } from '../fhir/types.js';
import { quoted, type Generation, type DifferentialPlace } from './generation.js';
import { extensionTexts, impliesOneOf, isOfType, lineage } from './lineage.js';
import { typeCodes } from './node.js';
import { profiledElementId } from './type-profile.js';

/**
 * A stated type with all that the base demands of it, or undefined if the base does not allow it. A profile may drop
 * types, make an abstract one concrete, and narrow profiles and targets (elementdefinition.html#typesx).
 */
export function narrowedType(
  base: ElementDefinition,
  stated: ElementDefinitionType,
  place: DifferentialPlace,
  generation: Generation,
): ElementDefinitionType | undefined {
  // The value of a primitive has no code in STU3, and in R4 one that differs from its base's.
  const isPrimitiveValue = generation.specialises && generation.structure.kind === 'primitive-type';
  if ((stated.code as string | undefined) === undefined || isPrimitiveValue) return stated;
  const inherited = base.type?.length ? inheritedType(base, stated, place, generation) : stated;
  if (!inherited) {
    generation.skip(place, 'type', typeNotAllowed(fhirTypeOf(stated), base));
    return undefined;
  }
  if (
    base.contentReference !== undefined &&
    !['BackboneElement', 'Element'].includes(stated.code) &&
    generation.structure.kind !== 'logical'
  ) {
    generation.tolerate(
      place,
      'type',
      `It has the content of \`${base.contentReference}\`, so it cannot be a \`${stated.code}\`.`,
    );
  }
  checkProfileTypes(stated, place, generation);
  if (inherited === stated) return stated;
  if (!generation.specialises) checkTargets(inherited, stated, place, generation);
  if (!isProfiledByCore(base, inherited, generation)) checkProfiles(inherited, stated, place, generation);
  return withInheritedDemands(inherited, withNarrowedReference(inherited, stated, place, generation), generation);
}

/** What a restated type leaves unsaid stays as the base has it. */
function withInheritedDemands(
  inherited: ElementDefinitionType,
  stated: ElementDefinitionType,
  { find }: Generation,
): ElementDefinitionType {
  const type = { ...stated };
  for (const key of ['profile', 'targetProfile', 'aggregation', 'versioning']) {
    if (asJson(stated)[key] !== undefined) continue;
    for (const field of [key, `_${key}`]) if (field in inherited) asJson(type)[field] = asJson(inherited)[field];
  }
  if (stated.profile || inherited.code === stated.code) return type;
  // Of the profiles that an abstract type had, only some are for the concrete type.
  const fitting = inherited.profile?.filter((url) => url && find(url)?.type === stated.code);
  if (!fitting?.length) return type;
  const { _profile, ...rest } = type;
  return { ...rest, profile: fitting };
}

/** `bundled` is a kind of `referenced`, and `either` allows both kinds of versioning. */
function withNarrowedReference(
  inherited: ElementDefinitionType,
  stated: ElementDefinitionType,
  place: DifferentialPlace,
  generation: Generation,
): ElementDefinitionType {
  const type = { ...stated };
  const modes = inherited.aggregation ?? [];
  const added = stated.aggregation?.filter(
    (mode) => !modes.includes(mode) && !(mode === 'bundled' && modes.includes('referenced')),
  );
  if (modes.length > 0 && added?.length) {
    generation.tolerate(place, 'type', `The base allows the aggregation ${quoted(modes)}, but not ${quoted(added)}.`);
    delete type.aggregation;
  }
  const { versioning = 'either' } = inherited;
  if (versioning !== 'either' && (stated.versioning ?? versioning) !== versioning) {
    const reason = `The base's \`versioning\` is \`${versioning}\`, so it cannot be \`${stated.versioning}\`.`;
    generation.tolerate(place, 'type', reason);
    delete type.versioning;
  }
  return type;
}

/** Guides commonly put their own Quantity profile where FHIR has SimpleQuantity. FHIR's rule still applies. */
function isProfiledByCore(base: ElementDefinition, type: ElementDefinitionType, { find }: Generation): boolean {
  const path = base.base?.path;
  if (!path || !type.profile) return false;
  const elements = find(typeUrl(path.split('.', 1)[0] ?? ''))?.snapshot?.element;
  const own = elements?.find((element) => element.path === path)?.type?.find(({ code }) => code === type.code);
  return own?.profile?.join() === type.profile.join();
}

function checkProfiles(
  inherited: ElementDefinitionType,
  stated: ElementDefinitionType,
  place: DifferentialPlace,
  generation: Generation,
): void {
  const allowed = inherited.profile?.filter(Boolean) ?? [];
  if (allowed.length === 0) return;
  for (const profile of stated.profile ?? []) {
    if (!profile) continue;
    // The specification asks only that the rules be kept, which a profile may claim without deriving from the other.
    const claims = lineage(generation.find(profile), generation.find).flatMap((structure) =>
      extensionTexts(structure, 'structuredefinition-compliesWithProfile'),
    );
    if ([profile, ...claims].some((url) => impliesOneOf(url, allowed, generation.find) !== false)) continue;
    const reason = `The profile \`${profile}\` does not derive from any that the base demands: ${quoted(allowed)}. Base it on one of those.`;
    generation.tolerate(place, 'type', reason);
  }
}

/** Each profile must be one of the type that it is given for. */
function checkProfileTypes(stated: ElementDefinitionType, place: DifferentialPlace, generation: Generation): void {
  stated.profile?.forEach((canonical, position) => {
    const profile = canonical && generation.find(canonical);
    if (!profile) return;
    const [code, elementId] = [fhirTypeOf(stated), profiledElementId(stated, position)];
    if (elementId !== undefined) {
      const fault = profiledElementFault(profile, elementId, code, generation);
      if (fault) generation.note(place, 'type', fault);
      return;
    }
    if (isOfType(profile, code, generation.find)) return;
    const reason = `The profile \`${canonical}\` is for \`${profile.type}\`, but it is given for the type \`${code}\`. Change the type or the profile.`;
    generation.note(place, 'type-profile', reason);
  });
}

function profiledElementFault(
  profile: StructureDefinition,
  elementId: string,
  code: string,
  generation: Generation,
): string | undefined {
  const elements = generation.finishedSnapshot(profile);
  if (!elements) return undefined;
  const element = elements.find(({ id }) => id === elementId);
  const subject = `Its type is the element \`${elementId}\` of \`${profile.url}\``;
  if (!element) {
    const ids = elements.flatMap(({ id }) => id ?? []);
    const meant = closest(elementId, ids);
    return `${subject}, which has no such element.${meant ? ` Did you mean \`${meant}\`?` : ''}`;
  }
  const codes = typeCodes(element);
  if (codes.length === 0 || codes.includes(code)) return undefined;
  return `${subject}, which is of type ${quoted(codes)}, not \`${code}\`.`;
}

export function typeNotAllowed(code: string, base: ElementDefinition): string {
  const allowed = typeCodes(base);
  const meant = closest(code, allowed);
  const remedy = meant ? `Did you mean \`${meant}\`?` : 'A profile can only remove types.';
  return `The type \`${code}\` is not allowed here: the base allows ${quoted(allowed)}. ${remedy}`;
}

/** Why each of an element's fixed, pattern and default values that is of none of its types is wrong. */
export function valueTypeFaults(element: ElementDefinition, codes: string[]): string[] {
  return ['fixed', 'pattern', 'defaultValue'].flatMap((prefix) => {
    const value = choiceValue(element, prefix);
    if (!value || codes.length === 0 || codes.some((code) => upperFirst(code) === value.suffix)) return [];
    // The releases disagree on whether ids are of type `id` or `string`.
    if (element.path.endsWith('.id') && ['Id', 'String'].includes(value.suffix)) return [];
    const keys = codes.map((code) => prefix + upperFirst(code));
    return `\`${value.key}\` does not fit, because the element's type is ${quoted(codes)}. Use ${keys.length > 1 ? 'one of ' : ''}${quoted(keys)}.`;
  });
}

/** The base's type that a stated one narrows; the stated one itself if that cannot be told; undefined if there is none. */
function inheritedType(
  base: ElementDefinition,
  stated: ElementDefinitionType,
  place: DifferentialPlace,
  generation: Generation,
): ElementDefinitionType | undefined {
  const code = fhirTypeOf(stated);
  const allowed = base.type ?? [];
  const same = allowed.find((type) => type.code === stated.code || fhirTypeOf(type) === code || type.code === '*');
  if (same || (base.path.endsWith('.id') && ['id', 'string'].includes(code))) return same ?? stated;

  const structure = generation.find(typeUrl(code));
  // A type named by its URL may be in a dependency that is missing.
  if (!structure && code.includes(':')) return stated;
  const general = structure && allowed.find((type) => isOfType(structure, fhirTypeOf(type), generation.find));
  if (!general) return undefined;
  const parent = generation.find(typeUrl(fhirTypeOf(general)));
  const isStu3Subtype = generation.definitions.release === 'STU3' && structure.derivation === 'constraint';
  if (parent && !parent.abstract && parent.kind !== 'logical' && !isStu3Subtype) {
    const reason = `The type \`${code}\` cannot stand in for \`${general.code}\`: only an abstract type can be replaced by one that derives from it.`;
    generation.note(place, 'type', reason);
  }
  return general;
}

function checkTargets(
  inherited: ElementDefinitionType,
  stated: ElementDefinitionType,
  place: DifferentialPlace,
  generation: Generation,
): void {
  const allowed = inherited.targetProfile?.filter(Boolean) ?? [];
  if (allowed.length === 0) return;
  for (const target of stated.targetProfile ?? []) {
    if (!target || impliesOneOf(target, allowed, generation.find) !== false) continue;
    const reason = `The target \`${target}\` does not derive from any that the base allows: ${quoted(allowed)}. Base it on one of those, or remove it.`;
    generation.note(place, 'type', reason);
  }
}
