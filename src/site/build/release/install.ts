// Puts a finished release into a site. All is first copied to the site's own file system, where it can fail without
// harm. After that each file takes the place of the old one in a single rename, so no address is ever missing.
// Everything here is synchronous, so that no signal handler can run half-way.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { RELEASE_LIST } from '../../../playground/releases.js';
import { entryFolder, latestIn, releasesIn, type PackageList } from '../../pages/history/package-list.js';
import { filesIn } from '../output/folders.js';
import { moveOrCopy, OutputError, RELEASES_MARKER } from '../output/publish.js';
import { canonicalPages } from './canonical-pages.js';
import { HISTORY_PAGE, readReleasedSite, RECORD_VERSION, type ReleasedSite, type SiteRecord } from './released-site.js';

export interface Release {
  /** The name of its folder in the site. */
  name: string;
  /** Where it was built. */
  draft: string;
  /** The site's list with this release in it. */
  packageList: PackageList;
  historyPage: string;
}

const STAGE = '.igloo-release-';

export function installRelease(site: ReleasedSite, release: Release): void {
  const stage = join(site.folder, STAGE + process.pid);
  try {
    mkdirSync(stage, { recursive: true });
    checkAlone(site);
    moveOrCopy(release.draft, join(stage, 'version'));
    swapIn(site, release, stage, stageRoot(site, release, stage));
  } catch (error) {
    if (error instanceof OutputError) throw error;
    const message = `The release could not be written to ${site.folder}: ${(error as Error).message}`;
    throw new OutputError(message, { cause: error });
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

/** Refuses to race with another release, and clears away what a killed one left. */
function checkAlone(site: ReleasedSite): void {
  const others = readdirSync(site.folder).filter((name) => name.startsWith(STAGE) && name !== STAGE + process.pid);
  if (
    others.some((name) => isRunning(Number(name.slice(STAGE.length)))) ||
    !isDeepStrictEqual(readReleasedSite(site.folder), site)
  )
    throw new OutputError(
      `Another release is changing ${site.folder}, so this one was not added. Run the command again.`,
    );
  for (const name of others) rmSync(join(site.folder, name), { recursive: true, force: true });
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Writes the root's new files to the stage. Returns all the files that the root is to have, new or not. */
function stageRoot(site: ReleasedSite, { name, packageList, historyPage }: Release, stage: string): string[] {
  const locationOf = (folder: string): string => (folder === name ? join(stage, 'version') : join(site.folder, folder));
  const latest = latestIn(packageList);
  // Until there is a release, the root shows the preview.
  const shown = (latest && entryFolder(latest)) ?? name;
  const copied = filesIn(locationOf(shown));
  if (shown === name || site.pending) cpSync(locationOf(shown), join(stage, 'root'), { recursive: true });

  const owned = new Set(site.rootFiles);
  const folders = new Set(packageList.list.map(entryFolder));
  const isFree = (file: string): boolean =>
    !folders.has(file.split('/')[0]) && (owned.has(file) || file === '.nojekyll' || canCreate(site.folder, file));
  const taken = [...copied, HISTORY_PAGE, RELEASE_LIST].find((file) => !isFree(file));
  if (taken)
    throw new OutputError(
      `${join(site.folder, taken)} would replace something that is not Igloo's to replace, so nothing was released. Move or rename it.`,
    );

  // An artifact that the latest release has dropped is still found in the last release that had it.
  const earlier = releasesIn(packageList).flatMap((entry) => entryFolder(entry) ?? []);
  const canonicals = canonicalPages(packageList.canonical ?? '', [
    { location: locationOf(shown), href: '' },
    ...earlier.map((folder) => ({ location: locationOf(folder), href: `${folder}/` })),
  ]);
  const isCopied = new Set(copied);
  const generated = new Map([
    ...[...canonicals].filter(([file]) => isFree(file) && !isCopied.has(file) && !isCopied.has(dirname(file))),
    [HISTORY_PAGE, historyPage],
    [RELEASE_LIST, `${JSON.stringify(packageList, undefined, 2)}\n`],
  ]);
  for (const [file, text] of generated) {
    mkdirSync(dirname(join(stage, 'root', file)), { recursive: true });
    writeFileSync(join(stage, 'root', file), text);
  }
  return [...new Set([...copied, ...generated.keys()])].sort();
}

/** Whether nothing is at the path, and no file stands where it needs a folder. */
function canCreate(folder: string, file: string): boolean {
  if (existsSync(join(folder, file))) return false;
  const parent = dirname(file);
  return existsSync(join(folder, parent)) ? statSync(join(folder, parent)).isDirectory() : canCreate(folder, parent);
}

/** The list goes last. Until it is there the version counts as not released, and running the command again finishes it. */
function swapIn(site: ReleasedSite, { name, packageList }: Release, stage: string, rootFiles: string[]): void {
  const { folder, pending } = site;
  const record = (state: Omit<SiteRecord, 'version'>): void => {
    writeFileSync(join(stage, 'record'), `${JSON.stringify({ version: RECORD_VERSION, ...state }, undefined, 2)}\n`);
    renameSync(join(stage, 'record'), join(folder, RELEASES_MARKER));
  };
  const rank = (file: string): number => (file === RELEASE_LIST ? 2 : file.endsWith('.html') ? 1 : 0);
  const staged = filesIn(join(stage, 'root')).sort((a, b) => rank(a) - rank(b));

  const isAbandoned = pending && pending !== name && !packageList.list.some((entry) => entryFolder(entry) === pending);
  if (isAbandoned) rmSync(join(folder, pending), { recursive: true, force: true });
  record({ pending: name, rootFiles: [...new Set([...site.rootFiles, ...rootFiles])] });
  if (existsSync(join(folder, name))) renameSync(join(folder, name), join(stage, 'replaced'));
  renameSync(join(stage, 'version'), join(folder, name));
  for (const parent of new Set(staged.map(dirname))) mkdirSync(join(folder, parent), { recursive: true });
  for (const file of staged) renameSync(join(stage, 'root', file), join(folder, file));

  const kept = new Set(rootFiles);
  for (const file of site.rootFiles) if (!kept.has(file)) removeWithEmptyFolders(folder, file);
  record({ rootFiles });
}

function removeWithEmptyFolders(folder: string, file: string): void {
  rmSync(join(folder, file), { force: true });
  for (let parent = dirname(file); parent !== '.'; parent = dirname(parent)) {
    const path = join(folder, parent);
    if (existsSync(path) && readdirSync(path).length === 0) rmdirSync(path);
  }
}
