import { join } from 'node:path';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { Asset } from '../../../guide/model.js';
import { qaFiles } from '../../../guide/checks/qa.js';
import { PACKAGE_ROOT } from '../../../packages/bundled.js';
import { bundleFiles } from '../playground/bundle.js';
import { playgroundFiles } from '../playground/files.js';
import { sharedDownloads } from '../../pages/artifact/source.js';
import type { Session } from '../astro/session.js';
import { hasDiagrams } from '../../pages/authored/diagrams.js';
import { ASSET_FOLDER } from '../../layout/assets.js';
import { SITE_MARKER } from './publish.js';

const MARKER_TEXT = 'Igloo made this folder, and replaces it on every build.\n';

/** The files that do not depend on rendering. Authors' assets come first, so that none replaces what Igloo makes. */
export function siteFiles({ project, pages }: Session): SiteFile[] {
  const copied = (assets: Asset[], folder = ''): SiteFile[] =>
    assets.map(({ path, file }) => ({ path: folder + path, copyFrom: file }));
  const own = (name: string): SiteFile => ({
    path: `${ASSET_FOLDER}/${name}`,
    copyFrom: join(PACKAGE_ROOT, 'src/site/assets', name),
  });
  const files: SiteFile[] = [
    ...copied(project.assets),
    ...project.guides.flatMap((guide) => [...copied(guide.assets, guide.path), ...sharedDownloads(guide).values()]),
    ...playgroundFiles(project),
    own('theme.js'),
    own('favicon.svg'),
    ...bundleFiles('highlight', `${ASSET_FOLDER}/highlight`),
    ...(hasDiagrams(project) ? bundleFiles('diagrams', `${ASSET_FOLDER}/diagrams`) : []),
    // Without it, GitHub Pages leaves out the folders whose names begin with an underscore.
    { path: '.nojekyll', contents: () => '' },
    { path: SITE_MARKER, contents: () => MARKER_TEXT },
  ];
  const isPage = ({ path }: SiteFile): boolean => path.endsWith('.html') && pages.has(path.slice(0, -'.html'.length));
  return files.filter((file) => !isPage(file));
}

/** To be written after the pages, since rendering one can add a finding. */
export function reportFiles({ project }: Session): SiteFile[] {
  return project.guides.flatMap(qaFiles);
}
