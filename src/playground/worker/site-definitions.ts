import { inflateSync, strFromU8 } from 'fflate';
import { Definitions } from '../../fhir/definitions.js';
import { PACK_INDEX_FILE, packSource, shardFile, type PackEntry, type PackIndex } from '../../fhir/pack.js';
import type { DefinitionSource } from '../../fhir/source.js';
import { buildMatchingIndex, type MatchingIndex } from '../../validator/matching/candidates.js';
import {
  bundledFolder,
  CATALOGUE_FORMAT,
  guideFolder,
  MATCHING_FILE,
  NAMES_FILE,
  type BundledPack,
  type Catalogue,
} from '../definitions/catalogue.js';
import { fromColumns, type IndexColumns } from '../definitions/index-columns.js';
import type { Downloads } from './downloads.js';
import { WorkerFailure } from './protocol.js';

export interface SiteGuide {
  definitions: Definitions;
  base: string;
  incompleteProfiles: Map<string, string>;
  /** Inflates and decodes a file of the guide's folder. */
  read: Downloads['read'];
  matchingIndex(): MatchingIndex;
  /** Gives every entry its name, which the indexes leave out to be small. */
  loadNames(): void;
}

/**
 * A guide's definitions as the site serves them: the indexes now, each shard when it is first needed.
 * `root` is the address of another release's playground folder, or empty for this one's.
 */
export async function loadGuide(id: string, root: string, downloads: Downloads): Promise<SiteGuide> {
  const folder = root + guideFolder(encodeURIComponent(id));
  await downloads.prefetch([folder + PACK_INDEX_FILE], 'no-cache');
  const catalogue = downloads.read(folder + PACK_INDEX_FILE, inflateJson) as Catalogue;
  if (catalogue.format !== CATALOGUE_FORMAT) throw new WorkerFailure({ kind: 'format', detail: folder });
  const stamped = (path: string): string => `${path}?${catalogue.stamp}`;
  const indexOf = ({ pack }: BundledPack): string => stamped(root + bundledFolder(pack) + PACK_INDEX_FILE);
  const inflatedShards: Uint8Array[] = [];
  const readOwn = ([shard, offset, length]: PackEntry['at']): string => {
    const bytes = (inflatedShards[shard] ??= downloads.read(stamped(folder + shardFile(shard)), inflateSync));
    return strFromU8(bytes.subarray(offset, offset + length));
  };
  const readBundled = ({ pack }: BundledPack, [shard, offset, length]: PackEntry['at']): string =>
    downloads.read(stamped(root + bundledFolder(pack) + shardFile(shard)), (bytes) =>
      inflate(bytes.subarray(offset, offset + length)),
    );

  const openSource = (source: PackIndex | BundledPack): DefinitionSource => {
    if (!isBundled(source)) return packSource(source, ({ at }) => readOwn(at));
    const index = downloads.read(indexOf(source), (bytes) => fromColumns(inflateJson(bytes) as IndexColumns));
    const copies = new Map(source.copies.map(([entry, at]) => [index.entries[entry], at]));
    return packSource(index, (entry) => {
      const copy = copies.get(entry);
      return copy ? readOwn(copy) : readBundled(source, entry.at);
    });
  };

  await downloads.prefetch([...catalogue.sources.filter(isBundled).map(indexOf), stamped(folder + shardFile(0))]);
  const sources = catalogue.sources.map(openSource);
  const readJson = (name: string): unknown => downloads.read(stamped(folder + name), inflateJson);
  let names: string[][] | undefined;
  let matchingIndex: MatchingIndex | undefined;
  const definitions = new Definitions(catalogue.release, sources, catalogue);
  return {
    definitions,
    base: catalogue.base,
    incompleteProfiles: new Map(catalogue.incompleteProfiles),
    read: (name, decode) => downloads.read(folder + name, (bytes) => decode(inflateSync(bytes))),
    matchingIndex: () =>
      (matchingIndex ??= (readJson(MATCHING_FILE) as MatchingIndex | null) ?? buildMatchingIndex(definitions)),
    loadNames() {
      if (names) return;
      names = readJson(NAMES_FILE) as string[][];
      sources.forEach(({ entries }, source) =>
        entries.forEach((entry, row) => (entry.name ??= names?.[source]?.[row])),
      );
    },
  };
}

function isBundled(source: PackIndex | BundledPack): source is BundledPack {
  return 'pack' in source;
}

function inflate(bytes: Uint8Array): string {
  return strFromU8(inflateSync(bytes));
}

function inflateJson(bytes: Uint8Array): unknown {
  return JSON.parse(inflate(bytes));
}
