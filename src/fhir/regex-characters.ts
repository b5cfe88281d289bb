// The parts of a pattern that match one character or one position. Profiles are written for Java's dialect, which
// JavaScript reads differently and without complaint (`\A` is a letter to it), so each part is translated.

const ASCII_SPACE = ' \\t-\\r';
const PUNCTUATION = '!-\\/:-@\\[-`\\{-~';

/** Escapes that stand for a set of characters, each as the inside of a character class. */
const SETS = new Map([
  ['\\s', ASCII_SPACE],
  ['\\S', '\\0-\\x08\\x0e-\\x1f!-\\u{10ffff}'],
  ['\\h', '\\t\\p{Zs}'],
  ['\\R', '\\n-\\r\\x85\\u2028\\u2029'],
  ['\\p{Lower}', 'a-z'],
  ['\\p{Upper}', 'A-Z'],
  ['\\p{Alpha}', 'a-zA-Z'],
  ['\\p{Digit}', '0-9'],
  ['\\p{Alnum}', 'a-zA-Z0-9'],
  ['\\p{XDigit}', '0-9a-fA-F'],
  ['\\p{Punct}', PUNCTUATION],
  ['\\p{Graph}', '!-~'],
  ['\\p{Print}', ' -~'],
  ['\\p{Blank}', ' \\t'],
  ['\\p{Cntrl}', '\\0-\\x1f\\x7f'],
  ['\\p{Space}', ASCII_SPACE],
]);

const ANCHORS = new Map([
  ['\\A', '(?<![^])'],
  ['\\z', '(?![^])'],
  ['\\Z', '(?=\\n?(?![^]))'],
]);

/** The source of a regular expression that matches one escape sequence. */
export const ESCAPE = String.raw`\\Q[^]*?(?:\\E|$)|\\[pPx]\{[^}]*\}|\\[pPc].|\\x..|\\u[dD][89abAB]..\\u....|\\u....|\\[^]`;
const CLASS_TOKEN = new RegExp(`${ESCAPE}|[^]`, 'gu');

export function isAnchor(token: string): boolean {
  return ANCHORS.has(token) || ['^', '$', '\\b', '\\B'].includes(token);
}

/** Translates a literal character, an escape, a class or an anchor into JavaScript's dialect. */
export function translate(token: string): string {
  if (token.startsWith('\\')) {
    const set = SETS.get(token);
    const excluded = SETS.get(token.replace('\\P', '\\p'));
    return ANCHORS.get(token) ?? (set ? `[${set}]` : excluded ? `[^${excluded}]` : translateEscape(token));
  }
  if (token.length === 1) return '{}]'.includes(token) ? `\\${token}` : token;
  return token.startsWith('[') ? translateClass(token) : token;
}

function translateClass(token: string): string {
  const [, opening = '', body = ''] = /^(\[\^?)([^]*)\]$/.exec(token) ?? [];
  const parts = body.match(CLASS_TOKEN) ?? [];
  if (parts.some((part, at) => part === '[' || (part === '&' && parts[at + 1] === '&'))) {
    throw new SyntaxError('JavaScript has no unions or intersections of classes.');
  }
  const isSet = (part = ''): boolean => SETS.has(part) || /^\\[dDwWpP]/.test(part);
  const members = parts.map((part, at) => {
    // Beside a set, a hyphen makes no range.
    if (part === ']' || (part === '-' && (isSet(parts[at - 1]) || isSet(parts[at + 1])))) return literally(part);
    return SETS.get(part) ?? (part.startsWith('\\') ? translateEscape(part) : part);
  });
  return `${opening}${members.join('')}]`;
}

function translateEscape(escape: string): string {
  const [, letter = '', rest = ''] = /^\\([^])([^]*)$/u.exec(escape) ?? [];
  if (letter === 'Q') return literally(rest.replace(/\\E$/, ''));
  if (letter === 'x' && rest.startsWith('{')) return `\\u${rest}`;
  if (letter === 'p' || letter === 'P') return `\\${letter}{${propertyName(rest.replace(/^\{(Is)?|\}$/g, ''))}}`;
  return /[a-zA-Z\d]/.test(letter) ? escape : literally(letter);
}

/** Java names a script as it does any other property. */
function propertyName(name: string): string {
  try {
    new RegExp(`\\p{${name}}`, 'u');
    return name;
  } catch {
    return `Script=${name}`;
  }
}

function literally(text: string): string {
  return text.replace(/[^]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}
