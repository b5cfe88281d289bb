export interface Bounds {
  min: number;
  max: number;
}

/**
 * Puts each item in one of its candidate slices, so that every minimum is met and no maximum passed, if any assignment
 * does that. It is bipartite matching by augmenting paths: first up to the minimums, then up to the maximums, which
 * never empties a slice again. Gives each item's slice, or -1.
 */
export function assignItems(candidates: readonly (readonly number[])[], bounds: readonly Bounds[]): number[] {
  const sliceOf = candidates.map(() => -1);
  const members = bounds.map((): number[] => []);

  const place = (item: number, limit: keyof Bounds, visited: Set<number>): boolean => {
    const options = (candidates[item] ?? []).filter((slice) => !visited.has(slice));
    const free = options.find((slice) => (members[slice]?.length ?? 0) < (bounds[slice]?.[limit] ?? 0));
    if (free !== undefined) {
      members[free]?.push(item);
      sliceOf[item] = free;
      return true;
    }
    for (const slice of options) visited.add(slice);
    return options.some((slice) => {
      const held = members[slice] ?? [];
      const seat = held.findIndex((other) => place(other, limit, visited));
      if (seat < 0) return false;
      held[seat] = item;
      sliceOf[item] = slice;
      return true;
    });
  };

  for (const limit of ['min', 'max'] as const) {
    for (let item = 0; item < candidates.length; item++) if (sliceOf[item] === -1) place(item, limit, new Set());
  }
  return sliceOf;
}
