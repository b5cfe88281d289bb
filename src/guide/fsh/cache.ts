import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Compilation } from './compilation.js';

const KEPT_RESULTS = 40;

/** `IGLOO_CACHE`, else the user's cache folder: never among the sources. */
function cacheFolder(): string {
  const { IGLOO_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(IGLOO_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'igloo'), 'fsh');
}

export function readCompilation(key: string): Compilation | undefined {
  try {
    const cached = JSON.parse(readFileSync(join(cacheFolder(), `${key}.json`), 'utf8')) as Compilation;
    return [cached.resources, cached.messages, cached.consulted].every(Array.isArray) ? cached : undefined;
  } catch {
    return undefined;
  }
}

export function writeCompilation(key: string, compilation: Compilation): void {
  const folder = cacheFolder();
  try {
    mkdirSync(folder, { recursive: true });
    const draft = join(folder, `${key}.${process.pid}`);
    writeFileSync(draft, JSON.stringify(compilation));
    renameSync(draft, join(folder, `${key}.json`));
    const results = readdirSync(folder).filter((name) => /^[0-9a-f]{64}\.\w+$/.test(name));
    const byAge = results
      .map((name) => ({ name, time: statSync(join(folder, name)).mtimeMs }))
      .sort((a, b) => b.time - a.time);
    for (const { name } of byAge.slice(KEPT_RESULTS)) rmSync(join(folder, name), { force: true });
  } catch {
    // A cache that cannot be written only costs time.
  }
}
