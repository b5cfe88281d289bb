const MOST_ENTRIES = 5_000;
const LONGEST_KEY = 2_000;

/** Remembers results by keys that come from instances, so it must not grow with an endless stream of them. */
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
