import { deflateRawSync } from 'node:zlib';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import { writeJson } from '../../../formats/write-json.js';
import type { Guide, Project } from '../../../guide/model.js';
import { bundleFiles } from './bundle.js';
import { bundledPackFiles } from './bundled-pack.js';
import {
  bundledFolder,
  EXAMPLES_FILE,
  guideFolder,
  modelInstanceFile,
  PLAYGROUND_FOLDER,
} from '../../../playground/definitions/catalogue.js';
import { guidePackFiles } from './guide-pack.js';
import { servedExamples } from './offers.js';

/** All that the playgrounds and request runners of a site load. */
export function playgroundFiles({ guides }: Project): SiteFile[] {
  const sources = guides.flatMap(({ definitions }) => definitions.sources);
  const packs = new Set(sources.filter(({ origin }) => origin === 'bundled').map(({ name }) => name));
  return [
    ...bundleFiles('playground', PLAYGROUND_FOLDER),
    ...[...packs].sort().flatMap((name) => bundledPackFiles(name, `${PLAYGROUND_FOLDER}/${bundledFolder(name)}`)),
    ...guides.flatMap(guideFiles),
  ];
}

function guideFiles(guide: Guide): SiteFile[] {
  const folder = `${PLAYGROUND_FOLDER}/${guideFolder(guide.id)}`;
  const examples = (): Buffer =>
    deflateRawSync(writeJson(Object.fromEntries(servedExamples(guide).map(({ slug, resource }) => [slug, resource]))));
  const modelInstances = guide.artifacts.flatMap(({ slug, modelInstance }) =>
    modelInstance
      ? { path: `${PLAYGROUND_FOLDER}/${modelInstanceFile(guide.id, slug)}`, contents: () => modelInstance.text }
      : [],
  );
  return [...guidePackFiles(guide, folder), { path: folder + EXAMPLES_FILE, contents: examples }, ...modelInstances];
}
