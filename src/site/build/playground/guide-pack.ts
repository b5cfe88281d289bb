import { createHash } from 'node:crypto';
import { deflateRawSync } from 'node:zlib';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { Definitions, Located } from '../../../fhir/definitions.js';
import { PACK_INDEX_FILE, shardFile, type PackEntry } from '../../../fhir/pack.js';
import { identityOf, type DefinitionEntry, type DefinitionSource } from '../../../fhir/source.js';
import { textOf } from '../../../fhir/loose-json.js';
import { asJson } from '../../../fhir/types.js';
import type { Guide } from '../../../guide/model.js';
import { createLanguageService } from '../../../language/service.js';
import { isExpansionPart } from '../../../terminology/sources.js';
import { arrange, shardsFor, type Packed } from './arrange.js';
import { buildMatchingIndex, type MatchingIndex } from '../../../validator/matching/candidates.js';
import {
  CATALOGUE_FORMAT,
  MATCHING_FILE,
  NAMES_FILE,
  type Catalogue,
} from '../../../playground/definitions/catalogue.js';
import { firstUses } from './first-use.js';
import { candidates, neededDefinitions, unlessDamaged } from './needed.js';
import { rehearsals, type Rehearsal } from './rehearsals.js';
import { trimmedJson } from './trim.js';

const ENTRIES_A_SHARD = 12;
const MOST_SHARDS = 400;

interface GuidePack {
  catalogue: Catalogue;
  shards: Buffer[];
  names: string[][];
}

/**
 * A guide's own definitions and its dependencies'. Its first shards hold what each likely first verdict needs, from
 * Igloo's packs too, whose shards hold far more than one verdict takes. A browser reads a shard whole, so each is
 * deflated as one. The work is done when the first file is asked for.
 */
export function guidePackFiles(guide: Guide, folder: string): SiteFile[] {
  const openings = rehearsals(guide);
  const others = Math.min(Math.ceil(candidates(guide.definitions).length / ENTRIES_A_SHARD) || 1, MOST_SHARDS);
  const count = shardsFor(openings.length) + others + expansionsOf(guide.definitions).length;
  let made: GuidePack | undefined;
  const pack = (): GuidePack => (made ??= writePack(guide, fillShards(guide, openings, count)));
  return [
    { path: folder + PACK_INDEX_FILE, contents: () => deflateRawSync(JSON.stringify(pack().catalogue), { level: 9 }) },
    { path: folder + NAMES_FILE, contents: () => deflateRawSync(JSON.stringify(pack().names)) },
    { path: folder + MATCHING_FILE, contents: () => deflateRawSync(JSON.stringify(matchingIndex(guide))) },
    ...Array.from({ length: count }, (_, shard) => ({
      path: folder + shardFile(shard),
      contents: () => pack().shards[shard] ?? '',
    })),
  ];
}

/** Null if a dependency has a damaged file. The browser, which lacks that file, then makes the index itself. */
function matchingIndex({ definitions }: Guide): MatchingIndex | null {
  return unlessDamaged(() => buildMatchingIndex(definitions)) ?? null;
}

function fillShards({ definitions }: Guide, openings: Rehearsal[], count: number): Packed[][] {
  const opening = firstUses(definitions, openings, (watched) => {
    const service = createLanguageService(watched);
    return (rehearse) => unlessDamaged(() => rehearse(service));
  });
  const expansions = expansionsOf(definitions);
  const placed = new Set([...opening.flat(), ...expansions].map(({ entry }) => entry));
  const rest = neededDefinitions(definitions).filter(({ entry }) => !placed.has(entry));
  const packAll = (group: Located[]): Packed[] =>
    group.map((located) => ({ ...located, json: Buffer.from(trimmedJson(located)) }));
  const first = opening.map((group) => packAll(group.filter(({ entry }) => !isExpansionPart(entry))));
  return [...arrange(first, packAll(rest), count - expansions.length), ...expansions.map((one) => packAll([one]))];
}

/** Each recorded expansion has a shard of its own, so that it is fetched only when its value set is needed. */
function expansionsOf(definitions: Definitions): Located[] {
  return candidates(definitions).filter(({ entry }) => isExpansionPart(entry));
}

function writePack({ definitions, metadata, incompleteProfiles }: Guide, groups: Packed[][]): GuidePack {
  const places = new Map<DefinitionEntry, PackEntry['at']>();
  const shards = groups.map((group, shard) => {
    let offset = 0;
    for (const { entry, json } of group) {
      places.set(entry, [shard, offset, json.length]);
      offset += json.length;
    }
    return deflateRawSync(Buffer.concat(group.map(({ json }) => json)));
  });
  const { release, missingDependencies } = definitions;
  const sources = definitions.sources.map((source) => describe(source, places));
  const stamp = stampOf(shards, definitions);
  return {
    catalogue: {
      format: CATALOGUE_FORMAT,
      release,
      base: metadata.canonical,
      missingDependencies,
      incompleteProfiles: [...(incompleteProfiles ?? [])],
      stamp,
      sources,
    },
    shards,
    names: definitions.sources.map((source) => namesIn(source, places)),
  };
}

/** In the order of the entries that the browser has of the source. A package's index leaves names out. */
function namesIn(source: DefinitionSource, places: Map<DefinitionEntry, PackEntry['at']>): string[] {
  if (source.origin === 'bundled') return source.entries.map(({ name = '' }) => name);
  const shipped = source.entries.filter((entry) => places.has(entry));
  return shipped.map((entry) => entry.name ?? textOf(asJson(source.read(entry)).name) ?? '');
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
