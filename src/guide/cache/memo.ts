import { createHash } from 'node:crypto';

/** One result for each key, kept until its inputs change: what makes a reload cheap. */
export class Memo<T> {
  private readonly kept = new Map<string, { inputs: readonly unknown[]; value: T }>();

  /** Inputs are compared by identity. */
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
