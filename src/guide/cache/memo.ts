import { createHash } from 'node:crypto';

/** Caches one value for each key until its inputs change, so that a reload in `igloo dev` repeats little work. */
export class Memo<T> {
  private readonly kept = new Map<string, { inputs: readonly unknown[]; value: T }>();

  /** Returns the cached value if each input is the same object as last time; otherwise calls `make`. */
  get(key: string, inputs: readonly unknown[], make: () => T): T {
    const known = this.kept.get(key);
    if (known?.inputs.length === inputs.length && known.inputs.every((input, index) => input === inputs[index])) {
      return known.value;
    }
    const value = make();
    this.kept.set(key, { inputs, value });
    return value;
  }
}

export function hashOf(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}
