import { guideFolder, PLAYGROUND_FOLDER } from '../definitions/catalogue.js';

/** The service worker. It is at the site's root, since it can answer only for what is in or below its own folder. */
export const SERVICE_WORKER = 'offline.js';

/** All that a guide needs without a network. */
export interface FileList {
  /** A hash of all the files. */
  build: string;
  /** Each by its URL relative to the site's root, with its size and its SHA-256 in base64. */
  files: [url: string, bytes: number, hash: string][];
}

/** Relative to the site's root. */
export function fileListPath(guide: string): string {
  return `${PLAYGROUND_FOLDER}/${guideFolder(guide)}offline.json`;
}
