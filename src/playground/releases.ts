// Reads a released site's list of versions in the browser: package-list.json, in HL7's format.
import { objectOf, objectsOf, textOf } from '../fhir/loose-json.js';

export const RELEASE_LIST = 'package-list.json';

/** The folder of the build that is not a release. HL7's format calls its version `current`. */
export const PREVIEW_FOLDER = 'preview';

export interface ListedRelease {
  /** The name of its folder: a version, or `preview`. */
  name: string;
  /** The address of its folder, with a trailing slash. */
  url: string;
  isLatest: boolean;
  /** Whether the open page belongs to it. */
  isOpen: boolean;
}

/** The address of the folder that has the list. Undefined on a page that `igloo release` did not write. */
export function releasesRoot(): URL | undefined {
  const { release, root = '' } = document.documentElement.dataset;
  if (release === undefined) return undefined;
  // The same page is served from its release's folder and, while that is the latest, from the root.
  const own = new URL(root || './', location.href);
  const isInFolder = [release, encodeURIComponent(release)].some((name) => own.pathname.endsWith(`/${name}/`));
  return isInFolder ? new URL('../', own) : own;
}

/** Newest first. Empty, without any request, if the site has no releases; empty too if the list cannot be read. */
export async function listedReleases(): Promise<ListedRelease[]> {
  const root = releasesRoot();
  if (!root || root.protocol === 'file:') return [];
  const list: unknown = await fetch(new URL(RELEASE_LIST, root), { cache: 'no-cache' })
    .then((response) => response.json())
    .catch(() => undefined);
  return objectsOf(objectOf(list).list).flatMap(({ version, path, current }) => {
    const name = folderOf(textOf(version), textOf(path));
    if (name === undefined) return [];
    const isOpen = name === document.documentElement.dataset.release;
    return { name, url: new URL(`./${name}/`, root).href, isLatest: current === true && version !== 'current', isOpen };
  });
}

/** The folder of an entry of the list. Undefined for a continuous build that is published on another site. */
export function folderOf(version: string | undefined, path = ''): string | undefined {
  // The IG Publisher may name a folder for its milestone, as in `STU2`.
  const name = /[^/]\/(\w[\w.+-]*)\/?$/.exec(path)?.[1];
  return version === 'current' && name !== PREVIEW_FOLDER ? undefined : name;
}
