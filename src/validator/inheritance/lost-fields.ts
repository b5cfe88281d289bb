import { CORE_STRUCTURE, parseCanonical } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { choiceValue, fhirTypeOf, maxOf } from '../../fhir/element.js';
import { textsOf } from '../../fhir/loose-json.js';
import {
  asJson,
  type ElementDefinition,
  type ElementDefinitionBinding,
  type ElementDefinitionConstraint,
  type ElementDefinitionType,
} from '../../fhir/types.js';
import { correctedBinding } from '../../snapshot/errata.js';
import { valueIncludes } from '../../fhir/pattern.js';
import { termsOf, type BindingTerm } from '../rules/terminology/binding-terms.js';
import { derivesFrom } from './base-profile.js';

/** The demands that count as kept only if the derived element has the very same value. */
const COMPARED_WHOLE = /^(fixed[A-Z]|minValue|maxValue|maxLength|mustHaveValue|valueAlternatives)/;

/**
 * The fields of an ancestor's element whose demands the derived profile's element does not provably repeat, or
 * undefined if it repeats them all. The element's children and slices are not looked at.
 */
export function lostFields(
  ancestor: ElementDefinition,
  derived: ElementDefinition,
  definitions: Definitions,
): Partial<ElementDefinition> | undefined {
  const fields: Partial<ElementDefinition> = {
    min: (ancestor.min ?? 0) > (derived.min ?? 0) ? ancestor.min : undefined,
    max: maxOf(ancestor.max) < maxOf(derived.max) ? ancestor.max : undefined,
    type: lostTypes(ancestor, derived, definitions),
    binding: lostBinding(correctedBinding(ancestor), correctedBinding(derived)),
    constraint: notAmong(ancestor.constraint, derived.constraint, isAsStrict),
    // Several limits, such as `regex` and `minLength`, are stated as extensions.
    extension: notAmong(ancestor.extension, derived.extension, isSame),
    contentReference: referenceOf(ancestor) === referenceOf(derived) ? undefined : ancestor.contentReference,
  };
  const lost = Object.entries<unknown>(fields).filter(([, value]) => value !== undefined);
  for (const [key, value] of Object.entries(ancestor)) {
    if (COMPARED_WHOLE.test(key) && !isSame(value, asJson(derived)[key])) lost.push([key, value]);
  }
  const pattern = choiceValue(ancestor, 'pattern');
  const narrowed = pattern && (choiceValue(derived, 'fixed') ?? choiceValue(derived, 'pattern'));
  if (pattern && !valueIncludes(narrowed?.value, pattern.value)) lost.push([pattern.key, pattern.value]);
  return lost.length > 0 ? Object.fromEntries(lost) : undefined;
}

function isSame(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

function notAmong<T>(wanted: T[] = [], kept: T[] = [], keeps: (kept: T, wanted: T) => boolean): T[] | undefined {
  const lost = wanted.filter((one) => !kept.some((other) => keeps(other, one)));
  return lost.length > 0 ? lost : undefined;
}

function isAsStrict(kept: ElementDefinitionConstraint, wanted: ElementDefinitionConstraint): boolean {
  return kept.expression === wanted.expression && (kept.severity === 'error' || wanted.severity !== 'error');
}

/** Snapshots write a reference into the base type either as `#Path` or with the type's URL before it. */
function referenceOf({ contentReference }: ElementDefinition): string | undefined {
  return contentReference?.startsWith(CORE_STRUCTURE) ? contentReference.replace(/^[^#]*/, '') : contentReference;
}

/** Every type of the ancestor, each with only what the derived element lost of it. */
function lostTypes(
  { type: wanted = [] }: ElementDefinition,
  { type: kept = [] }: ElementDefinition,
  definitions: Definitions,
): ElementDefinitionType[] | undefined {
  if (wanted.length === 0 || isSame(wanted, kept)) return undefined;
  const codes = wanted.map(fhirTypeOf);
  if (kept.length === 0 || kept.some((entry) => !codes.includes(fhirTypeOf(entry)))) return wanted;
  const implies = (canonical: string, other: string): boolean => derivesFrom(canonical, other, definitions);
  const isKept = (entry: ElementDefinitionType, narrowed: ElementDefinitionType): boolean =>
    isNarrowed(entry.profile, narrowed.profile, implies) &&
    isNarrowed(entry.targetProfile, narrowed.targetProfile, implies) &&
    isNarrowed(entry.aggregation, narrowed.aggregation, Object.is) &&
    (['versioning', '_profile', 'extension'] as const).every(
      (field) => entry[field] === undefined || isSame(entry[field], narrowed[field]),
    );
  const lost = wanted.filter((entry) =>
    kept.some((narrowed) => fhirTypeOf(narrowed) === fhirTypeOf(entry) && !isKept(entry, narrowed)),
  );
  return lost.length > 0 ? wanted.map((entry) => (lost.includes(entry) ? entry : bareType(entry))) : undefined;
}

export function bareType(entry: ElementDefinitionType): ElementDefinitionType {
  return { code: fhirTypeOf(entry) };
}

/** For lists of alternatives, where an empty list allows anything. */
function isNarrowed(wanted: unknown, kept: unknown, implies: (kept: string, wanted: string) => boolean): boolean {
  const [allowed, chosen] = [textsOf(wanted), textsOf(kept)];
  if (allowed.length === 0) return true;
  return chosen.length > 0 && chosen.every((one) => allowed.includes(one) || allowed.some((to) => implies(one, to)));
}

/** A derived profile may replace an extensible or preferred value set, but not a required or maximum one. */
function lostBinding(
  wanted: ElementDefinitionBinding | undefined,
  kept: ElementDefinitionBinding | undefined,
): ElementDefinitionBinding | undefined {
  if (!wanted || !kept) return wanted;
  const limits = limitingTerms(kept);
  const demanded = limitingTerms(wanted);
  // Text without a code fails a maximum only where the binding is extensible.
  const wasWeakened = wanted.strength === 'extensible' && !['extensible', 'required'].includes(kept.strength);
  if (demanded.every((term) => !wasWeakened && limits.some((other) => isSameLimit(term, other)))) return undefined;
  return wanted.strength === 'required' ? wanted : { ...wanted, valueSet: undefined };
}

function limitingTerms(binding: ElementDefinitionBinding): BindingTerm[] {
  return termsOf(binding).filter(({ strength }) => strength === 'required' || strength === 'maximum');
}

function isSameLimit(wanted: BindingTerm, kept: BindingTerm): boolean {
  const [a, b] = [parseCanonical(wanted.valueSet), parseCanonical(kept.valueSet)];
  if (a.url !== b.url || (a.version !== undefined && a.version !== b.version)) return false;
  const isAsStrong = kept.strength === 'required' || wanted.strength === 'maximum';
  return isAsStrong && wanted.any === kept.any && isSame(wanted.usage, kept.usage);
}
