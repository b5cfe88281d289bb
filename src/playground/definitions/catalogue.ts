import type { PackEntry, PackIndex } from '../../fhir/pack.js';
import type { FhirRelease } from '../../fhir/release.js';

/** From the site's root: the scripts, `packs/<name>/` and `guides/<id>/`. */
export const PLAYGROUND_FOLDER = '_playground';

/** In a guide's folder, beside its shards: its valid examples by slug, which requests run against. */
export const EXAMPLES_FILE = 'examples.json';

/** Relative to the playground's folder, with a trailing slash. */
export function guideFolder(id: string): string {
  return `guides/${id}/`;
}

export function bundledFolder(name: string): string {
  return `packs/${name}/`;
}

/** The `index.bin` of a guide's folder: where a browser finds each of the guide's definitions. */
export interface Catalogue {
  release: FhirRelease;
  /** The guide's canonical URL, which requests take as their base. */
  base: string;
  missingDependencies: readonly string[];
  /** Changes with the files, and goes in their URLs, so that a cached shard never meets a newer index. */
  stamp: string;
  /** In order of precedence. A place in one of the guide's shards counts its bytes once inflated. */
  sources: (PackIndex | BundledPack)[];
}

export interface BundledPack {
  pack: string;
  /** The entries, by their place in the pack's index, that the guide's shards hold a copy of. */
  copies: [entry: number, at: PackEntry['at']][];
}
