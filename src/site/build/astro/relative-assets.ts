// Astro links its files from the root of the host. Relative links let a site be read from any folder, and from disk.

/** The tags that load a file. Text cannot match, because its `<` is escaped. */
const LOADING_TAG = /<(?:link|script|img)\s[^<>]*>/g;

/** `folder` is the path that Astro gave its files, such as `/_astro/`; `relative` is the page's own way there. */
export function withRelativeAssets(page: string, folder: string, relative: string): string {
  return page.replace(LOADING_TAG, (tag) => tag.replace(`="${folder}`, () => `="${relative}`));
}
