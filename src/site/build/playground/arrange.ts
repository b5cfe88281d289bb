import type { Located } from '../../../fhir/definitions.js';

/** In bytes of JSON. A larger value set or code system gets its own shard, so that it is downloaded only when needed. */
const BULKY = 40_000;

/** How many bulky definitions get a shard each. */
const MOST_BULKY = 16;

/** A definition as it goes into a shard. */
export interface Packed extends Located {
  json: Buffer;
}

/** How many shards `arrange` makes before the first for the rest, at most. */
export function shardsFor(openings: number): number {
  return openings + 1 + Math.min(openings, MOST_BULKY);
}

/**
 * Shares definitions out among `count` shards. `openings` holds what each likely first verdict was the first to need.
 * Later verdicts need only part of that, so the datatypes, which most need, and bulky definitions get other shards.
 */
export function arrange(openings: Packed[][], rest: Packed[], count: number): Packed[][] {
  const bulky = openings
    .flat()
    .filter(({ entry, json }) => entry.resourceType !== 'StructureDefinition' && json.length > BULKY)
    .sort((a, b) => b.json.length - a.json.length)
    .slice(0, Math.min(openings.length, MOST_BULKY));
  const datatypes = openings.slice(1).flat().filter(isDatatype);
  const apart = new Set([...bulky, ...datatypes]);
  const [first = [], ...later] = openings.map((group) => group.filter((packed) => !apart.has(packed)));
  const shards = [first, ...[datatypes, ...later].filter(({ length }) => length > 0), ...bulky.map((one) => [one])];
  const spare = count - shards.length;
  const cut = (at: number): number => Math.ceil((at * rest.length) / spare);
  return [...shards, ...Array.from({ length: spare }, (_, at) => rest.slice(cut(at), cut(at + 1)))];
}

function isDatatype({ entry: { kind, type } }: Packed): boolean {
  return (kind === 'primitive-type' || kind === 'complex-type') && type !== 'Extension';
}
