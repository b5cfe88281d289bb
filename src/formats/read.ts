import type { Definitions } from '../fhir/definitions.js';
import { LIMITS } from '../fhir/limits.js';
import { isResource, type Resource } from '../fhir/types.js';
import { FORMAT } from '../issues/rules/formats.js';
import { decodeText, utf16Order, utf16Problem } from './decode.js';
import { detectFormat } from './detect.js';
import type { FhirDocument, Format, SyntaxProblem } from './document.js';
import { elementPath } from './element-path.js';
import { readJson } from './json/read.js';
import { tooLarge } from './limit-messages.js';
import { readObject } from './read-object.js';
import { SourceText, unplacedProblem, type Reading } from './source-text.js';
import { unwrap } from './wrappers.js';
import { readXml } from './xml/read.js';

/** These faults make a resource invalid, but its content can still be read for certain. */
const UNAMBIGUOUS = new Set([FORMAT.order.id, FORMAT.encoding.id]);

/** Text that cannot be read as a resource. The message gives the cause; the place is in `line` and `column`. */
export class FormatError extends Error {
  override readonly name = 'FormatError';

  constructor(
    message: string,
    readonly line?: number,
    readonly column?: number,
  ) {
    super(message);
  }
}

/**
 * Reads JSON or XML, told apart by content, or takes a parsed object. Whatever is wrong with it is in `problems`.
 * `allowUtf16` is for a guide's source files, which are published as UTF-8 however they were saved.
 */
export function readDocument(
  input: string | Uint8Array | object,
  definitions: Definitions,
  { allowUtf16 = false } = {},
): FhirDocument {
  const content = typeof input === 'string' ? input : asBytes(input);
  if (content === undefined) return withoutText(readObject(input));
  if (content.length > LIMITS.documentBytes) return oversizeDocument(content.length);
  const { text, problems } = typeof content === 'string' ? { text: content, problems: [] } : decodeText(content);
  if (problems[0]?.severity === 'fatal') return withoutText({ problems });
  const source = new SourceText(text);
  const { format, reading } = readText(source, definitions, problems);
  if (format === 'xml' && !allowUtf16 && typeof content !== 'string' && utf16Order(content))
    problems.push(utf16Problem(source));
  for (const problem of reading.problems) {
    const path = problem.pointer && elementPath(reading.value, problem.pointer, definitions.model);
    problems.push(path === undefined ? problem : { ...problem, path });
  }
  return {
    format,
    text,
    value: reading.value,
    problems,
    locate: reading.locate ?? (() => undefined),
    position: (offset) => source.position(offset),
  };
}

/** The refusal of an input over the size limit, for which it need not be read into memory. */
export function oversizeDocument(bytes: number): FhirDocument {
  return withoutText({ problems: [unplacedProblem(FORMAT.tooLarge, tooLarge(bytes))] });
}

/** A resource in its JSON form, from either format. It is not validated, but faults in its syntax are thrown. */
export function parseResource(input: string | Uint8Array, definitions: Definitions): Resource {
  const { value, problems, position } = readDocument(input, definitions);
  const fault = problems.find(({ severity, rule }) => severity !== 'warning' && !UNAMBIGUOUS.has(rule));
  if (fault) {
    const place = fault.range && position(fault.range.start);
    throw new FormatError(fault.message, place?.line, place?.column);
  }
  if (!isResource(value)) throw new FormatError('This is not a FHIR resource: it has no `resourceType`.', 1, 1);
  return value;
}

function readText(
  whole: SourceText,
  definitions: Definitions,
  problems: SyntaxProblem[],
): { format?: Format; reading: Reading } {
  if (isPlainlyJson(whole.text)) return { format: 'json', reading: readJson(whole) };
  const unmarked = whole.text.startsWith('\uFEFF') ? whole.mended([{ start: 0, end: 1, text: '' }]) : whole;
  const source = unwrap(unmarked, problems);
  const format = detectFormat(source);
  if (typeof format !== 'string') return { reading: { problems: [format] } };
  return { format, reading: format === 'json' ? readJson(source) : readXml(source, definitions) };
}

/** Lets ordinary input skip the search for wrappers and other formats. */
function isPlainlyJson(text: string): boolean {
  return text.startsWith('{') && !text.startsWith('{\\') && (text.endsWith('}') || text.endsWith('}\n'));
}

function asBytes(input: object): Uint8Array | undefined {
  if (input instanceof Uint8Array) return input;
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  return input instanceof ArrayBuffer ? new Uint8Array(input) : undefined;
}

function withoutText({ value, problems }: Reading): FhirDocument {
  return { value, problems, locate: () => undefined, position: () => ({ line: 1, column: 1 }) };
}
