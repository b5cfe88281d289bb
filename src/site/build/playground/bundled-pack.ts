import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { identityOf } from '../../../fhir/source.js';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import { PACK_INDEX_FILE, type PackEntry, type PackIndex } from '../../../fhir/pack.js';
import { openPack, packFolder } from '../../../packages/bundled.js';
import { toColumns } from '../../../playground/definitions/index-columns.js';

/** One of Igloo's packs as a site serves it: the shards as they are, and the index in its compact form. */
export function bundledPackFiles(name: string, folder: string): SiteFile[] {
  const index = (): Uint8Array => deflateRawSync(JSON.stringify(toColumns(bundledIndex(name))));
  return readdirSync(packFolder(name))
    .sort()
    .map((file) =>
      file === PACK_INDEX_FILE
        ? { path: folder + file, contents: index }
        : { path: folder + file, copyFrom: join(packFolder(name), file) },
    );
}

export function bundledIndex(name: string): PackIndex {
  const pack = openPack(name);
  return { ...identityOf(pack), entries: (pack.entries as PackEntry[]).map(withoutSpareName) };
}

/** Names are a third of an index, and only those of structures are wanted before the definition itself is read. */
function withoutSpareName(entry: PackEntry): PackEntry {
  const { name, ...nameless } = entry;
  return entry.resourceType === 'StructureDefinition' ? entry : nameless;
}
