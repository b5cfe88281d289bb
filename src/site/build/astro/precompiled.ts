// Without MDX pages every site compiles to the same files, so they are compiled once, when the package is built.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { hashOf } from '../../../guide/cache/memo.js';
import { PACKAGE_ROOT } from '../../../packages/bundled.js';
import { filesIn } from '../output/folders.js';
import { LIBRARY_URL, RUNTIME_MODULES, runtimeUrl, SOURCE_FOLDER } from './node-modules.js';

interface Precompiled {
  /** A hash of Astro's version and of the sources that were compiled. */
  stamp: string;
  /** By path: text with placeholders, or else base64. */
  files: [path: string, content: string][];
}

const FILE = join(PACKAGE_ROOT, 'lib/site/precompiled.json');
const TEXT = /\.(m?js|css)$/;

/** Stores what Astro wrote to `compiled` for a site without MDX pages. */
export function savePrecompiled(compiled: string): void {
  const portable = (text: string): string =>
    locations().reduce((made, [placeholder, location]) => made.replaceAll(location, placeholder), text);
  const files = filesIn(compiled).map((path): [string, string] => {
    const bytes = readFileSync(join(compiled, path));
    return [path, TEXT.test(path) ? portable(bytes.toString()) : bytes.toString('base64')];
  });
  writeFileSync(FILE, JSON.stringify({ stamp: currentStamp(), files } satisfies Precompiled));
}

/** Writes the stored files to `compiled`. Returns false if they are out of date, as after an edit to Igloo's sources. */
export function restorePrecompiled(compiled: string): boolean {
  const precompiled = readCurrent();
  if (!precompiled) return false;
  const local = (text: string): string =>
    locations().reduce((made, [placeholder, value]) => made.replaceAll(placeholder, () => value), text);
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
  const sources = filesIn(site).filter((path) => !/(^|\/)\.|\.test\.ts$/.test(path));
  return hashOf([version, ...sources.flatMap((path) => [path, readFileSync(site + path)])]);
}
