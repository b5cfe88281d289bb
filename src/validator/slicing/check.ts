import type { InstanceNode } from '../../fhir/instance-node.js';
import type { ElementRules } from '../element-rules.js';
import { applyElement, type Items } from '../profile-walk.js';
import type { Run } from '../run.js';
import { checkOrder, reportExcess, reportMissing, reportPlacement, reportUnworkable, type Sorting } from './report.js';
import { isInDoubt, sortItems, type Placement } from './sort-items.js';

const NONE: readonly never[] = [];

/**
 * Checks the items against their slices, and returns the number of items that required slices lack.
 * https://hl7.org/fhir/profiling.html#slicing
 */
export function checkSlices({ parent, element, items }: Items, sliced: ElementRules, run: Run): number {
  const placements = sortItems(items, sliced, run);
  const sorting: Sorting = { parent, element, items, sliced, placements, missing: 0, compared: 0 };
  const bySlice: Placement[][] = [];
  for (const placement of placements) if (placement.slice >= 0) (bySlice[placement.slice] ??= []).push(placement);
  const doubted = placements.some(isInDoubt) ? placements.filter(isInDoubt) : NONE;
  let shortfall = 0;
  for (let index = 0; index < sliced.slices.length; index++) {
    const slice = sliced.slices[index] as ElementRules;
    const placed: readonly Placement[] = bySlice[index] ?? NONE;
    if (placed.length === 0 && slice.min === 0 && slice.slices.length === 0) continue;
    const members: InstanceNode[] = [];
    for (const placement of placed) if (!isInDoubt(placement)) members.push(placement.item);
    if (members.length > slice.max) reportExcess(sorting, index, members, run);
    if (slice.max > 0) for (const item of members) applyElement(item, slice, run);
    // Re-slices cannot be counted while it is not known which items they share.
    const checksReslices =
      slice.slices.length > 0 && placed.length === members.length && !mayBeIn(doubted, 'undecided', index);
    const inner = checksReslices ? checkSlices({ parent, element, items: members }, slice, run) : 0;
    const lacking = Math.max(0, slice.min - placed.length);
    if (lacking > inner && !mayBeIn(doubted, 'ambiguous', index)) reportMissing(sorting, index, placed.length, run);
    shortfall += Math.max(lacking, inner);
  }
  for (const placement of placements) reportPlacement(sorting, placement, run);
  checkOrder(sorting, run);
  if (items.length > 0 && sliced.slicing.unworkable.length > 0) reportUnworkable(sorting, run);
  return shortfall;
}

function mayBeIn(placements: readonly Placement[], basis: Placement['basis'], slice: number): boolean {
  return placements.some((placement) => placement.basis === basis && placement.candidates.includes(slice));
}
