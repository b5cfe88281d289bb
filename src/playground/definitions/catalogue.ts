import type { PackEntry, PackIndex } from '../../fhir/pack.js';
import type { FhirRelease } from '../../fhir/release.js';

/** From the site's root: the scripts, `packs/<name>/` and `guides/<id>/`. */
export const PLAYGROUND_FOLDER = '_playground';

// Deflated JSON in a guide's folder, beside its shards. Each is fetched when it is first needed.
/** The guide's valid examples by slug, which requests run against. */
export const EXAMPLES_FILE = 'examples.bin';
/** What tells the guide's profiles apart, so that matching need not download them all. */
export const MATCHING_FILE = 'matching.bin';
/** For each source, the name of each entry. Only FSH refers to a value set or a code system by name. */
export const NAMES_FILE = 'names.bin';

/**
 * The version of all these files. A site keeps its earlier releases, whose definitions a later playground reads, so
 * any change that the other side could misread needs a new number.
 */
export const CATALOGUE_FORMAT = 1;

/** Relative to the playground's folder, with a trailing slash. */
export function guideFolder(id: string): string {
  return `guides/${id}/`;
}

/** The content of a Binary example that is an instance of a logical model. Relative to the playground's folder. */
export function modelInstanceFile(guide: string, slug: string): string {
  return `${guideFolder(guide)}instances/${slug}.txt`;
}

export function bundledFolder(name: string): string {
  return `packs/${name}/`;
}

/** The `index.bin` of a guide's folder: where a browser finds each of the guide's definitions. */
export interface Catalogue {
  format: number;
  release: FhirRelease;
  /** The guide's canonical URL, which requests take as their base. */
  base: string;
  missingDependencies: readonly string[];
  /** The guide's profiles that lack rules, as when a parent is missing, each with a clause that says why. */
  incompleteProfiles: [url: string, why: string][];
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
