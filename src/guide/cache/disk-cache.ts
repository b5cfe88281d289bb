import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../packages/bundled.js';
import { iglooCacheFolder } from '../../packages/cache.js';
import { hashOf } from './memo.js';

/** Keeps a slow tool's results on disk between builds, in `IGLOO_CACHE` or the user's cache folder. */
export class DiskCache {
  /** `name` is the cache's subfolder, `tool` the tool's npm package, and `maxResults` how many results to keep. */
  constructor(
    private readonly name: string,
    private readonly tool: string,
    private readonly maxResults: number,
  ) {}

  /** The key includes the versions of Igloo and of the tool, so that an upgrade of either discards old results. */
  keyOf(input: unknown): string {
    const manifests = [
      createRequire(import.meta.url).resolve(`${this.tool}/package.json`),
      join(PACKAGE_ROOT, 'package.json'),
    ];
    const versions = manifests.map((file) => (JSON.parse(readFileSync(file, 'utf8')) as { version: string }).version);
    return hashOf([JSON.stringify([versions, input])]);
  }

  read(key: string): unknown {
    try {
      return JSON.parse(readFileSync(join(this.folder(), `${key}.json`), 'utf8'));
    } catch {
      return undefined;
    }
  }

  write(key: string, result: unknown): void {
    const folder = this.folder();
    try {
      mkdirSync(folder, { recursive: true });
      const draft = join(folder, `${key}.${process.pid}`);
      writeFileSync(draft, JSON.stringify(result));
      renameSync(draft, join(folder, `${key}.json`));
      const results = readdirSync(folder).filter((name) => /^[0-9a-f]{64}\.\w+$/.test(name));
      const byAge = results
        .map((name) => ({ name, time: statSync(join(folder, name)).mtimeMs }))
        .sort((a, b) => b.time - a.time);
      for (const { name } of byAge.slice(this.maxResults)) rmSync(join(folder, name), { force: true });
    } catch {
      // A cache that cannot be written only costs time.
    }
  }

  private folder(): string {
    return join(iglooCacheFolder(), this.name);
  }
}
