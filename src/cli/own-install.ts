import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';

const NAME = 'fhir-igloo';

type Manifest = Partial<Record<'dependencies' | 'devDependencies', Partial<Record<string, string>>>>;

/**
 * How a `package.json` in `folder` should ask for Igloo: as this copy was asked for, be that a git URL, a tarball or a
 * clone. Undefined where nothing says so, as in a global install.
 */
export function installSpec(packageRoot: string, folder: string): string | undefined {
  const onDisk = (path: string): string => `file:${relative(folder, path).replaceAll('\\', '/')}`;
  if (basename(dirname(packageRoot)) !== 'node_modules') return onDisk(packageRoot);
  const project = join(packageRoot, '../..');
  const file = join(project, 'package.json');
  if (!existsSync(file)) return undefined;
  const { dependencies, devDependencies } = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as Manifest;
  const spec = devDependencies?.[NAME] ?? dependencies?.[NAME];
  return spec?.startsWith('file:') ? onDisk(resolve(project, spec.slice('file:'.length))) : spec;
}
