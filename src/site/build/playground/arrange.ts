import type { Located } from '../../../fhir/definitions.js';

/** As JSON. A value set or code system this large would burden all who come to its shard for something else. */
const BULKY = 40_000;

/** The most shards that go to one bulky definition each. */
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
 * Later verdicts come back for part of that, so what many of them want, and what is bulky, is set apart.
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
