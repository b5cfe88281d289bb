import type { PageContext } from '../pages/page.js';

/** Where Igloo's own scripts and images sit in a site. */
export const ASSET_FOLDER = '_igloo';

export function assetUrl({ root }: PageContext, name: string): string {
  return `${root}${ASSET_FOLDER}/${name}`;
}

export function faviconUrl(context: PageContext): string {
  const own = context.project.assets.find(({ path }) => /^favicon\.(svg|png|ico)$/.test(path));
  return own ? context.root + own.path : assetUrl(context, 'favicon.svg');
}
