import { isJsonObject, isResource, type JsonPointer, type JsonValue } from '../../fhir/types.js';
import type { FhirDocument, Format } from '../../formats/document.js';
import { stepInto } from '../../formats/element-path.js';
import { writtenNumber } from '../../formats/exact-number.js';
import { readDocument } from '../../formats/read.js';
import { quoted } from '../../formats/text-edits.js';
import { writeJson } from '../../formats/write-json.js';
import { writeXml, writeXmlAs } from '../../formats/write-xml.js';
import { allMarkup } from '../../formats/xml/markup.js';
import { FORMAT } from '../../issues/rules/formats.js';
import { formatText } from './format.js';
import type { Rewrite, LanguageOptions } from '../types.js';
import type { Workspace } from '../workspace.js';

/** After these the value lacks something that the text has. */
const LOSSY = new Set([FORMAT.duplicateKey, FORMAT.attribute, FORMAT.element, FORMAT.text].map(({ id }) => id));
const LEFT_OUT = new Set([FORMAT.markdownFence, FORMAT.httpHeaders, FORMAT.surroundingText].map(({ id }) => id));

/** The same resource in the other format, or a refusal if any of its data would not survive. */
export function convert(workspace: Workspace, text: string, to: Format, options: LanguageOptions): Rewrite {
  const { definitions } = workspace;
  const source = readDocument(text, definitions);
  if (source.format === to) return formatText(text, definitions);
  const fault = source.problems.find(({ severity, rule }) => severity === 'fatal' || LOSSY.has(rule));
  if (fault) return { reason: `Mend this before converting: ${fault.message}`, range: fault.range };
  const { value } = source;
  if (to === 'json') return { text: `${writeJson(value)}\n`, notes: notesOn(source, text) };
  const xml = toXml(workspace, value, options);
  if (xml === undefined) return { reason: 'Only a resource can be converted, and this has no `resourceType`.' };
  const lost = findLoss(value, readDocument(xml, definitions).value, []);
  if (!lost) return { text: xml, notes: notesOn(source, text) };
  const reason = `XML cannot hold ${quoted(lost.join('.'))} as it is written, so converting would lose it. Mend it first.`;
  return { reason, range: source.locate(lost, 'name') };
}

/** A value of a datatype, such as an extension, does not say its type, so the chosen profile must. */
function toXml(workspace: Workspace, value: JsonValue | undefined, options: LanguageOptions): string | undefined {
  const { definitions } = workspace;
  if (isResource(value)) return writeXml(value, definitions);
  const structure = workspace.profile(options.profile)?.structure;
  const type = structure?.kind === 'complex-type' ? definitions.model.type(structure.type) : undefined;
  return type && isJsonObject(value) ? writeXmlAs(value, type, definitions) : undefined;
}

function notesOn({ format, problems, value }: FhirDocument, text: string): string[] {
  const kept = JSON.stringify(value);
  const comments = format === 'xml' ? [...allMarkup(text)].filter(({ name }) => name === '<!--').length : 0;
  // Comments inside a narrative are part of its string.
  const hasComments =
    comments > kept.split('<!--').length - 1 || problems.some(({ rule }) => rule === FORMAT.comment.id);
  return [
    ...(hasComments ? ['Comments are not part of the resource, and were left out.'] : []),
    ...(problems.some(({ rule }) => LEFT_OUT.has(rule)) ? ['The text around the resource was left out.'] : []),
  ];
}

/** The first value that did not come back. A slip of shape, such as a missing array or quoted number, loses nothing. */
function findLoss(
  before: JsonValue | undefined,
  after: JsonValue | undefined,
  at: JsonPointer,
): JsonPointer | undefined {
  if (typeof before !== 'object' || before === null) return undefined;
  for (const [key, item] of Array.isArray(before) ? before.entries() : Object.entries(before)) {
    if (item === null || item === undefined) continue;
    const [holder, step] = counterpart(after, key);
    const other = step === undefined ? holder : stepInto(holder, step);
    if (typeof item === 'object') {
      const lost = findLoss(item, other, [...at, key]);
      if (lost) return lost;
    } else {
      const read =
        (step === undefined ? undefined : writtenNumber(Object(holder) as object, step)) ?? [other].flat()[0];
      if (!isSameText(writtenNumber(before, key) ?? item, read, key)) return [...at, key];
    }
  }
  return undefined;
}

/** An array of one and its item stand for each other. */
function counterpart(after: JsonValue | undefined, key: string | number): [JsonValue | undefined, (string | number)?] {
  if (typeof key === 'number') return Array.isArray(after) || key > 0 ? [after, key] : [after];
  return [Array.isArray(after) ? after[0] : after, key];
}

function isSameText(written: JsonValue, read: JsonValue | undefined, key: string | number): boolean {
  if (read === undefined) return false;
  // XML reads a narrative's line endings as line feeds, and drops the space around its `div`.
  return key === 'div' ? String(written).replace(/\r\n?/g, '\n').trim() === read : String(written) === String(read);
}
