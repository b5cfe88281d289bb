const MOST_ENTRIES = 5_000;
const LONGEST_KEY = 2_000;

/** A cache for keys that come from instances. It empties itself when full, so a long run cannot fill the memory. */
export class BoundedCache<T> {
  private readonly entries = new Map<string, T>();

  get(key: string): T | undefined {
    return this.entries.get(key);
  }

  keep(key: string, value: T): T {
    if (this.entries.size >= MOST_ENTRIES) this.entries.clear();
    if (key.length <= LONGEST_KEY) this.entries.set(key, value);
    return value;
  }
}
