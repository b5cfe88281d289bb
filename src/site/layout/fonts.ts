import type { Settings } from '../../guide/settings/settings.js';
import { brandAsset } from './assets.js';

export interface FontFace {
  family: string;
  /** Within the asset folder. */
  asset: string;
  weights: string;
  /** The file in npm's packages, for a font that comes with Igloo. */
  bundled?: string;
  unicodeRange?: string;
  /** Whether nearly every page needs it. */
  isPreloaded: boolean;
}

const INTER = { family: 'Inter', weights: '100 900' };

const BUNDLED: Record<'text' | 'code', FontFace[]> = {
  text: [
    {
      ...INTER,
      asset: 'inter-ext.woff2',
      bundled: '@fontsource-variable/inter/files/inter-latin-ext-wght-normal.woff2',
      unicodeRange: 'U+0100-02AF, U+1E00-1EFF',
      isPreloaded: false,
    },
    {
      ...INTER,
      asset: 'inter.woff2',
      bundled: '@fontsource-variable/inter/files/inter-latin-wght-normal.woff2',
      unicodeRange: 'U+0000-00FF, U+0131, U+0152-0153, U+2000-206F, U+20AC, U+2122, U+2212',
      isPreloaded: true,
    },
  ],
  code: [
    {
      family: 'JetBrains Mono',
      weights: '100 800',
      asset: 'mono.woff2',
      bundled: '@fontsource-variable/jetbrains-mono/files/jetbrains-mono-latin-wght-normal.woff2',
      unicodeRange: 'U+0000-00FF, U+2000-206F',
      isPreloaded: true,
    },
  ],
};

/** The fonts that a site serves: the publisher's, or else Igloo's. */
export function fontFaces({ fonts }: Settings): FontFace[] {
  return (['text', 'code'] as const).flatMap((use) => {
    const font = fonts?.[use];
    if (!font?.file) return BUNDLED[use];
    const { family, file, boldFile } = font;
    const regular = { family, asset: brandAsset(file), weights: boldFile ? '100 549' : '100 900', isPreloaded: true };
    return boldFile ? [regular, { ...regular, asset: brandAsset(boldFile), weights: '550 900' }] : [regular];
  });
}
