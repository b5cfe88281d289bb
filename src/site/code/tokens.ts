// Shared by the build and by the browser's highlighter, so that small and large sources look alike.
import type { ThemedToken, ThemeRegistration } from 'shiki/core';

/** A longer line is data, such as base64, and is left plain. */
export const LONGEST_LINE = 2000;

/** The class of each kind of token, and its TextMate scopes. The colours are in the style sheet. */
const KINDS: [string, string[]][] = [
  [
    'k',
    ['support.type.property-name', 'entity.name.tag', 'entity.name.function', 'entity.name.type', 'support.function'],
  ],
  ['s', ['string', 'markup.inserted']],
  ['n', ['constant', 'entity.other.attribute-name', 'variable.other.constant']],
  ['w', ['keyword', 'storage', 'constant.language', 'markup.deleted', 'markup.heading']],
  ['c', ['comment']],
];

// Shiki deals in colours, so each kind is given a number that stands for one.
const colourOf = (index: number): string => `#00000${index + 1}`;
const CLASSES = new Map(KINDS.map(([name], index) => [colourOf(index), name]));

export const THEME = {
  name: 'igloo',
  fg: '#000000',
  bg: '#ffffff',
  settings: KINDS.map(([, scope], index) => ({ scope, settings: { foreground: colourOf(index) } })),
} satisfies ThemeRegistration;

/** For text between tags, where quotes are harmless and, in source code, many. */
export function escapeText(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}

/** Leaner than Shiki’s own HTML, which repeats a style on every token. */
export function tokensToHtml(lines: ThemedToken[][]): string {
  return lines.map((tokens) => tokens.map(tokenToHtml).join('')).join('\n');
}

function tokenToHtml({ content, color }: ThemedToken): string {
  const kind = CLASSES.get(color ?? '');
  return kind ? `<i class=${kind}>${escapeText(content)}</i>` : escapeText(content);
}
