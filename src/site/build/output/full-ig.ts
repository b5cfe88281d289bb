// full-ig.zip, the IG Publisher's name for a copy of the site to read from disk.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compress, writeZip, type Compressed } from '../../../exports/archives.js';
import { FULL_IG, guideDownloads } from '../../../guide/addresses/downloads.js';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { Project } from '../../../guide/model.js';
import { PLAYGROUND_FOLDER } from '../../../playground/definitions/catalogue.js';
import { offersFullIg } from '../../pages/authored/full-ig.js';
import { filesIn } from './folders.js';
import { redirectPage } from './redirect.js';
import { SEARCH_FOLDER } from './search-index.js';

/** Files are compressed on other threads, this many at a time. */
const AT_ONCE = 16;

/** Reads the finished site from `folder`. */
export function fullIgFiles({ guides }: Project, folder: string): SiteFile[] {
  return guides.filter(offersFullIg).map((guide) => {
    const others = guides.filter((each) => each !== guide).map(({ path }) => path);
    // Browsers run neither the playground nor search from disk, and the collections only repeat the single files.
    const collections = guideDownloads(guide).flatMap(({ file }) => (file.endsWith('.zip') ? guide.path + file : []));
    const leftOut = [`${PLAYGROUND_FOLDER}/`, SEARCH_FOLDER, '.', guide.path + FULL_IG, ...collections, ...others];
    const isWanted = (path: string): boolean => !leftOut.some((start) => path.startsWith(start));
    return { path: guide.path + FULL_IG, contents: () => zipOf(folder, filesIn(folder).filter(isWanted)) };
  });
}

async function zipOf(folder: string, paths: string[]): Promise<Uint8Array> {
  const entry = async (path: string): Promise<[string, Compressed]> => [
    `site/${path}`,
    await compress(readFileSync(join(folder, path))),
  ];
  const entries: [string, Compressed][] = [];
  for (let start = 0; start < paths.length; start += AT_ONCE)
    entries.push(...(await Promise.all(paths.slice(start, start + AT_ONCE).map(entry))));
  // As in the IG Publisher's archive, the pages are in `site/` and an index.html beside it leads there.
  return writeZip([['index.html', await compress(Buffer.from(redirectPage('site/index.html')))], ...entries]);
}
