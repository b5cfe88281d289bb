// Where the IG Publisher looks for a guide's resources.
import { basename, posix } from 'node:path';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { binaryOf } from './attachments.js';
import { EVERY_FOLDER, type ListedFile, type SourceTree } from './files.js';
import type { GuideSource } from './guide-source.js';
import type { Manifest } from './manifest.js';
import { sniff, isResourceFileName, roleOf } from './resource-files.js';
import { unreadResources } from './unread-files.js';

const RESOURCE_FOLDERS =
  'resources profiles extensions vocabulary capabilities operations models maps testing history examples'.split(' ');

/** `named` are the folders of the parameter `path-resource`. One that ends in `/*` includes its subfolders. */
export function readResourceFolders(
  tree: SourceTree,
  named: string[],
  { manifest, manifestFile, findings }: Pick<GuideSource, 'manifest' | 'manifestFile' | 'findings'>,
): Pick<GuideSource, 'resources' | 'binaries'> {
  const standard = [...RESOURCE_FOLDERS.map((name) => `input/${name}`), 'input/examples/invalid'];
  const folders = [...standard, ...foldersByType(tree, manifest), 'profiles/*', ...named];
  reportUnread(tree, folders, findings);
  const files = new Map<string | undefined, ListedFile>();
  for (const folder of folders) {
    const listed = tree.list(folder.replace(/\/\*$/, ''), folder.endsWith('/*') ? EVERY_FOLDER : undefined);
    for (const file of listed) files.set(file.path, file);
  }
  files.delete(manifestFile?.file.path);
  const stems = new Set([...files.values()].map(({ name }) => posix.parse(name).name));
  const binaries: ListedFile[] = [];
  const resources = [...files.values()].flatMap((file) => {
    const found = isResourceFileName(file.name) ? sniff(file, roleOf(file.name), findings) : [];
    const type = found[0]?.resourceType;
    const binary = type === 'Binary' ? undefined : binaryOf(file, manifest);
    if (binary && (basename(file.name).startsWith('Binary-') || !stems.has(`Binary-${binary.id}`))) {
      binaries.push(file);
      return [];
    }
    const isSpreadsheet = type === undefined && /spreadsheet\.xml$/i.test(file.name);
    if (isResourceFileName(file.name) && !isSpreadsheet) return found;
    findings.push(...unreadResources(file, true));
    return [];
  });
  return { resources, binaries };
}

/** The IG Publisher also finds a resource that the guide lists at `<Type>/<id>.xml` in a resource folder. */
function foldersByType(tree: SourceTree, manifest: Manifest | undefined): string[] {
  const listed = new Set([...(manifest?.entries.keys() ?? [])].map((address) => address.toLowerCase()));
  return RESOURCE_FOLDERS.flatMap((parent) =>
    tree.folders(`input/${parent}`).flatMap((type) => {
      const folder = `input/${parent}/${type}`;
      const isListed = ({ within }: ListedFile): boolean =>
        listed.has(`${type}/${posix.parse(within).name}`.toLowerCase());
      return tree.list(folder).some(isListed) ? [folder] : [];
    }),
  );
}

/**
 * Like the IG Publisher, Igloo reads the subfolders of a resource folder only when asked, which may surprise an
 * author.
 */
function reportUnread(tree: SourceTree, resourceFolders: string[], findings: Finding[]): void {
  const isRead = (folder: string): boolean =>
    resourceFolders.some(
      (each) => each === folder || (each.endsWith('/*') && `${folder}/`.startsWith(each.slice(0, -1))),
    );
  for (const parent of RESOURCE_FOLDERS.map((name) => `input/${name}`)) {
    const reported = new Set<string>();
    for (const file of tree.reportingTo([]).list(parent, EVERY_FOLDER)) {
      const folder = posix.dirname(file.name).normalize();
      if (isRead(folder) || reported.has(folder)) continue;
      if (!isResourceFileName(file.name)) findings.push(...unreadResources(file, false));
      else if (sniff(file, undefined, [])[0]?.resourceType) {
        reported.add(folder);
        const message = `The resources in \`${folder}\` are not read. To have them, add \`${parent}/*\` to the parameter \`path-resource\`.`;
        const severity = posix.dirname(folder) === parent ? 'warning' : 'information';
        findings.push(finding(SOURCE.setting, { file: file.name, line: 1 }, message, { severity }));
      }
    }
  }
}
