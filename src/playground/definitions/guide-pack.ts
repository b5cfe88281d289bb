import { createHash } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import type { SiteFile } from '../../exports/site-file.js';
import type { Definitions, Located } from '../../fhir/definitions.js';
import { PACK_INDEX_FILE, shardFile, type PackEntry } from '../../fhir/pack.js';
import type { DefinitionEntry, DefinitionSource } from '../../fhir/source.js';
import type { Guide } from '../../guide/model.js';
import { createLanguageService } from '../../language/service.js';
import type { Catalogue } from './catalogue.js';
import { firstUses, identityOf } from './first-use.js';
import { candidates, neededDefinitions, unlessDamaged } from './needed.js';
import { rehearsals, type Rehearsal } from './rehearsals.js';
import { trimmedJson } from './trim.js';

const ENTRIES_A_SHARD = 12;
const MOST_SHARDS = 400;

interface GuidePack {
  catalogue: Catalogue;
  shards: Buffer[];
}

/**
 * A guide's own definitions and its dependencies', in the pack format. Its first shards hold what each likely first
 * verdict needs, from Igloo's packs too, whose shards hold far more than one verdict takes.
 * The work is done when the first file is asked for.
 */
export function guidePackFiles(guide: Guide, folder: string): SiteFile[] {
  const openings = rehearsals(guide);
  const others = Math.min(Math.ceil(candidates(guide.definitions).length / ENTRIES_A_SHARD) || 1, MOST_SHARDS);
  let made: GuidePack | undefined;
  const pack = (): GuidePack => (made ??= writePack(guide, arrange(guide, openings, others)));
  return [
    { path: folder + PACK_INDEX_FILE, contents: () => deflateRawSync(JSON.stringify(pack().catalogue), { level: 9 }) },
    ...Array.from({ length: openings.length + others }, (_, shard) => ({
      path: folder + shardFile(shard),
      contents: () => pack().shards[shard] ?? '',
    })),
  ];
}

function arrange(guide: Guide, openings: Rehearsal[], otherShards: number): Located[][] {
  const opening = firstUses(guide.definitions, openings, (definitions) => {
    const service = createLanguageService(definitions);
    return (rehearse) => unlessDamaged(() => rehearse(service));
  });
  const placed = new Set(opening.flat().map(({ entry }) => entry));
  const rest = neededDefinitions(guide.definitions).filter(({ entry }) => !placed.has(entry));
  const size = Math.ceil(rest.length / otherShards);
  return [...opening, ...Array.from({ length: otherShards }, (_, at) => rest.slice(at * size, (at + 1) * size))];
}

function writePack({ definitions, metadata }: Guide, groups: Located[][]): GuidePack {
  const places = new Map<DefinitionEntry, PackEntry['at']>();
  const shards = groups.map((group, shard) => {
    let offset = 0;
    const parts = group.map((located) => {
      const bytes = deflateRawSync(trimmedJson(located));
      places.set(located.entry, [shard, offset, bytes.length]);
      offset += bytes.length;
      return bytes;
    });
    return Buffer.concat(parts);
  });
  const { release, missingDependencies } = definitions;
  const sources = definitions.sources.map((source) => describe(source, places));
  return {
    catalogue: { release, base: metadata.canonical, missingDependencies, stamp: stampOf(shards, definitions), sources },
    shards,
  };
}

function describe(source: DefinitionSource, places: Map<DefinitionEntry, PackEntry['at']>): Catalogue['sources'][0] {
  const placed = source.entries.flatMap((entry, index) => {
    const at = places.get(entry);
    return at ? [{ entry, index, at }] : [];
  });
  return source.origin === 'bundled'
    ? { pack: source.name, copies: placed.map(({ index, at }) => [index, at]) }
    : { ...identityOf(source), entries: placed.map(({ entry, at }) => ({ ...entry, at })) };
}

function stampOf(shards: Buffer[], { sources }: Definitions): string {
  const hash = createHash('sha256');
  for (const shard of shards) hash.update(shard);
  for (const { origin, entries } of sources) if (origin === 'bundled') hash.update(JSON.stringify(entries));
  return hash.digest('hex').slice(0, 10);
}
