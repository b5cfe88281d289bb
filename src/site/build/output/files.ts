import { join } from 'node:path';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { Asset } from '../../../guide/model.js';
import { PACKAGE_ROOT } from '../../../packages/bundled.js';
import { BROWSER_FOLDER, bundleFiles } from '../playground/bundle.js';
import { playgroundFiles } from '../playground/files.js';
import { sharedDownloads } from '../../pages/artifact/source.js';
import type { Session } from '../astro/session.js';
import { hasDiagrams } from '../../pages/authored/diagrams.js';
import { ASSET_FOLDER } from '../../layout/assets.js';
import { brandFiles } from './brand.js';
import { SITE_MARKER } from './publish.js';

/** browser/main.ts, as scripts/build-site.ts bundles it. */
export const PAGE_SCRIPT = join(BROWSER_FOLDER, 'site.js');

const MARKER_TEXT = 'Igloo made this folder, and replaces it on every build.\n';

/** The files that do not depend on rendering. Authors' assets come first, so that none replaces what Igloo makes. */
export function siteFiles({ project, pages }: Session): SiteFile[] {
  const copied = (assets: Asset[], folder = ''): SiteFile[] =>
    assets.map(({ path, file }) => ({ path: folder + path, copyFrom: file }));
  const files: SiteFile[] = [
    ...copied(project.assets),
    ...project.guides.flatMap((guide) => [...copied(guide.assets, guide.path), ...sharedDownloads(guide).values()]),
    ...playgroundFiles(project),
    ...brandFiles(project),
    { path: `${ASSET_FOLDER}/theme.js`, copyFrom: join(PACKAGE_ROOT, 'src/site/assets/theme.js') },
    { path: `${ASSET_FOLDER}/site.js`, copyFrom: PAGE_SCRIPT },
    ...bundleFiles('highlight', `${ASSET_FOLDER}/highlight`),
    ...(hasDiagrams(project) ? bundleFiles('diagrams', `${ASSET_FOLDER}/diagrams`) : []),
    // Without it, GitHub Pages leaves out the folders whose names begin with an underscore.
    { path: '.nojekyll', contents: () => '' },
    { path: SITE_MARKER, contents: () => MARKER_TEXT },
  ];
  const isPage = ({ path }: SiteFile): boolean => path.endsWith('.html') && pages.has(path.slice(0, -'.html'.length));
  return files.filter((file) => !isPage(file));
}
