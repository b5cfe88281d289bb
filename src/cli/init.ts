import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { isGuideFolder } from '../guide/sources/marks.js';
import { PACKAGE_ROOT } from '../packages/bundled.js';
import { UsageError } from './exit.js';
import { readManifest, withAllowedSource, withIgloo, withIgnoredFolders } from './init-npm.js';
import { installSpec, specIn } from './own-install.js';

const TEMPLATE = join(PACKAGE_ROOT, 'templates/guide');

/** Starts a guide, or gives an existing one the means to be published. Nothing is written unless all of it can be. */
export function init(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`${folder} is a file, not a folder.`);
  const read = (path: string): string | undefined =>
    existsSync(join(folder, path)) ? readFileSync(join(folder, path), 'utf8') : undefined;
  const id = guideId(folder);
  const isGuide = isGuideFolder(folder);
  const templates = templateFiles(id).filter(([path]) =>
    path === 'README.md' ? !isGuide && read(path) === undefined : !isGuide || path.startsWith('.github'),
  );
  const conflicts = templates.map(([path]) => path).filter((path) => existsSync(join(folder, path)));
  if (conflicts.length > 0) {
    throw new UsageError(
      `${folder} already has ${conflicts.join(', ')}. Nothing was written; move that away, or choose another folder.`,
    );
  }

  const manifestText = read('package.json') ?? JSON.stringify({ name: id, private: true });
  const manifest = readManifest(manifestText, join(folder, 'package.json'));
  const spec = specIn(manifest) ?? installSpec(PACKAGE_ROOT, folder);
  const files: [path: string, text: string][] = [
    ...templates,
    ['package.json', withIgloo(manifestText, manifest, spec)],
    ['.npmrc', withAllowedSource(read('.npmrc') ?? '', spec)],
    ['.gitignore', withIgnoredFolders(read('.gitignore') ?? '')],
  ];
  for (const [path, text] of files) {
    const before = read(path);
    if (text === (before ?? '')) continue;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
    console.log(`  ${before === undefined ? 'created' : 'updated'} ${join(folder, path)}`);
  }

  const where = folder === '.' ? '' : ` in ${folder}`;
  console.log(
    `\nNext,${where} run \`npm install\`. Then \`npx igloo dev\` shows the guide as you edit it, and \`npx igloo build\` writes it to dist/.`,
  );
  if (/^file:(\.\.|\/|node_modules\/|[a-z]:)/i.test(spec)) {
    console.log(
      'GitHub cannot install Igloo from outside the repository. Before you publish, install it from its git URL, or from a tarball in the repository.',
    );
  }
  if ('fhirVersions' in manifest) {
    console.log(
      "This package.json is also a FHIR package's, and npm will try to install its FHIR dependencies. Declare those in the ImplementationGuide instead.",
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
function templateFiles(id: string): [path: string, text: string][] {
  const paths = readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' }).filter((path) =>
    statSync(join(TEMPLATE, path)).isFile(),
  );
  return paths
    .sort()
    .map((path) => [path.replace(/^dot-/, '.'), readFileSync(join(TEMPLATE, path), 'utf8').replaceAll('GUIDE_ID', id)]);
}
