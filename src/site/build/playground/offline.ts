import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { Guide, Project } from '../../../guide/model.js';
import { bundledFolder, guideFolder, PLAYGROUND_FOLDER } from '../../../playground/definitions/catalogue.js';
import { fileListPath, SERVICE_WORKER, type FileList } from '../../../playground/offline/file-list.js';
import { filesIn } from '../output/folders.js';
import { BROWSER_FOLDER } from './bundle.js';

/** Downloads and hidden files, which no page needs in order to be shown. */
const NOT_SAVED = /\.(zip|tgz|gz|xlsx|csv|sch|xml|ttl|db)$|(^|\/)\./;

/** The service worker, and for each guide the list of what "Use offline" saves. The rest of the site must be in `folder`. */
export function offlineFiles({ guides }: Project, folder: string): SiteFile[] {
  const paths = filesIn(folder).filter((path) => !NOT_SAVED.test(path));
  const described = new Map<string, FileList['files'][number]>();
  const describe = (path: string): FileList['files'][number] => {
    const known = described.get(path);
    if (known) return known;
    const bytes = readFileSync(join(folder, path));
    described.set(path, [path.replace(/[%#?\\]/g, encodeURIComponent), bytes.length, hashOf(bytes)]);
    return describe(path);
  };
  const listOf = (guide: Guide): string => {
    const files = paths.filter(isNeededBy(guide, guides)).map(describe);
    const list: FileList = { build: hashOf(JSON.stringify(files)).replace(/\W/g, '').slice(0, 16), files };
    return JSON.stringify(list);
  };
  return [
    { path: SERVICE_WORKER, copyFrom: join(BROWSER_FOLDER, 'offline', SERVICE_WORKER) },
    ...guides.map((guide) => ({ path: fileListPath(guide.id), contents: () => listOf(guide) })),
  ];
}

function isNeededBy(guide: Guide, all: Guide[]): (path: string) => boolean {
  const packs = guide.definitions.sources
    .filter(({ origin }) => origin === 'bundled')
    .map(({ name }) => bundledFolder(name));
  const own = [guideFolder(guide.id), ...packs].map((folder) => `${PLAYGROUND_FOLDER}/${folder}`);
  const others = all.filter((other) => other !== guide).map(({ path }) => path);
  // The playground opens examples from their downloads. No page needs the download of a definition.
  const downloads = new Set(
    guide.artifacts.filter(({ example }) => !example).map(({ slug }) => `${guide.path}${slug}.json`),
  );
  const isOfDefinitions = new RegExp(`^${PLAYGROUND_FOLDER}/(guides|packs)/`);
  return (path) =>
    isOfDefinitions.test(path)
      ? own.some((folder) => path.startsWith(folder))
      : !downloads.has(path) && !others.some((folder) => folder !== '' && path.startsWith(folder));
}

function hashOf(contents: string | Uint8Array): string {
  return createHash('sha256').update(contents).digest('base64');
}
