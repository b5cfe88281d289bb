import { FORMAT } from '../issues/rules/formats.js';
import type { SyntaxProblem } from './document.js';
import type { SourceText } from './source-text.js';
import { lineFrom, replacing, skipSpace } from './text-edits.js';

/** A way in which a whole resource is written inside something else, from which people copy it. */
interface Encoding {
  /** How a resource starts in it. */
  start: RegExp;
  message: string;
  repairTitle: string;
  /** Throws if the text is not in this encoding after all. */
  decode(text: string): string;
}

const ENTITIES: Partial<Record<string, string>> = { lt: '<', gt: '>', quot: '"', apos: "'", amp: '&' };

const ENCODINGS: Encoding[] = [
  {
    start: /^(?:"?\{(?:\s|\\[nrt]){0,200}\\"|"<)/,
    message: 'escaped as a string (`\\"` for each quote), as logs and debuggers show it. Remove the escaping',
    repairTitle: 'Remove the escaping',
    decode: (text) => JSON.parse(text.startsWith('"') ? text : `"${text}"`) as string,
  },
  {
    start: /^"(?:\{\s{0,200}""|<[^"]{0,200}="")/,
    message: 'quoted as a cell of a spreadsheet or CSV file (`""` for each quote). Remove the quoting',
    repairTitle: 'Remove the quoting',
    decode: (text) => text.replace(/^"|"$/g, '').replaceAll('""', '"'),
  },
  {
    start: /^(?:\{\s{0,200}&(?:quot|#34);|&lt;)/,
    message: 'escaped for a web page (`&quot;`, `&lt;`). Write the characters themselves',
    repairTitle: 'Remove the escaping',
    decode: (text) =>
      text.replace(/&(?:(\w+)|#(\d+|x[\da-f]+));/gi, (entity, name?: string, number?: string) =>
        name ? (ENTITIES[name] ?? entity) : String.fromCodePoint(Number(`0${number}`)),
      ),
  },
  {
    start: /^%(?:7B|3C)/i,
    message: 'percent-encoded, as in a URL. Decode it',
    repairTitle: 'Decode it',
    decode: decodeURIComponent,
  },
  {
    // `{` or `<` as the first byte.
    start: /^(?:e[w-z]|P[A-H])[\w+/-]{20}/,
    message: 'in base64, as in a Binary or an Attachment. Decode it',
    repairTitle: 'Decode it',
    decode: (text) => {
      const bytes = Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));
      return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    },
  },
];

/** The problem with a text that is a resource in some further encoding, if it is one. */
export function encodedResource(source: SourceText): SyntaxProblem | undefined {
  const { text } = source;
  const start = skipSpace(text, 0);
  const head = text.slice(start, start + 1000);
  for (const encoding of ENCODINGS) {
    const decoded = encoding.start.test(head) ? tryDecoding(encoding, text.trim()) : undefined;
    if (decoded === undefined || !/^\s*(?:\{\s*"|<[?\w])/.test(decoded)) continue;
    const repair = { title: encoding.repairTitle, edits: [replacing({ start: 0, end: text.length }, decoded)] };
    return source.problem(FORMAT.encoded, `This resource is ${encoding.message}.`, lineFrom(text, start), { repair });
  }
  return undefined;
}

function tryDecoding({ decode }: Encoding, text: string): string | undefined {
  try {
    return decode(text);
  } catch {
    return undefined;
  }
}
