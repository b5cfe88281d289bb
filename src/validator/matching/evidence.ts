// Measures how well a resource's identifying elements, such as `code`, fit a candidate profile. It does not validate.
import type { InstanceNode } from '../../fhir/instance-node.js';
import { isMember } from '../../terminology/membership.js';
import type { Terminology } from '../../terminology/terminology.js';
import type { Candidate } from './candidates.js';
import { valuesIn, type Trait } from './identity.js';

/** The strength of the evidence for a candidate, weakest first. */
export const FIT = {
  /** The resource's code or category differs from the one that the profile requires. */
  contradicted: 0,
  /** The resource lacks the element that the profile is identified by. */
  silent: 1,
  /** The profile is for any resource of the type. */
  type: 2,
  /** The resource has a category that the profile only allows, or that it shares with unrelated profiles. */
  hint: 3,
  category: 4,
  /** The resource has one of the few codes that the profile's value set lists. */
  listedCode: 5,
  fixedCode: 6,
} as const;

export interface Evidence {
  candidate: Candidate;
  fit: number;
  /** The traits that the resource has. */
  met: Trait[];
  /** The required traits that the resource lacks. */
  missed: Trait[];
  /** A required trait whose value set is unavailable, so the profile may or may not be meant. */
  undecided?: Trait;
}

type Outcome = 'met' | 'differs' | 'absent' | 'unknown';

/** Tests one resource against traits, reading each of its elements only once for all the candidates. */
export class Identity {
  /** The required traits whose value sets were unavailable. */
  readonly unknown: Trait[] = [];
  private readonly values = new Map<string, string[]>();

  constructor(
    readonly resource: InstanceNode,
    private readonly terminology: Terminology,
  ) {}

  valuesOf(element: string): string[] {
    let values = this.values.get(element);
    if (!values)
      this.values.set(element, (values = this.resource.all(element).flatMap(({ value }) => valuesIn(value, element))));
    return values;
  }

  test(trait: Trait): Outcome {
    const { element, role, value, valueSet, isDemanded } = trait;
    const values = this.valuesOf(element);
    // A `code` with only text counts as a different code, not as a missing one: the sender had no code for it.
    if (values.length === 0) return role === 'defining' && this.resource.child(element) ? 'differs' : 'absent';
    if (valueSet === undefined) return values.includes(value ?? '') ? 'met' : 'differs';
    const answers = this.resource.all(element).map((node) => isMember(node, valueSet, this.terminology));
    if (answers.includes(true)) return 'met';
    if (!answers.includes(undefined)) return 'differs';
    if (isDemanded) this.unknown.push(trait);
    return 'unknown';
  }
}

export function weigh(candidate: Candidate, identity: Identity, candidates: readonly Candidate[]): Evidence {
  const evidence: Evidence = { candidate, fit: FIT.contradicted, met: [], missed: [] };
  // Most candidates fix another code, and are ruled out without reading their value sets.
  const fixedCodes = candidate.traits.filter((trait) => isFixedCode(trait) && trait.isDemanded);
  if (fixedCodes.length > 0 && fixedCodes.every((trait) => identity.test(trait) === 'differs'))
    return { ...evidence, missed: fixedCodes };

  const outcomes = new Map(candidate.traits.map((trait) => [trait, identity.test(trait)]));
  for (const [trait, outcome] of outcomes) {
    if (outcome === 'met') evidence.met.push(trait);
    else if (!trait.isDemanded || trait.role === 'other') continue;
    else if (outcome === 'unknown') evidence.undecided ??= trait;
    else evidence.missed.push(trait);
  }
  evidence.fit = fitOf(evidence, outcomes, candidates);
  if (evidence.fit >= FIT.listedCode) evidence.undecided = undefined;
  return evidence;
}

function fitOf(
  { candidate, met, missed }: Evidence,
  outcomes: Map<Trait, Outcome>,
  candidates: readonly Candidate[],
): number {
  // The right code outweighs a wrong category, which is then reported as an error.
  if (met.some(isFixedCode)) return FIT.fixedCode;
  if (met.some(({ isEnumerated, isDemanded }) => isEnumerated && (isDemanded || missed.length === 0)))
    return FIT.listedCode;
  const unmet = missed.filter(
    (trait) => !met.some(({ element, isDemanded }) => isDemanded && element === trait.element),
  );
  if (unmet.some((trait) => outcomes.get(trait) === 'differs')) return FIT.contradicted;
  if (unmet.length > 0) return FIT.silent;
  const identifying = met.filter(({ role }) => role !== 'other');
  if (identifying.some((trait) => trait.isDemanded && !isShared(trait, candidate, candidates))) return FIT.category;
  const hasOtherCode = [...outcomes].some(([{ role }, outcome]) => role === 'defining' && outcome === 'differs');
  return identifying.length > 0 && !hasOtherCode ? FIT.hint : FIT.type;
}

export function isFixedCode({ role, value }: Trait): boolean {
  return role === 'defining' && value !== undefined;
}

/**
 * Whether unrelated profiles have the same trait, such as the category `social-history`, so that it does not identify
 * this candidate. It does if some of them derive from the candidate, which is then the category's general profile.
 */
function isShared({ element, value }: Trait, candidate: Candidate, candidates: readonly Candidate[]): boolean {
  if (value === undefined) return false;
  const sharers = candidates.filter(
    (other) => other !== candidate && other.traits.some((trait) => trait.element === element && trait.value === value),
  );
  if (sharers.some(({ ancestors }) => ancestors.includes(candidate.url))) return false;
  return sharers.some(({ url }) => !candidate.ancestors.includes(url));
}
