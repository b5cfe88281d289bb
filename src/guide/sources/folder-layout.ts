import { basename, join, posix } from 'node:path';
import { objectOf } from '../../fhir/loose-json.js';
import { isFhirManifest } from '../../packages/package.js';
import type { Finding } from '../model.js';
import { readText, type ListedFile, type SourceTree } from './files.js';
import { takeManifest } from './guide-resource.js';
import type { GuideSource, ProjectSource } from './guide-source.js';
import type { Manifest } from './manifest.js';
import { isSushiConfig } from './marks.js';
import { withPackageJson } from './package-json.js';
import { sniff, isResourceFileName, roleOf } from './resource-files.js';
import { readSushiConfig } from './sushi-config.js';
import { foreignGuideIn, unreadPages, unreadResources } from './unread-files.js';
import { readYaml } from './yaml.js';

const OUTPUT_FOLDER = /^(dist|output|temp|template|input-cache|txCache|fsh-generated)$/;
const TOOL_FILE =
  /(^|\/)(package(-lock|-list|\.manifest)?|fhirpkg\.lock|[jt]sconfig|publication-request|canonicals|qa)\.json$/;

/** Every resource and FSH file below a folder, which is also how a project for Simplifier keeps them. */
export function readFolderLayout(project: SourceTree, manifestPath?: string): ProjectSource {
  const findings: Finding[] = [];
  const tree = project.reportingTo(findings);
  const files = tree.list('', (folder) => isSourceFolder(tree, folder));
  const sources = files.filter((file) => {
    const refusal = foreignGuideIn(file, tree);
    if (refusal) findings.push(refusal);
    return !refusal;
  });
  const guide = readDefinitionFiles(tree, { folder: '', files: sources, manifestPath }, findings);
  const manifest = completedManifest(guide.manifest, tree, findings);
  return { guides: [{ ...guide, manifest, id: basename(tree.root), layout: 'folder', assets: [] }], assets: [] };
}

/** False for the output of an earlier build, which holds copies of the resources. */
export function isSourceFolder(tree: SourceTree, folder: string): boolean {
  const isCompiled = basename(folder) === 'fsh-generated' && tree.hasFolder(`${folder}/../input/fsh`);
  return !OUTPUT_FOLDER.test(folder) && !isCompiled && !tree.file(`${folder}/canonicals.json`);
}

/** Sorts a guide's files, found in `folder`, into its manifest, resources and FSH. */
export function readDefinitionFiles(
  tree: SourceTree,
  { folder, files, manifestPath }: { folder: string; files: readonly ListedFile[]; manifestPath?: string },
  findings: Finding[],
): Omit<GuideSource, 'id' | 'layout' | 'assets'> {
  const resources = files
    .filter(({ name }) => isResourceFileName(name) && !TOOL_FILE.test(name))
    .flatMap((file) => sniff(file, roleOf(file.within), findings));
  findings.push(
    ...files.flatMap((file) => (isResourceFileName(file.name) ? [] : unreadResources(file, false))),
    ...unreadPages(files),
  );
  // A site with one guide may keep SUSHI's configuration at its root, where SUSHI looks for it.
  const nearby = folder === 'profiles' ? [...files, ...tree.list('')] : files;
  const [config] = nearby
    .filter(({ within }) => isSushiConfig(within))
    .sort((a, b) => a.within.split('/').length - b.within.split('/').length);
  return {
    location: join(tree.root, folder),
    ...(config
      ? { resources, manifest: readSushiConfig(config, findings) }
      : takeManifest(resources, findings, manifestPath)),
    fsh: files.filter(({ name }) => /\.fsh$/i.test(name)),
    suppressions: tree.file(posix.join(folder, 'ignoreWarnings.txt')),
    findings,
  };
}

function completedManifest(
  manifest: Manifest | undefined,
  tree: SourceTree,
  findings: Finding[],
): Manifest | undefined {
  const file = tree.file('package.json');
  const source = file && readText(file, findings);
  const json = source && readYaml(source, findings);
  if (!source || !isFhirManifest(json)) return manifest;
  const dependencies = { ...objectOf(json.dependencies), ...objectOf(json.devDependencies) };
  return withPackageJson({ ...json, dependencies }, source, manifest);
}
