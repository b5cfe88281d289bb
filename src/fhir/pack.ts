import type { DefinitionEntry, DefinitionSource, SourceIdentity } from './source.js';
import type { Resource } from './types.js';

/**
 * A pack is a folder with `index.bin` (this, as deflated JSON) and shards `0.bin`, `1.bin`, … in which each resource
 * is deflated on its own. Node reads one resource at a time; a browser fetches a shard, which holds what is used together.
 */
export interface PackIndex extends SourceIdentity {
  entries: PackEntry[];
}

export interface PackEntry extends DefinitionEntry {
  at: [shard: number, offset: number, length: number];
}

export const PACK_INDEX_FILE = 'index.bin';

export function shardFile(shard: number): string {
  return `${shard}.bin`;
}

/** `readText` gives the inflated JSON of one entry. */
export function packSource(index: PackIndex, readText: (entry: PackEntry) => string): DefinitionSource {
  const resources = new Map<DefinitionEntry, Resource>();
  return {
    ...index,
    read(entry) {
      const resource = resources.get(entry) ?? (JSON.parse(readText(entry as PackEntry)) as Resource);
      resources.set(entry, resource);
      return resource;
    },
  };
}
