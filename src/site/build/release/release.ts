import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { changesPageName } from '../../../guide/addresses/site-pages.js';
import { strictFailures } from '../../../guide/checks/qa.js';
import { loadProject, type LoadOptions } from '../../../guide/load.js';
import type { Guide, Project } from '../../../guide/model.js';
import { SourceError } from '../../../guide/source-error.js';
import { siteLabels } from '../../../i18n/labels.js';
import { latestIn, withEntry, type ListEntry, type PackageList } from '../../pages/history/package-list.js';
import { Compiler, mayHaveMdx } from '../astro/compiler.js';
import { Session } from '../astro/session.js';
import { Workspace } from '../astro/workspace.js';
import { writeDraft, type BuildResult } from '../draft.js';
import { pageFile } from '../output/finish.js';
import { contains } from '../output/folders.js';
import { basePath, checkWritable, OutputError, SITE_MARKER } from '../output/publish.js';
import { redirectPage } from '../output/redirect.js';
import { writeFiles } from '../output/write.js';
import { compareWithPrevious } from './changes.js';
import { previewEntry, releaseEntry } from './entry.js';
import { installRelease } from './install.js';
import { folderFor, HISTORY_PAGE, readReleasedSite, type ReleasedSite } from './released-site.js';

export interface ReleaseOptions extends LoadOptions {
  source: string;
  /** The folder of the published site. */
  site: string;
  base?: string;
  /** Writes `preview/`, which the next preview replaces, and not a version. */
  preview?: boolean;
  /** Adds nothing if QA has errors or warnings. */
  strict?: boolean;
}

export interface ReleaseResult extends BuildResult {
  /** The folder of the site that was written. Undefined if `strict` held the release back. */
  name?: string;
  /** The version that the root shows, unless the site has only a preview. */
  latest?: string;
  /** What the user should know besides. */
  notes: string[];
}

/** Builds a guide and adds it to a site of releases. Whatever can be refused is refused before the site is touched. */
export async function releaseSite(options: ReleaseOptions): Promise<ReleaseResult> {
  const { dependencies, onPhase = () => {}, preview = false } = options;
  const base = options.base === undefined ? undefined : basePath(options.base);
  const source = resolve(options.source);
  const folder = checkWritable(resolve(options.site));
  if (contains(folder, source))
    throw new OutputError(`${folder} holds the sources. Choose another folder for the site.`);
  const site = readReleasedSite(folder);
  const workspace = new Workspace();
  try {
    const compiler = new Compiler(workspace, mayHaveMdx(source));
    const project = await loadProject(source, { dependencies, onPhase });
    const guide = soleGuide(project);
    const name = folderFor(site, guide.metadata, preview);
    const path = `${(project.settings.url ?? guide.metadata.canonical).replace(/\/+$/, '')}/${name}`;
    const entry = preview ? previewEntry(guide, path) : releaseEntry(guide, path, source);
    guide.metadata.siteUrl = `${path}/`;
    const notes = await compareWithPrevious(guide, site, options);
    if (guide.changes) entry.changes = `${changesPageName(guide)}.html`;

    const session = new Session(project, { base, release: name });
    const draft = join(workspace.folder, 'site');
    const built = await writeDraft(session, compiler, draft, onPhase);
    if (options.strict && strictFailures(built.project).length > 0) return { ...built, notes };

    onPhase('Adding to the site');
    const packageList = listWith(site, guide, entry);
    const title = siteLabels(guide.metadata.language).releases.history;
    const history = { kind: 'history', path: 'history', title, packageList } as const;
    const historyPage = await pageFile(session, history, await compiler.renderer(draft)).contents();
    // No build may take a release's folder for one that it can replace.
    rmSync(join(draft, SITE_MARKER));
    if (existsSync(join(draft, HISTORY_PAGE)))
      notes.push(
        `At the root, the version history takes the place of the guide's own ${HISTORY_PAGE}, which is in ${name}/.`,
      );
    else await writeFiles([{ path: HISTORY_PAGE, contents: () => redirectPage(`../${HISTORY_PAGE}`) }], draft);
    installRelease(site, { name, draft, packageList, historyPage });
    return { ...built, name, latest: latestIn(packageList)?.version, notes };
  } finally {
    workspace.remove();
  }
}

function soleGuide({ guides: [guide, ...others], root }: Project): Guide {
  if (guide && others.length === 0) return guide;
  throw new SourceError(
    `${root} has ${others.length + 1} guides, and a release is of one. Publish them with \`igloo build\`.`,
  );
}

/** The list's own description of the guide is written once, so that its publisher may edit it. */
function listWith({ packageList }: ReleasedSite, { metadata }: Guide, entry: ListEntry): PackageList {
  const { packageId, title, canonical, description = title } = metadata;
  const described = { 'package-id': packageId, title, canonical, introduction: description, list: [] };
  return withEntry({ ...described, ...packageList }, entry);
}
