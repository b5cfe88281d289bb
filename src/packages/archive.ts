import { createReadStream, existsSync, readdirSync, readFileSync, statSync, type Dirent } from 'node:fs';
import { basename, join, posix } from 'node:path';
import type { ReadEntry } from 'tar';
import { LIMITS } from '../fhir/limits.js';
import { manifestIn } from './folder.js';
import {
  archiveGuard,
  isFhirManifest,
  openPackage,
  PackageError,
  type FhirPackage,
  type PackageFiles,
} from './package.js';

const PACKAGE_FOLDERS = /^(\..*|example|other|openapi|xml|tests|node_modules)$/;

/** Reads a `.tgz`, or a folder that holds `package/package.json` or `package.json`. Throws `PackageError`. */
export async function readPackage(path: string): Promise<FhirPackage> {
  if (!existsSync(path)) throw new PackageError(`\`${path}\` does not exist.`);
  if (statSync(path).isDirectory()) return openPackage(folderFiles(path), path);
  const files = await readArchive(path);
  return openPackage(new Map([...files].map(([name, bytes]) => [name, () => bytes])), path);
}

/** Whether a path is a FHIR package, as opposed to loose resources or a guide's sources that have a `package.json`. */
export function isPackage(path: string): boolean {
  if (/\.(tgz|tar\.gz)$/i.test(path)) return true;
  if (packageFolder(path) !== path) return true;
  return isFhirManifest(manifestIn(path)) && !readdirSync(path, { withFileTypes: true }).some(isSource);
}

/** Whether an entry shows that its folder holds sources: a package has only JSON definitions, in one flat folder. */
function isSource(entry: Dirent): boolean {
  return entry.isDirectory() ? !PACKAGE_FOLDERS.test(entry.name) : /\.(xml|fsh)$|^sushi-config\./i.test(entry.name);
}

/**
 * The regular files below an archive's top folder, by their paths within it. Links are left out, and an archive with
 * a path that leads elsewhere is refused, so the result is safe to write to disk.
 */
export async function readArchive(file: string, limit: number = LIMITS.unpackedBytes): Promise<Map<string, Buffer>> {
  // Sizes first, so that an archive past the limit is refused before any of it is held in memory.
  await forEachEntry(file, archiveGuard(limit));
  const files = new Map<string, Buffer>();
  await forEachEntry(file, (entry) => {
    const [, ...steps] = posix.normalize(entry.path.replaceAll('\\', '/')).split('/');
    if (steps.length === 0 || !['File', 'OldFile', 'ContiguousFile'].includes(entry.type)) return;
    const chunks: Buffer[] = [];
    entry.on('data', (chunk: Buffer) => chunks.push(chunk));
    entry.on('end', () => files.set(steps.join('/'), Buffer.concat(chunks)));
  });
  return files;
}

async function forEachEntry(file: string, visit: (entry: ReadEntry) => void): Promise<void> {
  const { Parser } = await import('tar');
  return new Promise((resolve, reject) => {
    // Reading in small chunks limits how much memory one decompression step can take.
    const input = createReadStream(file, { highWaterMark: 16 * 1024 });
    const parser = new Parser({ strict: true });
    const fail = (reason: string): void => {
      input.destroy();
      reject(new PackageError(`\`${basename(file)}\` cannot be used as a FHIR package: ${reason}.`));
    };
    parser.on('entry', (entry: ReadEntry) => {
      try {
        visit(entry);
        entry.resume();
      } catch (error) {
        fail((error as Error).message);
      }
    });
    parser.on('error', (error: Error) => fail(`it is cut off, or is not a .tgz archive (${error.message})`));
    parser.on('end', resolve);
    input.on('error', (error) => fail(error.message));
    input.pipe(parser);
  });
}

function packageFolder(path: string): string {
  return existsSync(join(path, 'package', 'package.json')) ? join(path, 'package') : path;
}

function folderFiles(path: string): PackageFiles {
  const folder = packageFolder(path);
  const files: PackageFiles = new Map();
  for (const inner of ['', 'example', 'other'].filter((name) => existsSync(join(folder, name)))) {
    for (const entry of readdirSync(join(folder, inner), { withFileTypes: true })) {
      if (entry.isFile()) files.set(posix.join(inner, entry.name), () => readFileSync(join(folder, inner, entry.name)));
    }
  }
  return files;
}
