import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PACKAGE_ROOT } from '../packages/bundled.js';
import { UsageError } from './exit.js';

const TEMPLATE = join(PACKAGE_ROOT, 'templates/guide');
/** Files that a folder may well have already. They are kept, and the guide works without ours. */
const OPTIONAL = new Set(['.gitignore', 'package.json', 'README.md']);

export function init(folder: string, version: string): void {
  const files = templateFiles(guideId(folder), version);
  const existing = [...files.keys()].filter((path) => existsSync(join(folder, path)));
  const conflicts = existing.filter((path) => !OPTIONAL.has(path));
  if (conflicts.length > 0) {
    throw new UsageError(`${folder} already has ${conflicts.join(', ')}. Nothing was written; choose another folder.`);
  }
  for (const [path, text] of files) {
    const isKept = existing.includes(path);
    console.log(`  ${isKept ? 'kept   ' : 'created'} ${join(folder, path)}`);
    if (isKept) continue;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text, { flag: 'wx' });
  }
  const where = folder === '.' ? '' : ` in ${folder}`;
  console.log(
    `\nNext,${where} run \`igloo dev\` to see the guide as you edit it, or \`igloo build\` to write it to dist/.`,
  );
}

/** The folder's name, as far as a FHIR id and a package name allow. */
function guideId(folder: string): string {
  const letters = basename(resolve(folder)).normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  return (
    letters
      .match(/[a-z0-9]+/g)
      ?.join('-')
      .replace(/^[^a-z]+/, '')
      .slice(0, 40) || 'guide'
  );
}

/** npm leaves some dot files out of a package, so the template spells `.name` as `dot-name`. */
function templateFiles(id: string, version: string): Map<string, string> {
  const paths = readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' }).filter((path) =>
    statSync(join(TEMPLATE, path)).isFile(),
  );
  return new Map(
    paths
      .sort()
      .map((path) => [
        path.replace(/^dot-/, '.'),
        readFileSync(join(TEMPLATE, path), 'utf8').replaceAll('GUIDE_ID', id).replaceAll('IGLOO_VERSION', version),
      ]),
  );
}
