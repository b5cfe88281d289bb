import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { PACKAGE_ROOT } from '../packages/bundled.js';
import { UsageError } from './exit.js';
import { installSpec } from './own-install.js';

const TEMPLATE = join(PACKAGE_ROOT, 'templates/guide');
/** Files that a folder may well have already. They are kept, and the guide works without ours. */
const OPTIONAL = new Set(['.gitignore', 'package.json', 'README.md']);
/** A guide in the IG Publisher's layout has its own content, and lacks only the means to publish with Igloo. */
const GUIDE_MARKS = ['sushi-config.yaml', 'ig.ini'];
const PUBLISHING = /^(\.github|package\.json$)/;

export function init(folder: string, version: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`${folder} is a file, not a folder.`);
  const spec = installSpec(PACKAGE_ROOT, folder) ?? `^${version}`;
  const isGuide = GUIDE_MARKS.some((mark) => existsSync(join(folder, mark)));
  const files = new Map(templateFiles(guideId(folder), spec).filter(([path]) => !isGuide || PUBLISHING.test(path)));
  const existing = [...files.keys()].filter((path) => existsSync(join(folder, path)));
  const conflicts = existing.filter((path) => !OPTIONAL.has(path));
  if (conflicts.length > 0) {
    throw new UsageError(`${folder} already has ${conflicts.join(', ')}. Nothing was written; choose another folder.`);
  }
  for (const [path, text] of files) {
    const isKept = existing.includes(path);
    if (!isKept) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text, { flag: 'wx' });
    }
    console.log(`  ${isKept ? 'kept   ' : 'created'} ${join(folder, path)}`);
  }
  const where = folder === '.' ? '' : ` in ${folder}`;
  console.log(
    `\nNext,${where} run \`igloo dev\` to see the guide as you edit it, or \`igloo build\` to write it to dist/.`,
  );
  if (spec.startsWith('file:..')) {
    console.log(
      'GitHub cannot install Igloo from outside the repository. Before you publish, name its git URL in package.json.',
    );
  }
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
function templateFiles(id: string, spec: string): [path: string, text: string][] {
  const paths = readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' }).filter((path) =>
    statSync(join(TEMPLATE, path)).isFile(),
  );
  return paths.sort().map((path) => [
    path.replace(/^dot-/, '.'),
    readFileSync(join(TEMPLATE, path), 'utf8')
      .replaceAll('GUIDE_ID', id)
      .replace('"IGLOO_SPEC"', () => JSON.stringify(spec)),
  ]);
}
