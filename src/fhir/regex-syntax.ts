// Parses a pattern in the dialect of java.util.regex.Pattern, which FHIR's reference validator uses.
import { ESCAPE, isAnchor, translate } from './regex-characters.js';

/** `character` and `anchor` hold a sticky JavaScript expression that cannot backtrack. */
export type RegexNode =
  | { kind: 'character' | 'anchor'; native: RegExp }
  | { kind: 'alternatives'; sequences: RegexNode[][] }
  | { kind: 'capture'; body: RegexNode; group: number }
  | { kind: 'repeat'; body: RegexNode; min: number; max: number; isLazy: boolean }
  | { kind: 'atomic'; body: RegexNode }
  | { kind: 'lookahead' | 'lookbehind'; body: RegexNode; isNegated: boolean }
  | { kind: 'backreference'; group: number; ignoresCase: boolean };

export interface RegexTree {
  root: RegexNode;
  /** The name of each capturing group, by its number. Group 0 is the whole match. */
  groupNames: (string | undefined)[];
}

const CLASS = String.raw`\[\^?\]?(?:\\[^]|[^\]\\])*\]`;
const GROUP_START = String.raw`\((?:\?(?:[>=!]|<[=!]|<\w+>|[imsuU]*(?:-[imsuU]+)?[:)]))?`;
const QUANTIFIER = String.raw`(?:([*+?])|\{(\d+)(,?)(\d*)\})([+?]?)`;
const TOKEN = new RegExp(String.raw`\\k<\w+>|${ESCAPE}|${CLASS}|${GROUP_START}|${QUANTIFIER}|[^]`, 'gu');
const WHOLE_QUANTIFIER = new RegExp(`^${QUANTIFIER}$`);

/** Throws SyntaxError. `flags` are among `i`, `m` and `s`. */
export function parseRegex(pattern: string, flags: string): RegexTree {
  const tokens = (pattern.match(TOKEN) ?? []).flatMap(unquoted);
  const groupNames: RegexTree['groupNames'] = [undefined];
  let at = 0;

  function alternatives(inherited: string): RegexNode {
    let [active, sequence] = [inherited, [] as RegexNode[]];
    const sequences = [sequence];
    while (at < tokens.length && tokens[at] !== ')') {
      const token = tokens[at++] as string;
      if (token === '|') sequences.push((sequence = []));
      else if (/^\(\?.*\)$/.test(token)) active = withInlineFlags(active, token);
      else sequence.push(quantified(token.startsWith('(') ? group(token, active) : atom(token, active)));
    }
    return { kind: 'alternatives', sequences };
  }

  function group(opening: string, active: string): RegexNode {
    const name = /^\(\?<(\w+)>$/.exec(opening)?.[1];
    const number = opening === '(' || name ? groupNames.push(name) - 1 : undefined;
    const body = alternatives(opening.endsWith(':') ? withInlineFlags(active, opening) : active);
    if (tokens[at++] !== ')') throw new SyntaxError('A group is not closed.');
    if (number !== undefined) return { kind: 'capture', body, group: number };
    if (opening === '(?>') return { kind: 'atomic', body };
    if (opening.endsWith(':')) return body;
    return { kind: opening.includes('<') ? 'lookbehind' : 'lookahead', body, isNegated: opening.endsWith('!') };
  }

  function atom(token: string, active: string): RegexNode {
    if (WHOLE_QUANTIFIER.test(token)) throw new SyntaxError('A quantifier has nothing to repeat.');
    const [, digit, name] = /^\\(?:([1-9])|k<(\w+)>)$/.exec(token) ?? [];
    if (digit ?? name) {
      const number = digit ? Number(digit) : groupNames.indexOf(name);
      if (number < 1 || number >= groupNames.length) throw new SyntaxError('A backreference names no group.');
      return { kind: 'backreference', group: number, ignoresCase: active.includes('i') };
    }
    return { kind: isAnchor(token) ? 'anchor' : 'character', native: new RegExp(translate(token), `uy${active}`) };
  }

  function quantified(body: RegexNode): RegexNode {
    const [found, sign, least, comma, most, mode] = WHOLE_QUANTIFIER.exec(tokens[at] ?? '') ?? [];
    if (!found) return body;
    at++;
    const min = sign ? Number(sign === '+') : Number(least);
    const max = sign === '?' ? 1 : most ? Number(most) : sign || comma ? Infinity : min;
    if (min > max) throw new SyntaxError('The numbers of a quantifier are out of order.');
    const repeat: RegexNode = { kind: 'repeat', body, min, max, isLazy: mode === '?' };
    return mode === '+' ? { kind: 'atomic', body: repeat } : repeat;
  }

  const root = alternatives(withInlineFlags(flags, ''));
  if (at < tokens.length) throw new SyntaxError('A `)` closes no group.');
  return { root, groupNames };
}

/** `\Qa.b\E` becomes one token for each character, since a quantifier after it repeats only the last. */
function unquoted(token: string): string[] {
  if (!token.startsWith('\\Q')) return [token];
  return [...token.slice(2).replace(/\\E$/, '')].map((character) => `\\x{${character.codePointAt(0)?.toString(16)}}`);
}

/** Applies a token such as `(?i)` or `(?s-i:`. */
function withInlineFlags(active: string, token: string): string {
  const [on = '', off = ''] = token.split('-');
  return [...'ims'].filter((flag) => (active.includes(flag) || on.includes(flag)) && !off.includes(flag)).join('');
}
