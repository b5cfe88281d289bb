import type { InstanceNode } from '../../fhir/instance-node.js';
import type { ElementRules } from '../element-rules.js';
import type { Run } from '../run.js';
import { isDefaultSlice, type SliceMatcher } from './analyse.js';
import { assignItems } from './assign.js';
import { fitOf, fitOfTrial, miss, type Fit } from './match.js';

/** Where one item stands among the slices. */
export interface Placement {
  item: InstanceNode;
  /** Against each slice, in order. */
  fits: readonly Fit[];
  /** The slices that it could be in. */
  candidates: readonly number[];
  /** `discriminated`: the discriminators put it there. `undecided`: it only might belong, so no slice's rules apply. */
  basis: 'discriminated' | 'conforming' | 'undecided';
  /** Its slice, or -1. */
  slice: number;
}

/** Sorts the items of a sliced element into its slices. */
export function sortItems(items: readonly InstanceNode[], sliced: ElementRules, run: Run): Placement[] {
  const placements = items.map((item, position) => consider(item, position, sliced, run));
  const room = sliced.slices.map(({ min, max }) => ({ min, max }));
  const open: Placement[] = [];
  for (const placement of placements) {
    const bounds = room[placement.slice];
    if (bounds) [bounds.min, bounds.max] = [bounds.min - 1, bounds.max - 1];
    else if (placement.candidates.length > 0) open.push(placement);
  }
  open.sort((a, b) => Number(a.basis === 'undecided') - Number(b.basis === 'undecided'));
  const assigned =
    open.length > 0
      ? assignItems(
          open.map(({ candidates }) => candidates),
          room,
        )
      : [];
  open.forEach((placement, index) => (placement.slice = assigned[index] ?? -1));

  const fallback = sliced.slices.findIndex(({ tree }) => isDefaultSlice(tree));
  for (const placement of placements) {
    if (placement.slice < 0 && placement.basis !== 'undecided' && !isAmbiguous(placement)) placement.slice = fallback;
  }
  return placements;
}

/** The discriminators, all of them checked, put the item in several slices at once. */
export function isAmbiguous({ basis, candidates, fits }: Placement): boolean {
  if (basis !== 'discriminated') return false;
  return candidates.map((slice) => fits[slice]).filter((fit) => fit?.is === 'match' && !fit.isPartial).length > 1;
}

function consider(item: InstanceNode, position: number, sliced: ElementRules, run: Run): Placement {
  const { matchers } = sliced.slicing;
  const fits = matchers.map((matcher) => outOfReach(position, matcher) ?? fitOf(item, matcher, sliced.structure, run));
  const having = (is: Fit['is'], needsConformance?: boolean): number[] =>
    matchers
      .map((_, slice) => slice)
      .filter(
        (slice) =>
          fits[slice]?.is === is &&
          (needsConformance === undefined || matchers[slice]?.needsConformance === needsConformance),
      );
  const picked = having('match', false);
  const exact = picked.filter((slice) => fits[slice]?.is === 'match' && !fits[slice].isLoose);
  const certain = exact.length > 0 ? exact : picked;
  if (certain.length > 0) {
    return {
      item,
      fits,
      candidates: certain,
      basis: 'discriminated',
      slice: certain.length > 1 ? -1 : (certain[0] ?? -1),
    };
  }
  for (const slice of having('match', true)) {
    fits[slice] = fitOfTrial(run.attempt(item, sliced.slices[slice] as ElementRules));
  }
  const conforming = having('match');
  const possible = conforming.length > 0 ? [] : having('undecided');
  if (possible.length > 0) return { item, fits, candidates: possible, basis: 'undecided', slice: -1 };
  return { item, fits, candidates: conforming, basis: 'conforming', slice: -1 };
}

function outOfReach(position: number, { span, tree }: SliceMatcher): Fit | undefined {
  if (isDefaultSlice(tree)) return miss(Infinity, () => 'it is in another slice');
  if (span && (position < span[0] || position >= span[1])) return miss(Infinity, () => 'it is at another position');
  return undefined;
}
