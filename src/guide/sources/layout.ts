import { statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { isPackage } from '../../packages/archive.js';
import { PackageError } from '../../packages/package.js';
import type { Finding } from '../model.js';
import { SourceError } from '../source-error.js';
import { SourceTree } from './files.js';
import { isSourceFolder, readFolderLayout } from './folder-layout.js';
import type { ProjectSource } from './guide-source.js';
import { readIglooLayout } from './igloo-layout.js';
import { isPublisherGuide } from './marks.js';
import { readPackageLayout } from './package-layout.js';
import { readPublisherLayout } from './publisher-layout.js';
import { sniff, isResourceFileName } from './resource-files.js';

/** Recognises the layout of a folder or file, and lists its sources. `path` is absolute. */
export async function readLayout(path: string): Promise<ProjectSource> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new SourceError(`${path} does not exist.`);
  if (isPackage(path)) return readPackageLayout(path).catch(asSourceError);
  if (!stats.isDirectory()) return readSingleFile(path);
  const tree = new SourceTree(path);
  const hasProfiles = tree.hasFolder('profiles');
  if (hasProfiles && tree.hasFolder('content') && !tree.hasFolder('input')) return readIglooLayout(tree);
  if (isPublisherGuide(path)) {
    const project = readPublisherLayout(tree);
    // Older guides have the same settings files, but no `input/`.
    const isEmpty = project.guides.every(
      ({ resources, fsh, content }) => resources.length + fsh.length + (content?.files.length ?? 0) === 0,
    );
    return isEmpty && !tree.hasFolder('input')
      ? readFolderLayout(tree, project.guides[0]?.manifestFile?.file.path)
      : project;
  }
  return hasProfiles && !hasResourcesBesideProfiles(tree) ? readIglooLayout(tree) : readFolderLayout(tree);
}

export function asSourceError(error: unknown): never {
  throw error instanceof PackageError ? new SourceError(error.message) : error;
}

/** A plain folder may sort its resources into `profiles/`, `examples/` and so on. */
function hasResourcesBesideProfiles(tree: SourceTree): boolean {
  const files = tree.list(
    '',
    (folder) => !/^(profiles|public|src|tests?)$/.test(folder) && isSourceFolder(tree, folder),
  );
  return files.some((file) => isResourceFileName(file.name) && sniff(file, undefined, [])[0]?.resourceType);
}

function readSingleFile(path: string): ProjectSource {
  const file = isResourceFileName(path) ? new SourceTree(dirname(path)).file(basename(path)) : undefined;
  if (!file) throw new SourceError(`${path} is not a guide's folder, a FHIR package (.tgz) or a JSON or XML resource.`);
  const findings: Finding[] = [];
  const resources = sniff(file, undefined, findings);
  const id = basename(path).replace(/\.\w+$/, '');
  return { guides: [{ id, location: path, layout: 'folder', resources, fsh: [], assets: [], findings }], assets: [] };
}
