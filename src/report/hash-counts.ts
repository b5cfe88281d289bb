/** A 53-bit hash, never 0. The chance that a given text collides with any of ten million others is one in a billion. */
export function hashOf(text: string): number {
  let [low, high] = [0x811c9dc5, 0x2545f491];
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    low = Math.imul(low ^ unit, 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ unit, 0x85ebca6b);
    high ^= high >>> 13;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0) || 1;
}

/**
 * A hash table of counts in typed arrays, at 16 to 32 bytes an entry. A Set of ids would take five times that, and
 * cannot hold more than 16 million.
 */
export class HashCounts {
  private hashes = new Float64Array(1024);
  private counts = new Uint32Array(1024);
  private size = 0;

  get(hash: number): number {
    return this.counts[this.slotOf(hash)] ?? 0;
  }

  /** Returns whether the hash is new. */
  add(hash: number, count = 1): boolean {
    if (this.size * 4 >= this.hashes.length * 3) this.grow();
    const slot = this.slotOf(hash);
    const isNew = this.hashes[slot] === 0;
    if (isNew) this.size++;
    this.hashes[slot] = hash;
    this.counts[slot] = (this.counts[slot] ?? 0) + count;
    return isNew;
  }

  private slotOf(hash: number): number {
    const { hashes } = this;
    const mask = hashes.length - 1;
    let slot = hash & mask;
    while (hashes[slot] !== 0 && hashes[slot] !== hash) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const { hashes, counts } = this;
    this.hashes = new Float64Array(hashes.length * 2);
    this.counts = new Uint32Array(hashes.length * 2);
    this.size = 0;
    hashes.forEach((hash, slot) => hash !== 0 && this.add(hash, counts[slot]));
  }
}
