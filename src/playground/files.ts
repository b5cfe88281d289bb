import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { SiteFile } from '../exports/site-file.js';
import { writeJson } from '../formats/write-json.js';
import type { Guide, Project } from '../guide/model.js';
import { packFolder } from '../packages/bundled.js';
import { bundleFiles } from './bundle.js';
import { bundledFolder, EXAMPLES_FILE, guideFolder, PLAYGROUND_FOLDER } from './definitions/catalogue.js';
import { guidePackFiles } from './definitions/guide-pack.js';
import { validExamples } from './offers.js';

/** All that the playgrounds and request runners of a site load. */
export function playgroundFiles({ guides }: Project): SiteFile[] {
  const sources = guides.flatMap(({ definitions }) => definitions.sources);
  const packs = new Set(sources.filter(({ origin }) => origin === 'bundled').map(({ name }) => name));
  return [
    ...bundleFiles('playground', PLAYGROUND_FOLDER),
    ...[...packs].sort().flatMap(packFiles),
    ...guides.flatMap(guideFiles),
  ];
}

function packFiles(name: string): SiteFile[] {
  const folder = packFolder(name);
  return readdirSync(folder)
    .sort()
    .map((file) => ({ path: `${PLAYGROUND_FOLDER}/${bundledFolder(name)}${file}`, copyFrom: join(folder, file) }));
}

function guideFiles(guide: Guide): SiteFile[] {
  const folder = `${PLAYGROUND_FOLDER}/${guideFolder(guide.id)}`;
  const examples = (): string =>
    writeJson(Object.fromEntries(validExamples(guide).map(({ slug, resource }) => [slug, resource])));
  return [...guidePackFiles(guide, folder), { path: folder + EXAMPLES_FILE, contents: examples }];
}
