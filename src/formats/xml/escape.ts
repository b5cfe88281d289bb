const ESCAPES = new Map([
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['"', '&quot;'],
  ['\t', '&#9;'],
  ['\n', '&#10;'],
  ['\r', '&#13;'],
]);

/** XML 1.0 cannot carry these in any form, so they become U+FFFD. */
const FORBIDDEN = '\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F\\uD800-\\uDFFF\\uFFFE\\uFFFF';
const IN_ATTRIBUTE = new RegExp(`[&<>"\\t\\n\\r${FORBIDDEN}]`, 'gu');
const IN_TEXT = new RegExp(`[&<>\\r${FORBIDDEN}]`, 'gu');

function escapeCharacter(character: string): string {
  return ESCAPES.get(character) ?? '\uFFFD';
}

/** Tabs and line breaks are escaped too: a parser would turn them into spaces. */
export function escapeAttribute(value: string): string {
  return value.replace(IN_ATTRIBUTE, escapeCharacter);
}

export function escapeText(value: string): string {
  return value.replace(IN_TEXT, escapeCharacter);
}
