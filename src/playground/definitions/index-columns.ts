import type { PackEntry, PackIndex } from '../../fhir/pack.js';
import { asJson, type JsonObject, type JsonValue } from '../../fhir/types.js';

/**
 * A pack's index turned on its side, which deflates to about half: every first verdict waits for three of them.
 * Most URLs end in the entry's id, and most entries begin where the one before ends, so neither is spelt out.
 */
export interface IndexColumns extends Omit<PackIndex, 'entries'> {
  fields: [name: string, values: JsonValue[]][];
  shards: number[];
  /** How far each entry starts from the end of the one before it. */
  gaps: number[];
  lengths: number[];
}

/** Stands for the entry's id. No FHIR string may hold this character. */
const ID = '\u0001';

export function toColumns({ entries, ...identity }: PackIndex): IndexColumns {
  const names = [...new Set(entries.flatMap(Object.keys))].filter((name) => name !== 'at');
  const cell = (entry: PackEntry, name: string): JsonValue => {
    const value = asJson(entry)[name] ?? null;
    return typeof value === 'string' && name !== 'id' && entry.id ? value.replace(entry.id, ID) : value;
  };
  return {
    ...identity,
    fields: names.map((name) => [name, entries.map((entry) => cell(entry, name))]),
    shards: entries.map(({ at }) => at[0]),
    gaps: entries.map(({ at }, row) => at[1] - endOf(entries[row - 1])),
    lengths: entries.map(({ at }) => at[2]),
  };
}

export function fromColumns({ fields, shards, gaps, lengths, ...identity }: IndexColumns): PackIndex {
  const ids = fields.find(([name]) => name === 'id')?.[1] ?? [];
  const entries: PackEntry[] = [];
  shards.forEach((shard, row) => {
    const entry: JsonObject = { at: [shard, endOf(entries.at(-1)) + (gaps[row] ?? 0), lengths[row] ?? 0] };
    for (const [name, values] of fields) {
      const value = values[row];
      if (value !== null) entry[name] = typeof value === 'string' ? value.split(ID).join(String(ids[row])) : value;
    }
    entries.push(entry as unknown as PackEntry);
  });
  return { ...identity, entries };
}

function endOf(entry: PackEntry | undefined): number {
  return entry ? entry.at[1] + entry.at[2] : 0;
}
