import { posix } from 'node:path';
import type { PageContext } from '../pages/page.js';

/** Where a site's own scripts, fonts and branding sit. */
export const ASSET_FOLDER = '_igloo';

export function assetUrl({ root }: PageContext, name: string): string {
  return `${root}${ASSET_FOLDER}/${encodePath(name)}`;
}

/** The name, within the asset folder, of a file that igloo.yaml names. Folders are kept, so that relative links hold. */
export function brandAsset(path: string): string {
  return posix.join('brand', path);
}

export function iconUrl(context: PageContext): string {
  const { settings, assets } = context.project;
  if (settings.icon) return assetUrl(context, brandAsset(settings.icon));
  const own = assets.find(({ path }) => /^favicon\.(svg|png|ico)$/.test(path));
  return own ? context.root + own.path : assetUrl(context, 'icon.svg');
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}
