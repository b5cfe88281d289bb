import { downloadFiles } from '../../../exports/downloads.js';
import { resourceDownloads } from '../../../guide/addresses/downloads.js';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { Artifact, Guide } from '../../../guide/model.js';

export type SourceFormat = 'json' | 'xml';

const downloads = new WeakMap<Guide, Map<string, SiteFile>>();

/** A guide's downloads by path. The source pages share them, so that each resource is serialised once. */
export function sharedDownloads(guide: Guide): Map<string, SiteFile> {
  const files = downloads.get(guide) ?? new Map(downloadFiles(guide).map((file) => [file.path, file]));
  downloads.set(guide, files);
  return files;
}

export async function sourceOf(artifact: Artifact, guide: Guide, format: SourceFormat): Promise<string> {
  const file = sharedDownloads(guide).get(guide.path + resourceDownloads(artifact)[format]);
  if (!file || !('contents' in file)) throw new Error(`There is no format \`${format}\`. Use \`json\` or \`xml\`.`);
  const contents = await file.contents();
  return typeof contents === 'string' ? contents : new TextDecoder().decode(contents);
}
