import { basename } from 'node:path';
import type { Finding } from '../model.js';
import { EVERY_FOLDER, type ListedFile, type SourceTree } from './files.js';
import { readDefinitionFiles } from './folder-layout.js';
import { assetOf, type GuideSource, type ProjectSource } from './guide-source.js';
import { isSushiConfig } from './marks.js';
import { isResourceFileName } from './resource-files.js';

/** Folders that sort one guide's files by kind, and so are not guides themselves. */
const KIND_FOLDER =
  /^(examples?|fsh|resources|profiles|extensions|vocabulary|terminology|value-?sets|code-?systems|capabilities|operations|search-?parameters|models|maps|structure-?definitions)$/i;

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
    tree.list('profiles').some(({ name }) => isResourceFileName(name) || /\.fsh$/i.test(name) || isSushiConfig(name)) ||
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
    ...readDefinitionFiles(tree, { folder, files: tree.list(folder, EVERY_FOLDER) }, findings),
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
