import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { SiteFile } from '../../exports/site-file.js';
import type { Session } from '../astro/session.js';
import { siteFiles } from './files.js';
import { contains, OutputError } from './publish.js';
import { searchFiles } from './search-index.js';

/** Adds to the rendered pages all that is not a page. */
export async function writeSiteFiles(session: Session, folder: string): Promise<void> {
  // Pagefind is a process of its own, so it indexes while the downloads are made.
  const [index] = await Promise.all([
    searchFiles(session, (path) => readFileSync(join(folder, path), 'utf8')),
    writeAll(session, folder),
  ]);
  for (const file of index) await write(file, folder);
}

async function writeAll(session: Session, folder: string): Promise<void> {
  const files = siteFiles(session);
  let done = 0;
  for (const file of files.values()) {
    await write(file, folder);
    session.onPhase('Writing files', ++done, files.size);
    await setImmediate();
  }
  session.onPhase('Indexing for search');
}

async function write(file: SiteFile, folder: string): Promise<void> {
  const target = join(folder, file.path);
  if (!contains(folder, target)) throw new OutputError(`The file "${file.path}" would lie outside the site.`);
  mkdirSync(dirname(target), { recursive: true });
  if ('copyFrom' in file) copyFileSync(file.copyFrom, target);
  else writeFileSync(target, await file.contents());
}
