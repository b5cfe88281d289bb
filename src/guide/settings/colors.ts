// Contrast as WCAG 2.2 defines it: https://www.w3.org/TR/WCAG22/#dfn-contrast-ratio

export type Theme = 'light' | 'dark';

/** What WCAG's criterion 1.4.3 asks of ordinary text. */
export const LEAST_CONTRAST = 4.5;

/** The page's background in each theme: `--bg` in site/styles/tokens.css. */
export const BACKGROUNDS: Record<Theme, string> = { light: '#ffffff', dark: '#0a111c' };

/** The share of the accent in the tint behind selected items, which is the hardest background that it is read on. */
const TINT: Record<Theme, number> = { light: 0.1, dark: 0.16 };

/** Red, green and blue, from 0 to 255, of `#abc` or `#aabbcc`. */
function channelsOf(color: string): number[] {
  const digits = color.length === 4 ? color.replace(/\w/g, '$&$&') : color;
  return [1, 3, 5].map((start) => parseInt(digits.slice(start, start + 2), 16));
}

function luminanceOf(color: string): number {
  const [red = 0, green = 0, blue = 0] = channelsOf(color)
    .map((channel) => channel / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function contrastOf(one: string, other: string): number {
  const [first, second] = [luminanceOf(one) + 0.05, luminanceOf(other) + 0.05];
  return Math.max(first / second, second / first);
}

/** `color` with a share of `added`, from 0 to 1, mixed in. */
export function mix(color: string, added: string, share: number): string {
  const targets = channelsOf(added);
  const channels = channelsOf(color).map((value, index) => Math.round(value + ((targets[index] ?? 0) - value) * share));
  return `#${channels.map((value) => value.toString(16).padStart(2, '0')).join('')}`;
}

export function tintOf(accent: string, theme: Theme): string {
  return mix(BACKGROUNDS[theme], accent, TINT[theme]);
}

/** Black or white, whichever is easier to read on the background. One of them always has enough contrast. */
export function textColorOn(background: string): string {
  return contrastOf(background, '#ffffff') >= contrastOf(background, '#000000') ? '#ffffff' : '#000000';
}

/** The accent itself if it can be read on all of the theme's backgrounds, or else the nearest shade that can. */
export function readableAccent(accent: string, theme: Theme): string {
  const extreme = textColorOn(BACKGROUNDS[theme]);
  let shade = accent;
  for (let percent = 1; contrastOf(shade, tintOf(shade, theme)) < LEAST_CONTRAST; percent++)
    shade = mix(accent, extreme, percent / 100);
  return shade;
}
