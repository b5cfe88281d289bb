import { basename, posix } from 'node:path';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { EVERY_FOLDER, placeOfText, readText, type SourceText, type SourceTree } from './files.js';
import { takeManifest } from './guide-resource.js';
import { assetOf, type GuideSource, type ProjectSource } from './guide-source.js';
import type { Manifest } from './manifest.js';
import { PUBLISHER_PAGE_FOLDERS, SUSHI_CONFIG_NAMES } from './marks.js';
import { sniff, isResourceFileName } from './resource-files.js';
import { readResourceFolders } from './resource-folders.js';
import { readSushiConfig } from './sushi-config.js';

/** Matches an absent template, and HL7's standard templates, which offer no includes to authors. */
const STANDARD_TEMPLATE = /^$|^(fhir2?\.base|hl7\.(base|fhir2?))\.template/;

/** The IG Publisher's layout, of which a SUSHI project is one kind. */
export function readPublisherLayout(project: SourceTree): ProjectSource {
  const findings: Finding[] = [];
  const tree = project.reportingTo(findings);
  const iniFile = tree.file('ig.ini');
  const ini = iniFile && readText(iniFile, findings);
  const { manifest, manifestFile } = readManifest(tree, ini, findings);
  const folders = (parameter: string): string[] => namedFolders(tree, manifest, parameter, findings);
  const pageFolders = [...new Set([...PUBLISHER_PAGE_FOLDERS, ...folders('path-pages')])];
  const fsh = [...tree.list('input/fsh', EVERY_FOLDER), ...tree.list('profiles', EVERY_FOLDER)];
  const pages = pageFolders.flatMap((folder) => tree.list(folder, EVERY_FOLDER));
  // A template's styling is not used, but pages may rely on the includes and images of one that is in the guide.
  const template = settingOf(ini, 'template')?.replace(/^#/, '') ?? '';
  const inTemplate = (folder: string): string[] =>
    template && tree.hasFolder(template) ? [`${template}/${folder}`] : [];
  const assets = [
    ...['input/images', ...inTemplate('content')].flatMap((folder) => tree.list(folder, EVERY_FOLDER)),
    ...pages.filter(({ name }) => !isPageFile(name)),
  ];
  const attachable = [...folders('path-binary'), 'input/cql'].flatMap((folder) => tree.list(folder, EVERY_FOLDER));
  const guide: GuideSource = {
    id: basename(tree.root),
    location: tree.root,
    layout: 'publisher',
    manifest,
    manifestFile,
    ...readResourceFolders(tree, folders('path-resource'), { manifest, manifestFile, findings }),
    attachable,
    fsh: fsh.filter(({ name }) => /\.fsh$/i.test(name)),
    content: {
      tree,
      files: pages.filter(({ name }) => isPageFile(name)),
      includeFolders: [
        'input/includes',
        ...pageFolders,
        ...inTemplate('includes'),
        'input/images',
        'input/images-source',
      ],
      template: tree.hasFolder(template) || STANDARD_TEMPLATE.test(template) ? undefined : template,
      data: ['input/data', ...folders('path-data')].flatMap((folder) => tree.list(folder, EVERY_FOLDER)),
    },
    assets: assets
      .filter(({ name }) => !/(^|\/)\.index\.json$|\.(css|js)$/.test(name) || name.startsWith('input/'))
      .map(assetOf),
    suppressions: [...folders('path-suppressed-warnings'), 'input/ignoreWarnings.txt']
      .map((name) => tree.file(name))
      .find(Boolean),
    findings,
  };
  reportTranslations(tree, findings);
  return { guides: [guide], assets: [] };
}

function reportTranslations(tree: SourceTree, findings: Finding[]): void {
  if (!tree.hasFolder('input/translations')) return;
  const message = 'Igloo builds a guide in one language, so its translations are not read.';
  findings.push(finding(SOURCE.unsupported, { file: 'input/translations' }, message, { severity: 'information' }));
}

function isPageFile(name: string): boolean {
  return /\.(md|xml|x?html)$/i.test(name);
}

function settingOf(ini: SourceText | undefined, key: string): string | undefined {
  return new RegExp(`^[ \\t]*${key}[ \\t]*=[ \\t]*(.*\\S)`, 'im').exec(ini?.text ?? '')?.[1]?.replaceAll('\\', '/');
}

/**
 * The manifest is the ImplementationGuide that `ig.ini` names, unless SUSHI generates that one from its configuration.
 */
function readManifest(
  tree: SourceTree,
  ini: SourceText | undefined,
  findings: Finding[],
): Pick<GuideSource, 'manifest' | 'manifestFile'> {
  const configFile = SUSHI_CONFIG_NAMES.map((name) => tree.file(name)).find(Boolean);
  const config = configFile && readSushiConfig(configFile, findings);
  const name = settingOf(ini, 'ig');
  if (config && (name === undefined || name.includes('fsh-generated/'))) return { manifest: config };
  const named = name === undefined ? undefined : tree.file(name);
  if (ini && name !== undefined && !named) {
    const message = `\`${name}\` is named as the ImplementationGuide, but there is no such file in the guide.`;
    findings.push(finding(SOURCE.missing, placeOfText(name, [ini]) ?? { file: ini.name }, message));
  }
  const candidates = named ? [named] : tree.list('input').filter((file) => isResourceFileName(file.name));
  const files = candidates.flatMap((file) => sniff(file, undefined, findings));
  const { manifest, manifestFile } = takeManifest(files, findings, named?.path);
  return { manifest: manifest ? { ...manifest, fshOptions: config?.fshOptions } : config, manifestFile };
}

function namedFolders(tree: SourceTree, manifest: Manifest | undefined, code: string, findings: Finding[]): string[] {
  if (!manifest) return [];
  return (manifest.parameters.get(code) ?? []).flatMap((written) => {
    const folder = posix.normalize(written.normalize().replaceAll('\\', '/')).replace(/\/$/, '');
    if (tree.kindOf(folder.replace(/\/\*$/, '')) !== 'outside') {
      return /^(fsh-generated|temp|template|output)(\/|$)/.test(folder) ? [] : [folder];
    }
    const place = placeOfText(written, [manifest.source]) ?? { file: manifest.source.name };
    findings.push(finding(SOURCE.unreadable, place, `\`${written}\` is outside the guide, so it is not read.`));
    return [];
  });
}
