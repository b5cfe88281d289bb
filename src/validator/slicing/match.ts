import { CORE_STRUCTURE } from '../../fhir/canonical.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import { mayBeElsewhere } from '../../fhir/reference-scope.js';
import { closest } from '../../fhir/suggest.js';
import type { JsonValue, StructureDefinition } from '../../fhir/types.js';
import { membershipOf } from '../../terminology/membership.js';
import type { ElementRules } from '../element-rules.js';
import type { TypeProfile } from '../element-steps.js';
import type { Finding } from '../findings.js';
import { isOfKind } from '../resource-kinds.js';
import { referenceText } from '../resolve-reference.js';
import { parseRestfulUrl, profiledType } from '../restful-url.js';
import { describeMismatch, mismatches } from '../rules/profiles/fixed-values.js';
import { bestProfile, describeFailure } from '../rules/profiles/type-profiles.js';
import type { Run, Trial } from '../run.js';
import { aType, quote } from '../../issues/wording.js';
import type { SliceMatcher, SliceTest } from './analyse.js';
import type { Criterion } from './criteria.js';
import type { PathStep } from './discriminator-path.js';

export type Fit = Match | Undecided | Miss;

interface Match {
  is: 'match';
  /** Some rule could not be checked, so the match is not certain. */
  isPartial?: boolean;
  /** The item has all of a fixed value and more, which the slice will then refuse. */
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
  /** The one thing that keeps it out, as a clause. */
  reason: () => string;
  /** What the discriminators read has an error, which may be all that keeps the item out. */
  isFaulty?: boolean;
  /** Where an error of its own would explain the miss. */
  cause?: InstanceNode;
  /** The error that keeps it from conforming, at the end of any references. */
  failure?: Finding;
  /** The first value that is not the slice's. */
  differsAt?: InstanceNode;
  /** The value that would let the item in, when what it has looks like a slip for it. */
  slip?: { node: InstanceNode; expected: JsonValue };
}

/** What an item has at a discriminator's path. */
interface Found {
  item: InstanceNode;
  profile: StructureDefinition;
  path: string;
  nodes: readonly InstanceNode[];
  /** References on the way that lead out of the instance. */
  unresolved: readonly string[];
  endsAtTarget: boolean;
}

const MATCH: Fit = { is: 'match' };
const FAR = 100;

export function fitOf(item: InstanceNode, { tests, reads }: SliceMatcher, profile: StructureDefinition, run: Run): Fit {
  const fit = allOf(tests.map((test) => judge(test.criterion, select(item, test, profile, run), run)));
  const isFaulty = fit.is === 'miss' && (run.faults.isUnreadable(item) || run.faults.touches(item, reads));
  // Among the slices that a faulty item misses, it is still nearer to some than to others.
  return isFaulty ? { ...fit, distance: fit.distance / FAR, isFaulty } : fit;
}

function select(item: InstanceNode, { path, steps }: SliceTest, profile: StructureDefinition, run: Run): Found {
  const unresolved: string[] = [];
  const take = (node: InstanceNode, step: PathStep): readonly InstanceNode[] => {
    if (step.kind === 'extension') return node.extensions(step.url);
    if (step.kind === 'type') return isOfKind(node.type, step.name) ? [node] : [];
    if (step.kind === 'child') {
      if (step.name === 'value' && node.type.kind === 'primitive') return node.value === undefined ? [] : [node];
      return node.children.filter(({ name, property }) => name === step.name || property?.key === step.name);
    }
    const [target, text] = [run.resolve(node), referenceText(node)];
    if (!target && text && mayBeElsewhere(node, text)) unresolved.push(text);
    return target ? [target] : [];
  };
  let nodes: readonly InstanceNode[] = [item];
  for (const step of steps) {
    nodes = nodes.length === 1 ? take(nodes[0] as InstanceNode, step) : nodes.flatMap((node) => take(node, step));
  }
  return { item, profile, path, nodes, unresolved, endsAtTarget: steps.at(-1)?.kind === 'resolve' };
}

function judge(criterion: Criterion, found: Found, run: Run): Fit {
  if ('of' in criterion)
    return (criterion.kind === 'all' ? allOf : anyOf)(criterion.of.map((part) => judge(part, found, run)));
  if (criterion.kind === 'unavailable') return undecided(`the profile ${quote(criterion.canonical)} is not available`);
  const { nodes, unresolved, path } = found;
  if (nodes.length === 0 && unresolved.length > 0)
    return anyOf(unresolved.map((url) => judgeByUrl(criterion, url, found, run)));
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
  return anyOf(nodes.map((node) => judgeNode(criterion, node, found, run)));
}

function judgeNode(criterion: Criterion, node: InstanceNode, { item, profile, path }: Found, run: Run): Fit {
  const subject = path === '$this' ? 'it' : `its ${quote(path)}`;
  if (run.faults.isUnreadable(node)) return { ...miss(0, () => `${subject} is malformed`), isFaulty: true };
  switch (criterion.kind) {
    case 'value':
      return judgeValue(node, criterion, item);
    case 'type': {
      const { type } = node;
      const fits = (name: string): boolean => (type.kind === 'resource' ? isOfKind(type, name) : type.name === name);
      if (criterion.types.some(fits)) return MATCH;
      const cause = node.property?.element.isChoice ? node : undefined;
      return { ...miss(FAR, () => `${subject} is of type ${quote(type.name)}`), cause };
    }
    case 'binding': {
      const found = membershipOf(node, run.terminology.within(profile).valueSet(criterion.valueSet));
      if (found.answer === 'unknown') return undecided(found.reason);
      return found.answer === 'yes' ? MATCH : miss(2, () => `${subject} has no code from that value set`);
    }
    case 'profile':
      return judgeProfiles(node, criterion.profiles, run);
    default:
      return MATCH;
  }
}

function judgeValue(node: InstanceNode, wanted: { value: JsonValue; isExact: boolean }, item: InstanceNode): Fit {
  const differences = mismatches(node, wanted.value, false);
  const [first] = differences;
  if (!first) {
    const hasMore = wanted.isExact && node.type.kind !== 'primitive' && mismatches(node, wanted.value, true).length > 0;
    return hasMore ? { is: 'match', isLoose: true } : MATCH;
  }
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

function judgeProfiles(node: InstanceNode, profiles: readonly TypeProfile[], run: Run): Fit {
  const { rules, trial, unavailable } = bestProfile(node, profiles, run);
  if (unavailable) return undecided(`the profile ${quote(unavailable)} is not available`);
  return trial ? fitOfTrial(trial, rules) : miss(FAR, () => `it is about ${aType(node.type.name)}`);
}

/** `rules` names the profile that was tried, unless that is the slice itself. */
export function fitOfTrial(trial: Trial, rules?: ElementRules): Fit {
  const [error] = trial.errors;
  if (!error) return { is: 'match', isPartial: trial.isPartial };
  return {
    ...miss(trial.errors.length, () => describeFailure(trial, rules)),
    cause: error.details.because ?? error.node,
    failure: trial.errors.length === 1 ? (error.details.cause ?? error) : undefined,
  };
}

/** The URL of a resource that is not at hand still tells its type. */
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
