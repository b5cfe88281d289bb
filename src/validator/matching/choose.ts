// Chooses among the candidate profiles by their evidence, without validating. docs/validating.md states the rules.
import type { Candidate } from './candidates.js';
import { FIT, isFixedCode, weigh, type Evidence, type Identity } from './evidence.js';

/** Profiles that are equally likely to be the one meant. Usually there is just one. */
export interface Choice {
  options: Evidence[];
  /** The resource may be meant for none of the options, so failing them does not make it invalid. */
  isTentative?: boolean;
  /** It was chosen only because it is the guide's sole profile of the type, not because its traits fit. */
  isOnlyProfile?: boolean;
}

export interface Choices {
  /** Usually one. A resource in two categories has a choice for each. */
  choices: Choice[];
  /** Set if there is no choice although the guide has profiles of the type, one of which may have been meant. */
  isDoubtful?: boolean;
}

/** General-purpose types, whose meaning depends on their code. A guide's profiles cover only some of their uses. */
const OPEN_TYPES = new Set(
  'Observation DiagnosticReport Basic Bundle Composition MessageHeader List Task Parameters'.split(' '),
);

export function choose(identity: Identity, candidates: readonly Candidate[]): Choices {
  const all = candidates.map((candidate) => weigh(candidate, identity, candidates));
  const isOpen = OPEN_TYPES.has(identity.resource.type.name);
  const nearest = best(all, ({ candidate }) => -candidate.distance);
  const [only] = nearest;
  // A type's only profile is chosen even if the category or a bound code is wrong, so that the error is reported.
  if (!isOpen && only && all.length === 1 && !(only.fit === FIT.contradicted && only.missed.some(isFixedCode)))
    return { choices: [{ options: [only], isOnlyProfile: only.fit < FIT.type || only.undecided !== undefined }] };

  const fitting = best(
    all.filter(({ fit }) => fit >= FIT.type),
    ({ candidate }) => -candidate.distance,
  );
  if (fitting.length > 0) return { choices: chooseAmong(fitting, all) };
  const silent = nearest.filter(({ fit }) => fit === FIT.silent);
  if (silent.length > 0) return { choices: [{ options: mostGeneral(silent), isTentative: isOpen }] };
  return { choices: [], isDoubtful: !isOpen && nearest.some(({ missed }) => !missed.some(isFixedCode)) };
}

function chooseAmong(fitting: Evidence[], all: Evidence[]): Choice[] {
  const decided = fitting.filter(({ undecided }) => !undecided);
  const strongest = best(decided, ({ fit }) => fit);
  const fit = strongest[0]?.fit ?? FIT.type;
  const undecided = fit >= FIT.listedCode ? [] : fitting.filter((each) => each.undecided);
  if (undecided.length === 0) return groupByEvidence(mostSpecific(strongest)).map(breakTie);

  // A profile whose value set is missing remains an option, unless the category fits other profiles and not this one.
  const possible = fit === FIT.category ? undecided.filter((each) => each.fit >= FIT.hint) : undecided;
  const top = Math.max(...possible.map((each) => each.fit));
  const options = [...(top > fit ? [] : mostSpecific(strongest)), ...best(possible, (each) => each.fit)];
  if (top > FIT.type || decided.length > 0) {
    const general = top > fit ? strongest.filter((each) => options.some((option) => derives(option, each))) : [];
    return [{ options: [...general, ...options] }];
  }
  // There is no evidence for the guide's own profiles, so a dependency's general profile is just as likely.
  const further = all.filter((each) => each.fit >= FIT.type && !fitting.includes(each) && !each.undecided);
  const fallback = mostSpecific(best(further, (each) => each.fit));
  return [{ options: [...options, ...fallback], isTentative: fallback.length === 0 }];
}

/** Drops a profile if one that derives from it fits equally well. */
function mostSpecific(options: Evidence[]): Evidence[] {
  const fullest = best(options, ({ missed }) => -missed.length);
  const isPreferred = (child: Evidence, parent: Evidence): boolean =>
    child.candidate.isDeclared || !parent.candidate.isDeclared || child.met.length > parent.met.length;
  const rest = fullest.filter(
    (parent) => !fullest.some((child) => derives(child, parent) && isPreferred(child, parent)),
  );
  return rest.filter((child) => !rest.some((parent) => derives(child, parent)));
}

function mostGeneral(options: Evidence[]): Evidence[] {
  return options.filter((child) => !options.some((parent) => derives(child, parent)));
}

function derives(child: Evidence, parent: Evidence): boolean {
  return child.candidate.ancestors.includes(parent.candidate.url);
}

/** Groups options by the codes or categories that they require. A resource that has several gets a profile for each. */
function groupByEvidence(options: Evidence[]): Evidence[][] {
  const groups = new Map<string, Evidence[]>();
  const isExact = options.every(({ met }) => met.some(({ value, isDemanded }) => isDemanded && value !== undefined));
  for (const option of options) {
    const role = option.fit === FIT.fixedCode ? 'defining' : 'grouping';
    const key = isExact ? option.met.flatMap((trait) => (trait.role === role ? (trait.value ?? []) : [])).join() : '';
    groups.set(key, [...(groups.get(key) ?? []), option]);
  }
  return [...groups.values()];
}

function breakTie(options: Evidence[]): Choice {
  const told = best(options, ({ met }) => met.filter(({ role }) => role === 'other').length);
  return { options: best(told, ({ candidate }) => Number(candidate.isDeclared)) };
}

/** The items with the highest score. */
function best<T>(items: T[], score: (item: T) => number): T[] {
  if (items.length < 2) return items;
  const highest = Math.max(...items.map(score));
  return items.filter((item) => score(item) === highest);
}
