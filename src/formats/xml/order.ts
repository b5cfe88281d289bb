import { lastAtMost } from '../source-text.js';

export interface Misplaced {
  index: number;
  /** The sibling, itself in order, that it must move next to. */
  anchor: number;
  side: 'before' | 'after';
}

/** The fewest items that must move for the ranks to ascend, so that one misplaced element is one finding. */
export function findMisplaced(ranks: readonly number[]): Misplaced[] {
  const kept = longestAscent(ranks);
  const keptRanks = kept.map((index) => ranks[index] ?? 0);
  const isKept = new Set(kept);
  return ranks.flatMap((rank, index): Misplaced[] => {
    if (isKept.has(index)) return [];
    const follower = kept[lastAtMost(keptRanks, rank) + 1];
    if (follower !== undefined && follower < index) return [{ index, anchor: follower, side: 'before' }];
    return [{ index, anchor: kept[lastAtMost(keptRanks, rank - 1)] ?? 0, side: 'after' }];
  });
}

/** The indexes of a longest run that never descends; of equals, the one that keeps the earliest items. */
function longestAscent(ranks: readonly number[]): number[] {
  // Going backwards with negated ranks, `heads[n]` is the best start for a run of n + 1 items.
  const heads: number[] = [];
  const headRanks: number[] = [];
  const next: (number | undefined)[] = [];
  for (let index = ranks.length - 1; index >= 0; index--) {
    const rank = -(ranks[index] ?? 0);
    const length = lastAtMost(headRanks, rank) + 1;
    next[index] = heads[length - 1];
    heads[length] = index;
    headRanks[length] = rank;
  }
  const run: number[] = [];
  for (let index = heads.at(-1); index !== undefined; index = next[index]) run.push(index);
  return run;
}
