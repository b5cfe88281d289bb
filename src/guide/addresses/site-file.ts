/** A file of the site that is not a page. Its bytes are made when the site is written, or the file is asked for. */
export type SiteFile = {
  /** Relative to the site's root, with forward slashes. */
  path: string;
} & ({ contents: () => string | Uint8Array | Promise<string | Uint8Array> } | { copyFrom: string });
