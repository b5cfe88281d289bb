import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inflateRawSync } from 'node:zlib';
import { Definitions } from '../fhir/definitions.js';
import { PACK_INDEX_FILE, packSource, shardFile, type PackIndex } from '../fhir/pack.js';
import { withoutReleaseSuffix } from '../fhir/package-name.js';
import { RELEASES, type FhirRelease, isSince } from '../fhir/release.js';
import type { DefinitionSource } from '../fhir/source.js';

/** Igloo's own folder, whether this module runs from `src/` or `lib/`. */
export const PACKAGE_ROOT = fileURLToPath(new URL('../../', import.meta.url));

const opened = new Map<string, DefinitionSource>();

/** The packs of a release, in order of precedence: the separate packages supersede the core's older copies. */
export function packNames(release: FhirRelease): string[] {
  const suffix = isSince(release, 'R5') ? 'r5' : 'r4';
  const shared = ['hl7.terminology', `hl7.fhir.uv.extensions.${suffix}`, `hl7.fhir.uv.tools.${suffix}`];
  const core = RELEASES[release].corePackage;
  // STU3's extensions differ in shape from their successors, so its own come first.
  return release === 'STU3' ? [core, ...shared] : [...shared, core];
}

/** The version of the pack that can stand in for one of HL7's shared packages. Its editions for each release agree. */
export function packVersion(packageId: string): string | undefined {
  const name = packNames('R4').find((each) => withoutReleaseSuffix(each) === withoutReleaseSuffix(packageId));
  return name && openPack(name).version;
}

export function packFolder(name: string): string {
  return join(PACKAGE_ROOT, 'packs', name);
}

export function openPack(name: string): DefinitionSource {
  let pack = opened.get(name);
  if (!pack) {
    const folder = packFolder(name);
    const index = JSON.parse(inflated(readFileSync(join(folder, PACK_INDEX_FILE)))) as PackIndex;
    // A shard holds what is used together, so it is read whole, once.
    const shards: Buffer[] = [];
    pack = packSource(index, ({ at: [shard, offset, length] }) => {
      const bytes = (shards[shard] ??= readFileSync(join(folder, shardFile(shard))));
      return inflated(bytes.subarray(offset, offset + length));
    });
    opened.set(name, pack);
  }
  return pack;
}

/** The core of a release with HL7's terminology and extensions, and nothing else. */
export function bundledDefinitions(release: FhirRelease): Definitions {
  return new Definitions(release, packNames(release).map(openPack));
}

/** Room for the whole result, which is seldom twelve times the input, spares zlib joining many small buffers. */
function inflated(bytes: Buffer): string {
  return inflateRawSync(bytes, { chunkSize: 12 * bytes.length + 64 }).toString();
}
