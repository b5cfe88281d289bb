import { inflateSync, strFromU8 } from 'fflate';
import { Definitions } from '../../fhir/definitions.js';
import { PACK_INDEX_FILE, packSource, shardFile, type PackEntry, type PackIndex } from '../../fhir/pack.js';
import type { DefinitionSource } from '../../fhir/source.js';
import { bundledFolder, guideFolder, type BundledPack, type Catalogue } from '../definitions/catalogue.js';
import { fromColumns, type IndexColumns } from '../definitions/index-columns.js';
import type { Downloads } from './downloads.js';

export interface SiteGuide {
  definitions: Definitions;
  base: string;
  /** Decodes a file of the guide's folder. */
  read: Downloads['read'];
}

/** A guide's definitions as the site serves them: the indexes now, each shard when it is first needed. */
export async function loadGuide(id: string, downloads: Downloads): Promise<SiteGuide> {
  const folder = guideFolder(encodeURIComponent(id));
  await downloads.prefetch([folder + PACK_INDEX_FILE], 'no-cache');
  const catalogue = downloads.read(folder + PACK_INDEX_FILE, inflateJson) as Catalogue;
  const stamped = (path: string): string => `${path}?${catalogue.stamp}`;
  const indexOf = ({ pack }: BundledPack): string => stamped(bundledFolder(pack) + PACK_INDEX_FILE);
  const inflatedShards: Uint8Array[] = [];
  const readOwn = ([shard, offset, length]: PackEntry['at']): string => {
    const bytes = (inflatedShards[shard] ??= downloads.read(stamped(folder + shardFile(shard)), inflateSync));
    return strFromU8(bytes.subarray(offset, offset + length));
  };
  const readBundled = ({ pack }: BundledPack, [shard, offset, length]: PackEntry['at']): string =>
    downloads.read(stamped(bundledFolder(pack) + shardFile(shard)), (bytes) =>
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
  return {
    definitions: new Definitions(catalogue.release, catalogue.sources.map(openSource), catalogue),
    base: catalogue.base,
    read: (name, decode) => downloads.read(folder + name, decode),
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
