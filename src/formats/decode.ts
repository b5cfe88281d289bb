import { FORMAT } from '../issues/rules/formats.js';
import type { SyntaxProblem } from './document.js';
import { SourceText, unplacedProblem } from './source-text.js';
import { quoted, replacing } from './text-edits.js';
import { decodeLegacy } from './windows-1252.js';

export interface DecodedText {
  /** Without a byte-order mark. */
  text: string;
  problems: SyntaxProblem[];
}

const UTF8 = new TextDecoder('utf-8', { fatal: true });
const DECLARATION = /^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])([\w.:-]+)["']/;
const DECLARATION_BYTES = 200;

const SIGNATURES: [start: number[], what: string][] = [
  [[0x1f, 0x8b], 'a gzip archive. Unpack it first'],
  [[0x50, 0x4b, 0x03, 0x04], 'a ZIP archive or an office document. Unpack it, or save its text as a plain UTF-8 file'],
  [[0x25, 0x50, 0x44, 0x46, 0x2d], 'a PDF document. Save its text as a plain UTF-8 file'],
  [[0xff, 0xfe, 0x00, 0x00], 'text in UTF-32. Save it as UTF-8'],
  [[0x00, 0x00, 0xfe, 0xff], 'text in UTF-32. Save it as UTF-8'],
];

/** Reads UTF-8, UTF-16 and the encoding that an XML declaration names. Anything else is read as Windows-1252, with a warning. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const signature = SIGNATURES.find(([start]) => start.every((byte, index) => bytes[index] === byte));
  if (signature) return { text: '', problems: [unplacedProblem(FORMAT.unrecognised, `This is ${signature[1]}.`)] };
  const utf16 = utf16Order(bytes);
  if (utf16) return { text: new TextDecoder(utf16).decode(bytes), problems: [] };
  const text = decodeStrictly(bytes, UTF8);
  if (text === undefined) return decodeDeclared(bytes) ?? decodeByGuess(bytes);
  return { text, problems: text.startsWith('{') ? [] : checkDeclaration(text) };
}

/** Without a byte-order mark, the zero byte of the first character tells: every format read here starts in ASCII. */
export function utf16Order([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

/** "The character encoding is always UTF-8": https://hl7.org/fhir/xml.html */
export function utf16Problem(source: SourceText): SyntaxProblem {
  const message = 'The file is in UTF-16, but FHIR XML must be in UTF-8. Save it as UTF-8.';
  return source.problem(FORMAT.encoding, message, { start: 0, end: 1 }, { severity: 'error' });
}

function decodeStrictly(bytes: Uint8Array, decoder: TextDecoder): string | undefined {
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

function decoderFor(label: string): TextDecoder | undefined {
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    return undefined;
  }
}

function declaredEncoding(text: string): string | undefined {
  return DECLARATION.exec(text.slice(0, DECLARATION_BYTES))?.[2];
}

/** The bytes are sound UTF-8, which text in another encoding is only when it is all ASCII. */
function checkDeclaration(text: string): SyntaxProblem[] {
  const label = declaredEncoding(text);
  if (label === undefined || label.toLowerCase() === 'utf-8') return [];
  const message = `The XML declaration says ${quoted(label)}, but the file is in UTF-8, as FHIR requires. Declare \`UTF-8\`.`;
  return [declarationProblem(text, message)];
}

function decodeDeclared(bytes: Uint8Array): DecodedText | undefined {
  const label = declaredEncoding(String.fromCharCode(...bytes.subarray(0, DECLARATION_BYTES)));
  const decoder = label === undefined ? undefined : decoderFor(label);
  if (label === undefined || !decoder || decoder.encoding.startsWith('utf-')) return undefined;
  const text = decoder.encoding === 'windows-1252' ? decodeLegacy(bytes).text : decodeStrictly(bytes, decoder);
  if (text === undefined) return undefined;
  const message = `The file was read in the encoding that it declares, ${quoted(label)}, but FHIR requires UTF-8. Save it as UTF-8 and declare that.`;
  return { text, problems: [declarationProblem(text, message)] };
}

/** An error, since FHIR XML must be in UTF-8 and the reference validator refuses any other declaration. */
function declarationProblem(text: string, message: string): SyntaxProblem {
  const [, before = '', label = ''] = DECLARATION.exec(text) ?? [];
  const range = { start: before.length, end: before.length + label.length };
  const repair = { title: 'Declare UTF-8', edits: [replacing(range, 'UTF-8')] };
  return new SourceText(text).problem(FORMAT.encoding, message, range, { severity: 'error', repair });
}

function decodeByGuess(bytes: Uint8Array): DecodedText {
  const { text, firstGuess: start } = decodeLegacy(bytes);
  const before = /[\p{L}\d]*$/u.exec(text.slice(Math.max(0, start - 20), start))?.[0] ?? '';
  const after = /^.[\p{L}\d]*/su.exec(text.slice(start, start + 20))?.[0] ?? '';
  // Windows-1252 leaves five bytes unused, and other code pages use them.
  const outcome = /[\x81\x8D\x8F\x90\x9D]/.test(text)
    ? 'nor Windows-1252, as which it was read: its text is garbled from here on'
    : `and it was read as Windows-1252, which gives ${quoted(before + after)} here. Other software may garble or refuse it`;
  const message = `The file's encoding is not UTF-8, ${outcome}. Save the file as UTF-8.`;
  return { text, problems: [new SourceText(text).problem(FORMAT.encoding, message, { start, end: start + 1 })] };
}
