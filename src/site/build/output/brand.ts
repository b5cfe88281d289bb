// The files that give a site its look: fonts, colours, the icon, and what igloo.yaml names.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { Project } from '../../../guide/model.js';
import { BACKGROUNDS, mix, readableAccent, textColorOn, tintOf } from '../../../guide/settings/colors.js';
import type { Settings } from '../../../guide/settings/settings.js';
import { html } from '../../html.js';
import { ASSET_FOLDER, brandAsset, encodePath } from '../../layout/assets.js';
import { fontFaces, type FontFace } from '../../layout/fonts.js';
import { siteTitle } from '../../pages/site-map.js';

const ICON_COLOR = '#0766a8';

export function brandFiles(project: Project): SiteFile[] {
  const { settings, root } = project;
  const { resolve } = createRequire(import.meta.url);
  const files: SiteFile[] = [
    { path: 'brand.css', contents: () => brandStyles(settings) },
    { path: 'icon.svg', contents: () => initialIcon(project) },
    ...fontFaces(settings).flatMap(({ asset, bundled }) =>
      bundled ? { path: asset, copyFrom: resolve(bundled) } : [],
    ),
    ...(settings.files ?? []).map((file) => ({ path: brandAsset(file), copyFrom: join(root, file) })),
  ];
  return files.map((file) => ({ ...file, path: `${ASSET_FOLDER}/${file.path}` }));
}

/** The fonts, and new values for the custom properties of styles/tokens.css. */
function brandStyles(settings: Settings): string {
  const { colors: { header, ...accents } = {}, fonts } = settings;
  const root = {
    ...accentTokens(accents),
    '--font-sans': fonts?.text && `"${fonts.text.family}", var(--font-sans-fallback)`,
    '--font-mono': fonts?.code && `"${fonts.code.family}", var(--font-mono-fallback)`,
  };
  const masthead = header ? headerTokens(header) : {};
  return [...fontFaces(settings).map(fontFaceRule), cssRule(':root', root), cssRule('.masthead', masthead)].join('');
}

/** `optional` means that a late font is not swapped in, so text never moves. */
function fontFaceRule({ family, asset, weights, unicodeRange }: FontFace): string {
  return cssRule('@font-face', {
    'font-family': `"${family}"`,
    'font-weight': weights,
    'font-display': 'optional',
    src: `url("${encodePath(asset)}")`,
    'unicode-range': unicodeRange,
  });
}

function accentTokens({ accent, darkAccent }: NonNullable<Settings['colors']>): Record<string, string> {
  const light = accent ?? (darkAccent && readableAccent(darkAccent, 'light'));
  if (!light) return {};
  const dark = darkAccent ?? readableAccent(mix(light, '#ffffff', 0.45), 'dark');
  const themed = (inLight: string, inDark: string): string => `var(--light, ${inLight}) var(--dark, ${inDark})`;
  return {
    '--accent': themed(light, dark),
    '--accent-soft': themed(tintOf(light, 'light'), tintOf(dark, 'dark')),
    '--glow': themed(mix(BACKGROUNDS.light, light, 0.25), mix(BACKGROUNDS.dark, dark, 0.3)),
  };
}

function headerTokens(background: string): Record<string, string> {
  const text = textColorOn(background);
  const all = (names: string, value: string): [string, string][] => names.split(' ').map((name) => [name, value]);
  return Object.fromEntries([
    ...all('background --bg --surface --surface-raised --accent-soft --on-accent', background),
    ...all('--text --text-strong --text-muted --accent', text),
    ...all('--border --border-strong', mix(background, text, 0.35)),
    // The logo was chosen for this background, so it needs no plate behind it in the dark theme.
    ['--logo-plate', 'transparent'],
  ]);
}

function cssRule(selector: string, declarations: Record<string, string | undefined>): string {
  const lines = Object.entries(declarations).flatMap(([name, value]) => (value ? `  ${name}: ${value};\n` : []));
  return lines.length > 0 ? `${selector} {\n${lines.join('')}}\n` : '';
}

/** For a site without an icon of its own: the first letter of its title. */
function initialIcon(project: Project): string {
  const initial = /[\p{L}\p{N}]/u.exec(siteTitle(project))?.[0].toUpperCase();
  const color = project.settings.colors?.accent ?? ICON_COLOR;
  return html`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="7" fill="${color}"/><text x="16" y="23" text-anchor="middle" font-family="system-ui,sans-serif" font-size="20" font-weight="700" fill="#fff">${initial}</text></svg>`
    .text;
}
