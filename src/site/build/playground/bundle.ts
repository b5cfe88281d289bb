import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import { PACKAGE_ROOT } from '../../../packages/bundled.js';

/** Browser code is bundled once, with the package, because bundling Monaco for every site would take most of a minute. */
export const BROWSER_FOLDER = join(PACKAGE_ROOT, 'lib', 'browser');

export type BrowserBundle = 'playground' | 'offline' | 'diagrams' | 'highlight';

/** A bundle's files, to be copied into a folder of the site. Its entry point is `<bundle>.js`. */
export function bundleFiles(bundle: BrowserBundle, siteFolder: string): SiteFile[] {
  const folder = join(BROWSER_FOLDER, bundle);
  return readdirSync(folder)
    .sort()
    .map((file) => ({ path: `${siteFolder}/${file}`, copyFrom: join(folder, file) }));
}
