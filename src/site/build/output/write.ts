import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import { contains } from './folders.js';
import { OutputError } from './publish.js';

/** Of two files with one path, the later stays. */
export async function writeFiles(files: SiteFile[], folder: string, onWritten?: () => void): Promise<void> {
  const made = new Set<string>();
  for (const file of files) {
    const target = join(folder, file.path);
    if (!contains(folder, target)) throw new OutputError(`The file "${file.path}" would lie outside the site.`);
    if (!made.has(dirname(target))) mkdirSync(dirname(target), { recursive: true });
    made.add(dirname(target));
    if ('copyFrom' in file) copyFileSync(file.copyFrom, target);
    else writeFileSync(target, await file.contents());
    onWritten?.();
    // Lets signals, and the search indexer's answers, be handled.
    await setImmediate();
  }
}

export function pageReader(folder: string): (path: string) => string {
  return (path) => readFileSync(join(folder, path), 'utf8');
}
