// Tells terminology from other sources without opening it. Every run pays for this, so it imports little.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';

export const LOCK_FILE = 'terminology.lock';

const RELEASE_FILE = /^([xz]?(sct2|der2)_.*\.txt|Loinc(TableCore)?\.csv)$/i;
const RELEASE_FOLDER = /^(Snapshot|Full|Delta|Terminology|Refset|Content|LoincTable(Core)?)$/i;
/** What a guide or a folder of definitions has, and a release has not. */
const DEFINITIONS = /^(?!release_package_information).*\.(json|xml|ya?ml|ini|fsh)$/i;

/** A source itself if it is a release or a lock, or else the lock at the top of a folder of definitions. */
export function terminologyIn(path: string): string[] {
  try {
    if (isRelease(path) || (isLock(path) && statSync(path).isFile())) return [path];
    return existsSync(join(path, LOCK_FILE)) ? [join(path, LOCK_FILE)] : [];
  } catch {
    // Whoever reads the path as definitions says why it cannot be read.
    return [];
  }
}

export function isLock(path: string): boolean {
  return basename(path).endsWith('.lock');
}

/** Any zip counts, since no other source is one. A folder counts if it is a release, or holds only releases. */
export function isRelease(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isDirectory() ? holdsRelease(path, 2) : stats !== undefined && /\.zip$/i.test(path);
}

function holdsRelease(folder: string, wrappers: number): boolean {
  const names = readdirSync(folder).filter((name) => !/^(\.|__MACOSX)/.test(name));
  if (names.some((name) => RELEASE_FILE.test(name))) return true;
  const isFolder = (name: string): boolean =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory() === true;
  if (names.some((name) => RELEASE_FOLDER.test(name) && isFolder(name) && holdsRelease(join(folder, name), 0)))
    return true;
  if (wrappers === 0 || names.some((name) => DEFINITIONS.test(name))) return false;
  const folders = names.filter(isFolder);
  return folders.length > 0 && folders.every((name) => holdsRelease(join(folder, name), wrappers - 1));
}
