/** The indexed form of a SNOMED CT or LOINC release. Its host reads each part from disk only when it is asked for. */
export interface ReleaseIndex<Facts> {
  readonly facts: Facts;
  section(name: string): ArrayBuffer;
  /** One JSON record of a table, by its position. */
  record(table: string, position: number): unknown;
}

/** The position of a value in a sorted list, or -1. */
export function positionIn<T>(sorted: ArrayLike<T>, value: T): number {
  let [low, high] = [0, sorted.length - 1];
  while (low <= high) {
    const middle = (low + high) >>> 1;
    const found = sorted[middle] as T;
    if (found === value) return middle;
    if (found < value) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
