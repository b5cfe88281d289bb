import { CORE_STRUCTURE } from '../../fhir/canonical.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import { closest } from '../../fhir/suggest.js';
import type { JsonValue } from '../../fhir/types.js';
import { membershipOf } from '../../terminology/membership.js';
import type { ElementRules } from '../element-rules.js';
import type { TypeProfile } from '../element-steps.js';
import type { Finding } from '../findings.js';
import { isOfKind } from '../resource-kinds.js';
import { parseRestfulUrl, profiledType } from '../restful-url.js';
import { describeMismatch, includesPattern, mismatches } from '../rules/profiles/fixed-values.js';
import { bestProfile, describeFailure, profileMet } from '../rules/profiles/type-profiles.js';
import type { Run } from '../run.js';
import type { Trial } from '../trials.js';
import { aType, quote } from '../../issues/wording.js';
import type { SliceMatcher } from './analyse.js';
import type { Criterion } from './criteria.js';
import type { Found, Selection } from './select.js';

/** How an item fits one slice's discriminators. */
export type Fit = Match | Undecided | Miss;

interface Match {
  is: 'match';
  /** Some rule could not be checked, so the match is not certain. */
  isPartial?: boolean;
  /** The item has all of a fixed value and more. It is in the slice, whose own check then reports the surplus. */
  isLoose?: boolean;
}

interface Undecided {
  is: 'undecided';
  reason: string;
}

export interface Miss {
  is: 'miss';
  /** How far the item is from matching, for finding the closest. */
  distance: number;
  /** The main reason that the item is not in the slice, as a clause. */
  reason: () => string;
  /** An element that the discriminators read has an error, which may be the only reason for the miss. */
  isFaulty?: boolean;
  /** If this node has an error, that error explains the miss, which is then not reported. */
  cause?: InstanceNode;
  /** The error that keeps it from conforming, at the end of any references. */
  failure?: Finding;
  /** The first value that is not the slice's. */
  differsAt?: InstanceNode;
  /** Set if the item's value looks like a misspelling of the slice's. */
  slip?: { node: InstanceNode; expected: JsonValue };
}

const MATCH: Fit = { is: 'match' };
const FAR = 100;
/** Stands for any miss when the selection asks for no explanation. */
const UNEXPLAINED = miss(FAR, () => '');

export function fitOf(selection: Selection, { tests, reads }: SliceMatcher): Fit {
  const fits: Fit[] = [];
  for (const test of tests) {
    const fit = judge(test.criterion, selection.at(test), selection);
    if (!selection.explains && (fit.is === 'miss' || tests.length === 1)) return fit;
    fits.push(fit);
  }
  const fit = allOf(fits);
  const { item, run } = selection;
  const isFaulty = fit.is === 'miss' && (run.faults.isUnreadable(item) || run.faults.touches(item, reads));
  // Among the slices that a faulty item misses, it is still nearer to some than to others.
  return isFaulty ? { ...fit, distance: fit.distance / FAR, isFaulty } : fit;
}

function judge(criterion: Criterion, found: Found, selection: Selection): Fit {
  if ('of' in criterion)
    return (criterion.kind === 'all' ? allOf : anyOf)(criterion.of.map((part) => judge(part, found, selection)));
  if (criterion.kind === 'unavailable') return undecided(`the profile ${quote(criterion.canonical)} is not available`);
  const { nodes, unresolved, path } = found;
  if (nodes.length === 0 && unresolved.length > 0)
    return anyOf(unresolved.map((url) => judgeByUrl(criterion, url, found, selection.run)));
  if (criterion.kind === 'exists') {
    if (criterion.exists === nodes.length > 0) return MATCH;
    return miss(1, () =>
      criterion.exists ? `it has no ${quote(path)}` : `it has ${quote(path)}, which the slice rules out`,
    );
  }
  if (nodes.length === 0) {
    // Any value would do for a base type's binding, so adding one is the smallest of changes.
    const distance = criterion.kind === 'binding' && criterion.isOfBaseType ? 0.75 : 2;
    return miss(distance, () =>
      path.includes('resolve()') ? `${quote(path)} finds nothing` : `it has no ${quote(path)}`,
    );
  }
  if (nodes.length === 1) return judgeNode(criterion, nodes[0] as InstanceNode, path, selection);
  return anyOf(nodes.map((node) => judgeNode(criterion, node, path, selection)));
}

function judgeNode(criterion: Criterion, node: InstanceNode, path: string, selection: Selection): Fit {
  const { run, profile, explains } = selection;
  if (run.faults.isUnreadable(node)) return { ...miss(0, () => `${subjectAt(path)} is malformed`), isFaulty: true };
  switch (criterion.kind) {
    case 'value':
      return judgeValue(node, criterion, selection);
    case 'type': {
      const { type } = node;
      const fits = (name: string): boolean => (type.kind === 'resource' ? isOfKind(type, name) : type.name === name);
      if (criterion.types.some(fits)) return MATCH;
      if (!explains) return UNEXPLAINED;
      const cause = node.property?.element.isChoice ? node : undefined;
      return { ...miss(FAR, () => `${subjectAt(path)} is of type ${quote(type.name)}`), cause };
    }
    case 'binding': {
      const found = membershipOf(node, run.terminology.within(profile).valueSet(criterion.valueSet));
      if (found.answer === 'unknown') return undecided(found.reason);
      return found.answer === 'yes' ? MATCH : miss(2, () => `${subjectAt(path)} has no code from that value set`);
    }
    case 'profile':
      return judgeProfiles(node, criterion.profiles, selection);
    default:
      return MATCH;
  }
}

function subjectAt(path: string): string {
  return path === '$this' ? 'it' : `its ${quote(path)}`;
}

function judgeValue(
  node: InstanceNode,
  wanted: { value: JsonValue; isExact: boolean },
  { item, explains }: Selection,
): Fit {
  if (includesPattern(node, wanted.value)) {
    const hasMore = wanted.isExact && node.type.kind !== 'primitive' && mismatches(node, wanted.value, true).length > 0;
    return hasMore ? { is: 'match', isLoose: true } : MATCH;
  }
  const differences = explains ? mismatches(node, wanted.value, false) : [];
  const [first] = differences;
  if (!first) return UNEXPLAINED;
  const { node: at, expected } = first;
  const isSlip =
    differences.length === 1 &&
    typeof at.value === 'string' &&
    typeof expected === 'string' &&
    closest(at.value, [expected]);
  const reason = (): string => describeMismatch(first, item);
  if (isSlip) return { is: 'miss', distance: 0.5, reason, cause: at, slip: { node: at, expected } };
  return { is: 'miss', distance: differences.length, reason, differsAt: at };
}

function judgeProfiles(node: InstanceNode, profiles: readonly TypeProfile[], { run, explains }: Selection): Fit {
  const { rules, trial, unavailable } = (explains ? bestProfile : profileMet)(node, profiles, run);
  if (unavailable) return undecided(`the profile ${quote(unavailable)} is not available`);
  if (trial) return fitOfTrial(trial, rules);
  return !explains ? UNEXPLAINED : miss(FAR, () => `it is about ${aType(node.type.name)}`);
}

/** `rules` names the profile that was tried, unless that is the slice itself. */
export function fitOfTrial(trial: Trial, rules?: ElementRules): Fit {
  const [error] = trial.errors;
  if (!error) return trial.isPartial ? { is: 'match', isPartial: true } : MATCH;
  return {
    ...miss(trial.errors.length, () => describeFailure(trial, rules)),
    cause: error.details.because ?? error.node,
    failure: trial.errors.length === 1 ? (error.details.cause ?? error) : undefined,
  };
}

/** A reference to a resource outside the instance cannot be followed, but a RESTful URL still gives its type. */
function judgeByUrl(criterion: Criterion, url: string, { endsAtTarget }: Found, { definitions }: Run): Fit {
  const name = endsAtTarget ? parseRestfulUrl(url, definitions)?.type : undefined;
  const type = name === undefined ? undefined : definitions.model.type(name);
  const outside = undecided(`${quote(url)} is not in this instance`);
  if (!type || (criterion.kind !== 'type' && criterion.kind !== 'profile')) return outside;
  const canonicals = criterion.kind === 'profile' ? criterion.profiles.map(({ canonical }) => canonical) : [];
  const types =
    criterion.kind === 'type' ? criterion.types : canonicals.map((profile) => profiledType(profile, definitions));
  if (!types.some((wanted) => wanted === undefined || isOfKind(type, wanted))) {
    return miss(FAR, () => `it refers to ${aType(type.name)}`);
  }
  return criterion.kind === 'type' || canonicals.includes(CORE_STRUCTURE + type.name) ? MATCH : outside;
}

function allOf(fits: readonly Fit[]): Fit {
  if (fits.length === 1) return fits[0] as Fit;
  const misses = fits.filter((fit) => fit.is === 'miss');
  const [first] = misses;
  if (first && misses.length === 1) return first;
  if (first)
    return {
      is: 'miss',
      distance: misses.reduce((sum, { distance }) => sum + distance, 0),
      reason: first.reason,
      differsAt: first.differsAt,
    };
  const matches = fits.filter((fit) => fit.is === 'match');
  return (
    fits.find((fit) => fit.is === 'undecided') ?? {
      is: 'match',
      isPartial: matches.some(({ isPartial }) => isPartial),
      isLoose: matches.some(({ isLoose }) => isLoose),
    }
  );
}

function anyOf(fits: readonly Fit[]): Fit {
  return fits.reduce((best, fit) => (rank(fit) < rank(best) ? fit : best));
}

function rank(fit: Fit): number {
  return fit.is === 'miss' ? fit.distance : fit.is === 'undecided' ? -1 : fit.isLoose ? -2 : -3;
}

export function miss(distance: number, reason: () => string): Miss {
  return { is: 'miss', distance, reason };
}

function undecided(reason: string): Undecided {
  return { is: 'undecided', reason };
}
