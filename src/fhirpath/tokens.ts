// Splits an expression into tokens: https://hl7.org/fhirpath/grammar.html
import { FhirPathError } from './error.js';

const TIME = String.raw`\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?`;

/** The kinds of token, in the order in which they are tried. */
const PATTERNS = {
  space: String.raw`\s+|//.*|/\*[^]*?\*/`,
  word: String.raw`[A-Za-z_]\w*`,
  number: String.raw`\d+(?:\.\d+|L)?`,
  string: String.raw`'(?:\\[^]|[^'\\])*'`,
  delimited: String.raw`\x60(?:\\[^]|[^\x60\\])*\x60`,
  // STU3's grammar has double quotes, and published R5 invariants still use them.
  doubleQuoted: String.raw`"(?:\\[^]|[^"\\])*"`,
  time: `@T${TIME}`,
  date: String.raw`@\d{4}(?:-\d\d(?:-\d\d)?)?(?:T(?:${TIME}(?:Z|[+-]\d\d:\d\d)?)?)?`,
  symbol: String.raw`\$(?:this|index|total)\b|[<>]=|![=~]|/(?!\*)|[-+*&|=~<>.,()[\]{}%]`,
};

export interface Token {
  kind: keyof typeof PATTERNS | 'end';
  text: string;
  start: number;
}

const KINDS = Object.keys(PATTERNS) as Token['kind'][];
const TOKEN = new RegExp(`(${Object.values(PATTERNS).join(')|(')})`, 'y');
const ESCAPES: Partial<Record<string, string>> = { n: '\n', r: '\r', t: '\t', f: '\f' };

/** The last token is always of the kind `end`. */
export function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < source.length; start = TOKEN.lastIndex) {
    TOKEN.lastIndex = start;
    const match = TOKEN.exec(source);
    if (!match) {
      const opening = /^(['"`]|\/\*)/.exec(source.slice(start))?.[0];
      throw syntaxError(source, start, opening ? `${opening} is never closed` : `${source[start]} is not expected`);
    }
    const kind = KINDS[match.indexOf(match[0], 1) - 1] as Token['kind'];
    if (kind !== 'space') tokens.push({ kind, text: match[0], start });
  }
  return [...tokens, { kind: 'end', text: '', start: source.length }];
}

/** The message gives the line from 1 and the column from 0. */
export function syntaxError(source: string, offset: number, problem: string): FhirPathError {
  const lines = source.slice(0, offset).split('\n');
  return new FhirPathError(`at ${lines.length}:${lines.at(-1)?.length}, ${problem}`);
}

/** An unknown escape keeps its backslash, since published invariants write regular expressions that way. */
export function unquote({ kind, text }: Token): string {
  if (kind === 'word') return text;
  return text.slice(1, -1).replace(/\\(u[0-9a-fA-F]{4}|[nrtf'"`\\/])/g, (_, escape: string) => {
    return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape);
  });
}
