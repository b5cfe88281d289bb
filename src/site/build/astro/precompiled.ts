// Without MDX pages every site compiles to the same files, so they are compiled once, when the package is built.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { hashOf } from '../../../guide/cache/memo.js';
import { PACKAGE_ROOT } from '../../../packages/bundled.js';
import { LIBRARY_URL, RUNTIME_MODULES, runtimeUrl, SOURCE_FOLDER } from './node-modules.js';

interface Precompiled {
  /** Of what it was compiled from. */
  stamp: string;
  /** By path: text with placeholders, or else base64. */
  files: [path: string, content: string][];
}

/** The base path to compile with. */
export const ANY_BASE = '/__igloo_base__/';

const FILE = join(PACKAGE_ROOT, 'lib/site/precompiled.json');
const TEXT = /\.(m?js|css)$/;
/** Needs no escaping in a script or a style sheet. */
const PLAIN_BASE = /^[\w./~-]+$/;

/** Keeps what Astro wrote to `compiled` for a site at `ANY_BASE`. */
export function savePrecompiled(compiled: string): void {
  const portable = (text: string): string =>
    locations().reduce((made, [placeholder, location]) => made.replaceAll(location, placeholder), text);
  const files = filesIn(compiled).map((path): [string, string] => {
    const bytes = readFileSync(join(compiled, path));
    return [path, TEXT.test(path) ? portable(bytes.toString()) : bytes.toString('base64')];
  });
  writeFileSync(FILE, JSON.stringify({ stamp: currentStamp(), files } satisfies Precompiled));
}

/** Writes to `compiled` what Astro would. False if Astro has to, as after an edit to Igloo's own sources. */
export function restorePrecompiled(compiled: string, base: string): boolean {
  const precompiled = PLAIN_BASE.test(base) && readCurrent();
  if (!precompiled) return false;
  const values = [...locations(), [ANY_BASE, base] as const];
  const local = (text: string): string =>
    values.reduce((made, [placeholder, value]) => made.replaceAll(placeholder, () => value), text);
  for (const [path, content] of precompiled.files) {
    mkdirSync(dirname(join(compiled, path)), { recursive: true });
    writeFileSync(join(compiled, path), TEXT.test(path) ? local(content) : Buffer.from(content, 'base64'));
  }
  return true;
}

export function isPrecompiled(): boolean {
  return readCurrent() !== undefined;
}

function readCurrent(): Precompiled | undefined {
  const precompiled = existsSync(FILE) ? (JSON.parse(readFileSync(FILE, 'utf8')) as Precompiled) : undefined;
  return precompiled && precompiled.stamp === currentStamp() ? precompiled : undefined;
}

/** What the compiled code imports, which lies elsewhere once the package is installed. */
function locations(): [placeholder: string, url: string][] {
  const runtime = RUNTIME_MODULES.map((name): [string, string] => [`<igloo:${name}>`, runtimeUrl(name)]);
  return [...runtime, ['<igloo:lib>', LIBRARY_URL]];
}

function currentStamp(): string {
  const { version } = createRequire(import.meta.url)('astro/package.json') as { version: string };
  // Modules outside `site/` are not compiled in: the components import them from `lib/`.
  const site = `${SOURCE_FOLDER}site/`;
  const sources = filesIn(site).filter((path) => !path.endsWith('.test.ts'));
  return hashOf([version, ...sources.flatMap((path) => [path, readFileSync(site + path)])]);
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.startsWith('.'))
    .map(({ parentPath, name }) => relative(folder, join(parentPath, name)).replaceAll(sep, '/'))
    .sort();
}
