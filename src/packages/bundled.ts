import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inflateRawSync } from 'node:zlib';
import { Definitions } from '../fhir/definitions.js';
import { PACK_INDEX_FILE, packSource, shardFile, type PackEntry, type PackIndex } from '../fhir/pack.js';
import { RELEASES, type FhirRelease, isSince } from '../fhir/release.js';
import type { DefinitionSource } from '../fhir/source.js';

/** Igloo's own folder, whether this module runs from `src/` or `lib/`. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../../', import.meta.url));

const opened = new Map<string, DefinitionSource>();

/** The packs of a release, in order of precedence: the separate packages supersede the core's older copies. */
export function packNames(release: FhirRelease): string[] {
  const extensions = isSince(release, 'R5') ? 'hl7.fhir.uv.extensions.r5' : 'hl7.fhir.uv.extensions.r4';
  const core = RELEASES[release].corePackage;
  // STU3's extensions differ in shape from their successors, so its own come first.
  return release === 'STU3' ? [core, 'hl7.terminology', extensions] : ['hl7.terminology', extensions, core];
}

export function packFolder(name: string): string {
  return join(PACKAGE_ROOT, 'packs', name);
}

export function openPack(name: string): DefinitionSource {
  let pack = opened.get(name);
  if (!pack) {
    const folder = packFolder(name);
    const index = JSON.parse(inflateRawSync(readFileSync(join(folder, PACK_INDEX_FILE))).toString()) as PackIndex;
    pack = packSource(index, (entry) => readEntry(folder, entry));
    opened.set(name, pack);
  }
  return pack;
}

/** The core of a release with HL7's terminology and extensions, and nothing else. */
export function bundledDefinitions(release: FhirRelease): Definitions {
  return new Definitions(release, packNames(release).map(openPack));
}

function readEntry(folder: string, { at: [shard, offset, length] }: PackEntry): string {
  const file = openSync(join(folder, shardFile(shard)), 'r');
  try {
    const bytes = Buffer.allocUnsafe(length);
    readSync(file, bytes, 0, length, offset);
    return inflateRawSync(bytes).toString();
  } finally {
    closeSync(file);
  }
}
