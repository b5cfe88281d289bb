import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { IGLOO, OFFLINE } from './site.js';

/** A folder with these files, removed after the test, and a way to run the built command in it. */
export function workspace(files: Record<string, string | Uint8Array | object> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'igloo cli é-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    const isRaw = typeof contents === 'string' || contents instanceof Uint8Array;
    writeFileSync(join(folder, path), isRaw ? contents : JSON.stringify(contents, undefined, 2));
  }
  const igloo = (args: string[], { input, node = [] }: { input?: string | Uint8Array; node?: string[] } = {}) =>
    spawnSync(process.execPath, [...node, IGLOO, ...args], {
      cwd: folder,
      input,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
      env: { ...OFFLINE, NO_COLOR: '1', IGLOO_PACKAGE_CACHE: join(folder, '.cache') },
    });
  return { folder, igloo };
}
