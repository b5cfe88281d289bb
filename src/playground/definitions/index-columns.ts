import type { PackEntry, PackIndex } from '../../fhir/pack.js';
import { asJson, type JsonValue } from '../../fhir/types.js';

/**
 * A pack's index by column instead of by entry, which deflates to about half: every first verdict waits for three of them.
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
    entries.push({ resourceType: '', at: [shard, endOf(entries[row - 1]) + (gaps[row] ?? 0), lengths[row] ?? 0] });
  });
  for (const [name, values] of fields) {
    entries.forEach((entry, row) => {
      const value = values[row];
      if (value !== null) asJson(entry)[name] = typeof value === 'string' ? withId(value, ids[row]) : value;
    });
  }
  return { ...identity, entries };
}

function withId(value: string, id: JsonValue | undefined): string {
  const at = value.indexOf(ID);
  return at < 0 ? value : `${value.slice(0, at)}${id}${value.slice(at + 1)}`;
}

function endOf(entry: PackEntry | undefined): number {
  return entry ? entry.at[1] + entry.at[2] : 0;
}
