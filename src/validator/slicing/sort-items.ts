import type { InstanceNode } from '../../fhir/instance-node.js';
import type { ElementRules } from '../element-rules.js';
import type { Run } from '../run.js';
import type { SliceMatcher } from './analyse.js';
import { assignItems } from './assign.js';
import { fitOf, fitOfTrial, miss, type Fit } from './match.js';
import { Selection } from './select.js';

/** Where one item stands among the slices. */
export interface Placement {
  item: InstanceNode;
  /** Its place among the items, which a `position` discriminator reads. */
  position: number;
  /** The slices that it could be in. */
  candidates: readonly number[];
  /**
   * `discriminated`: the discriminators put it there. `ambiguous`: they put it in several slices at once.
   * `conforming`: it was tried against the slices themselves. `undecided`: it only might belong, so no slice's rules apply.
   */
  basis: 'discriminated' | 'ambiguous' | 'conforming' | 'undecided';
  /** Its slice, or -1. */
  slice: number;
}

const NONE: readonly number[] = [];
const IN_ANOTHER_SLICE = miss(Infinity, () => 'it is in another slice');
const AT_ANOTHER_POSITION = miss(Infinity, () => 'it is at another position');

/** Sorts the items of a sliced element into its slices: https://hl7.org/fhir/profiling.html#discriminator */
export function sortItems(items: readonly InstanceNode[], sliced: ElementRules, run: Run): Placement[] {
  const placements = items.map((item, position) => placementOf(item, position, sliced, run));
  if (placements.some(isUnsettled)) assignUnsettled(placements, sliced);
  const { defaultSlice } = sliced.slicing;
  for (const placement of placements) {
    if (placement.slice < 0 && !isInDoubt(placement)) placement.slice = defaultSlice;
  }
  return placements;
}

/** No slice's rules apply to such an item, and its placement has a message of its own. */
export function isInDoubt({ basis }: Placement): boolean {
  return basis === 'undecided' || basis === 'ambiguous';
}

/** How an item fits one slice, with the reason for a miss. */
export function explainFit({ item, position }: Placement, slice: number, sliced: ElementRules, run: Run): Fit {
  const matcher = sliced.slicing.matchers[slice] as SliceMatcher;
  const fit = outOfReach(position, matcher) ?? fitOf(new Selection(item, sliced.structure, run, true), matcher);
  if (fit.is !== 'match' || !matcher.needsConformance) return fit;
  return fitOfTrial(run.trials.attempt(item, sliced.slices[slice] as ElementRules));
}

/** Whether the items' values alone show that a required slice has no item. */
export function lacksRequiredSlice(items: readonly InstanceNode[], sliced: ElementRules, run: Run): boolean {
  const { index, required } = sliced.slicing;
  if (required.length === 0) return false;
  const possible = new Set(items.flatMap((item) => index.slicesFor(new Selection(item, sliced.structure, run, false))));
  return required.some((slice) => !possible.has(slice));
}

/** Finds the slices that an item could be in. An exact match of a fixed value is preferred to one that has more. */
function placementOf(item: InstanceNode, position: number, sliced: ElementRules, run: Run): Placement {
  const { matchers, index } = sliced.slicing;
  const selection = new Selection(item, sliced.structure, run, false);
  let [exact, loose, toTry, possible] = [NONE, NONE, NONE, NONE];
  let [certainExact, certainLoose] = [0, 0];
  for (const slice of index.slicesFor(selection)) {
    const matcher = matchers[slice] as SliceMatcher;
    const fit = outOfReach(position, matcher) ?? fitOf(selection, matcher);
    if (fit.is === 'miss') continue;
    if (fit.is === 'undecided') possible = [...possible, slice];
    else if (matcher.needsConformance) toTry = [...toTry, slice];
    else if (fit.isLoose) {
      loose = [...loose, slice];
      if (!fit.isPartial) certainLoose++;
    } else {
      exact = exact.length === 0 ? [slice] : [...exact, slice];
      if (!fit.isPartial) certainExact++;
    }
  }
  const picked = exact.length > 0 ? exact : loose;
  if (picked.length > 0) {
    const basis = (picked === exact ? certainExact : certainLoose) > 1 ? 'ambiguous' : 'discriminated';
    return { item, position, candidates: picked, basis, slice: picked.length > 1 ? -1 : (picked[0] ?? -1) };
  }
  const conforming = toTry.filter((slice) => run.trials.passed(item, sliced.slices[slice] as ElementRules));
  return conforming.length === 0 && possible.length > 0
    ? { item, position, candidates: possible, basis: 'undecided', slice: -1 }
    : { item, position, candidates: conforming, basis: 'conforming', slice: -1 };
}

function isUnsettled({ slice, candidates }: Placement): boolean {
  return slice < 0 && candidates.length > 0;
}

/** Assigns the items that could be in several slices, within the counts that the other items leave. */
function assignUnsettled(placements: readonly Placement[], sliced: ElementRules): void {
  const room = sliced.slices.map(({ min, max }) => ({ min, max }));
  for (const { slice } of placements) {
    const bounds = room[slice];
    if (bounds) [bounds.min, bounds.max] = [bounds.min - 1, bounds.max - 1];
  }
  const open = placements.filter(isUnsettled);
  open.sort((a, b) => Number(a.basis === 'undecided') - Number(b.basis === 'undecided'));
  const choices = open.map(({ candidates }) => candidates);
  const assigned = assignItems(choices, room);
  open.forEach((placement, index) => (placement.slice = assigned[index] ?? -1));
}

function outOfReach(position: number, { span, isDefault }: SliceMatcher): Fit | undefined {
  if (isDefault) return IN_ANOTHER_SLICE;
  return span && (position < span[0] || position >= span[1]) ? AT_ANOTHER_POSITION : undefined;
}
