import { basename, join, posix } from 'node:path';
import type { Finding } from '../model.js';
import { EVERY_FOLDER, type ListedFile, type SourceTree } from './files.js';
import { takeManifest } from './guide-resource.js';
import { assetOf, type GuideSource, type ProjectSource } from './guide-source.js';
import { glimpse, isResourceFileName, roleOf } from './resource-files.js';
import { readSushiConfig } from './sushi-config.js';

/** Folders that sort one guide's files by kind, and so are not guides themselves. */
const KIND_FOLDER =
  /^(examples?|fsh|resources|profiles|extensions|vocabulary|terminology|value-?sets|code-?systems|capabilities|operations|search-?parameters|models|maps|structure-?definitions)$/i;
const OUTPUT_FOLDER = /^(dist|output|temp|template|input-cache|fsh-generated)$/;
const TOOL_FILE = /(^|\/)(package(-lock|-list|\.manifest)?|[jt]sconfig|publication-request|canonicals|qa)\.json$/;

/** `profiles/` and `content/`, either flat or with a folder for each guide. */
export function readIglooLayout(tree: SourceTree): ProjectSource {
  const skipped: Finding[] = [];
  const project = readGuides(tree.reportingTo(skipped));
  project.guides[0]?.findings.push(...skipped);
  return project;
}

function readGuides(tree: SourceTree): ProjectSource {
  const ids = tree.folders('profiles');
  const isFlat =
    tree.list('profiles').some(({ name }) => isResourceFileName(name) || /\.fsh$|sushi-config\.ya?ml$/i.test(name)) ||
    ids.every((id) => KIND_FOLDER.test(id));
  const assets = tree.list('public', EVERY_FOLDER).map(assetOf);
  if (isFlat) return { guides: [readGuide(tree, basename(tree.root), 'profiles', ['content'])], assets };
  if (ids.length > 1) {
    const guides = ids.map((id) => readGuide(tree, id, `profiles/${id}`, [`content/${id}`]));
    const loose = tree.list('content', (folder) => !ids.includes(folder)).filter(({ name }) => !isPageFile(name));
    return { guides, home: tree.file('content/index.mdx'), assets: [...assets, ...loose.map(assetOf)] };
  }
  return { guides: ids.map((id) => readGuide(tree, id, `profiles/${id}`, [`content/${id}`, 'content'])), assets };
}

/** Every resource and FSH file below a folder. */
export function readFolderLayout(tree: SourceTree): ProjectSource {
  const findings: Finding[] = [];

  const guide = readDefinitionFiles(tree.reportingTo(findings), '', (folder) => isSourceFolder(tree, folder), findings);
  return { guides: [{ ...guide, id: basename(tree.root), layout: 'folder', assets: [] }], assets: [] };
}

/** What builds leave behind holds copies of the resources. */
export function isSourceFolder(tree: SourceTree, folder: string): boolean {
  return !OUTPUT_FOLDER.test(folder) && !tree.file(`${folder}/canonicals.json`);
}

function readGuide(project: SourceTree, id: string, folder: string, contentFolders: string[]): GuideSource {
  const findings: Finding[] = [];
  const tree = project.reportingTo(findings);
  const byPath = new Map<string, ListedFile>();
  for (const content of contentFolders) {
    for (const file of tree.list(content, (inner) => !contentFolders.includes(`${content}/${inner}`))) {
      if (!byPath.has(file.within) && !/(^|\/)_/.test(file.within)) byPath.set(file.within, file);
    }
  }
  const files = [...byPath.values()];
  return {
    ...readDefinitionFiles(tree, folder, EVERY_FOLDER, findings),
    id,
    layout: 'igloo',
    content: {
      tree,
      files: files.filter(({ name }) => isPageFile(name)),
      includeFolders: contentFolders.flatMap((content) => [`${content}/_includes`, content]),
      data: contentFolders.flatMap((content) => tree.list(`${content}/_data`, EVERY_FOLDER)),
    },
    assets: files.filter(({ name }) => !isPageFile(name)).map(assetOf),
  };
}

function isPageFile(name: string): boolean {
  return /\.mdx?$/i.test(name);
}

function readDefinitionFiles(
  tree: SourceTree,
  folder: string,
  descend: (folder: string) => boolean,
  findings: Finding[],
): Omit<GuideSource, 'id' | 'layout' | 'assets'> {
  const files = tree.list(folder, descend);
  const resources = files
    .filter(({ name }) => isResourceFileName(name) && !TOOL_FILE.test(name))
    .flatMap((file) => glimpse(file, roleOf(file.within), findings));
  // A sole guide may keep SUSHI's configuration where SUSHI looks for it.
  const nearby = folder === 'profiles' ? [...files, ...tree.list('')] : files;
  const config = nearby.find(({ within }) => /^sushi-config\.ya?ml$/.test(within));
  return {
    location: join(tree.root, folder),
    ...(config ? { resources, manifest: readSushiConfig(config, findings) } : takeManifest(resources, findings)),
    fsh: files.filter(({ name }) => /\.fsh$/i.test(name)),
    suppressions: tree.file(posix.join(folder, 'ignoreWarnings.txt')),
    findings,
  };
}
