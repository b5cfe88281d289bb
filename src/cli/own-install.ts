import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';

export const PACKAGE_NAME = 'fhir-igloo';

export type Manifest = Partial<Record<'dependencies' | 'devDependencies' | 'scripts', Partial<Record<string, string>>>>;

export function specIn({ dependencies, devDependencies }: Manifest): string | undefined {
  return devDependencies?.[PACKAGE_NAME] ?? dependencies?.[PACKAGE_NAME];
}

/**
 * How a `package.json` in `folder` should ask for Igloo: as this copy was asked for, be that a git URL, a tarball or a
 * clone. Where nothing says so, as in a global install, it is this copy's folder. It is never a guess at a published
 * version, which would install whatever someone else has published under Igloo's name.
 */
export function installSpec(packageRoot: string, folder: string): string {
  const onDisk = (path: string): string => `file:${relative(folder, path).replaceAll('\\', '/')}`;
  if (basename(dirname(packageRoot)) !== 'node_modules') return onDisk(packageRoot);
  const project = join(packageRoot, '../..');
  const file = join(project, 'package.json');
  const spec = existsSync(file) && specIn(JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) as Manifest);
  if (!spec) return onDisk(packageRoot);
  return spec.startsWith('file:') ? onDisk(resolve(project, spec.slice('file:'.length))) : spec;
}
