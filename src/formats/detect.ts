import { FORMAT } from '../issues/rules/formats.js';
import type { Format, SyntaxProblem } from './document.js';
import { encodedResource } from './encoded-resource.js';
import { SPECIAL_SPACES } from './near-misses.js';
import type { SourceText } from './source-text.js';
import { lineFrom, quoted } from './text-edits.js';

const FIRST_CHARACTER = new RegExp(`[^\\s${SPECIAL_SPACES}]`);

const OTHER_FORMATS: [RegExp, string][] = [
  [
    /^(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head|body)\b/i,
    'This is an HTML page, not a FHIR resource. Servers send one for a login or an error, and to browsers; save the raw JSON or XML instead',
  ],
  [/^\{\\rtf/, 'This is a rich text (RTF) document. Save it as plain text'],
  [/^(?:MSH|FHS|BHS)\|/, 'This is an HL7 version 2 message, not a FHIR resource. Give FHIR JSON or XML'],
  [/^(?:@prefix|PREFIX)\s/, 'This is RDF (Turtle), which Igloo does not read. Give the resource as JSON or XML'],
  [
    /^(?:Alias|Instance|Profile|Extension|ValueSet|CodeSystem):/,
    'This is FHIR Shorthand, not a resource. Give the JSON that it compiles to',
  ],
  [/^(?:---\s+)?resourceType:/, 'This is YAML, which is not a FHIR format. Give the resource as JSON or XML'],
  [/^https?:\/\/\S+\s*$/, 'This is a URL, and nothing is fetched. Give the JSON or XML found at that address'],
];

/** JSON or XML, by the first character; otherwise the problem that says what the text is instead. */
export function detectFormat(source: SourceText): Format | SyntaxProblem {
  const { text } = source;
  const start = text.search(FIRST_CHARACTER);
  if (start < 0) {
    const message = 'The input is empty. Expected a FHIR resource in JSON or XML.';
    return source.problem(FORMAT.empty, message, { start: 0, end: 0 });
  }
  const head = text.slice(start, start + 2000);
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(head));
  if (!other && head.startsWith('<')) return 'xml';
  if (!other && /^(?:[{["]|\/[/*])/.test(head)) return 'json';
  const range = lineFrom(text, start);
  const found = quoted(text.slice(range.start, range.end));
  const message =
    other?.[1] ??
    `Expected FHIR JSON, which starts with \`{\`, or FHIR XML, which starts with \`<\`, but found ${found}`;
  return encodedResource(source) ?? source.problem(FORMAT.unrecognised, `${message}.`, range);
}
