import { createHash } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import type { SiteFile } from '../../exports/site-file.js';
import type { Definitions, Located } from '../../fhir/definitions.js';
import { PACK_INDEX_FILE, shardFile, type PackEntry } from '../../fhir/pack.js';
import type { DefinitionEntry, DefinitionSource } from '../../fhir/source.js';
import { asJson, isJsonObject, type Resource, type StructureDefinition } from '../../fhir/types.js';
import type { Guide } from '../../guide/model.js';
import { createChecker } from '../../validator/checker.js';
import { openingExamples } from '../offers.js';
import type { Catalogue } from './catalogue.js';
import { firstUses, identityOf } from './first-use.js';
import { candidates, neededDefinitions, unlessDamaged } from './needed.js';

/** The examples that get a shard of their own; each costs the build one more validation. */
const OPENINGS = 40;
const ENTRIES_A_SHARD = 12;
const MOST_SHARDS = 400;

interface GuidePack {
  catalogue: Catalogue;
  shards: Buffer[];
}

/**
 * A guide's own definitions and its dependencies', in the pack format. Its first shards hold whatever the examples that
 * the playground opens with need, from Igloo's packs too, whose shards hold far more than one verdict takes.
 * The work is done when the first file is asked for.
 */
export function guidePackFiles(guide: Guide, folder: string): SiteFile[] {
  const openings = Math.min(openingExamples(guide).length, OPENINGS);
  const others = Math.min(Math.ceil(candidates(guide.definitions).length / ENTRIES_A_SHARD) || 1, MOST_SHARDS);
  let made: GuidePack | undefined;
  const pack = (): GuidePack => (made ??= writePack(guide, arrange(guide, others)));
  return [
    { path: folder + PACK_INDEX_FILE, contents: () => deflateRawSync(JSON.stringify(pack().catalogue), { level: 9 }) },
    ...Array.from({ length: openings + others }, (_, shard) => ({
      path: folder + shardFile(shard),
      contents: () => pack().shards[shard] ?? '',
    })),
  ];
}

function arrange(guide: Guide, otherShards: number): Located[][] {
  const opening = firstUses(guide.definitions, openingExamples(guide).slice(0, OPENINGS), (definitions) => {
    const checker = createChecker(definitions);
    return ({ resource, example }) => unlessDamaged(() => checker.check(resource, { profiles: example?.profiles }));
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
    const parts = group.map(({ entry, source }) => {
      const bytes = deflateRawSync(JSON.stringify(trimmed(source.read(entry))));
      places.set(entry, [shard, offset, bytes.length]);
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

/** Without the prose that only the guide's pages show. */
function trimmed(resource: Resource): object {
  const { text, ...rest } = asJson(resource);
  const elements = (resource as StructureDefinition).snapshot?.element;
  if (!Array.isArray(elements) || !elements.every(isJsonObject)) return rest;
  const element = elements.map(({ comment, requirements, alias, mapping, ...kept }) => kept);
  return { ...rest, snapshot: { element } };
}

function stampOf(shards: Buffer[], { sources }: Definitions): string {
  const hash = createHash('sha256');
  for (const shard of shards) hash.update(shard);
  for (const { origin, entries } of sources) if (origin === 'bundled') hash.update(JSON.stringify(entries));
  return hash.digest('hex').slice(0, 10);
}
