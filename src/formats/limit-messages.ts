import { LIMITS } from '../fhir/limits.js';
import { FORMAT } from '../issues/rules/formats.js';
import { grouped } from '../issues/wording.js';
import type { Format, SyntaxProblem } from './document.js';
import { unplacedProblem } from './source-text.js';

export const TOO_DEEP = `The document is nested more than ${LIMITS.nestingDepth} levels deep, which is the limit. No FHIR resource needs that many; check what wrote it.`;

export function tooLarge(bytes: number): string {
  const megabytes = (size: number): number => Math.ceil(size / 2 ** 20);
  return `The document is ${megabytes(bytes)} MB; the limit is ${megabytes(LIMITS.documentBytes)} MB. Split it into smaller Bundles, or into NDJSON with a resource on each line.`;
}

/** What is counted in each format, and the characters that there is one of for each, near enough. */
const DENSITY = {
  json: { what: 'values', marks: ',{', limit: LIMITS.jsonValues },
  xml: { what: 'tags', marks: '<', limit: LIMITS.xmlTags },
};

/** The refusal of a text that is within the size limit, but has so many tiny parts that it would fill the memory. */
export function densityProblem(text: string, format: Format): SyntaxProblem | undefined {
  const { what, marks, limit } = DENSITY[format];
  if (text.length <= limit) return undefined;
  let count = 0;
  for (const mark of marks) for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) count++;
  if (count <= limit) return undefined;
  const message = `The document has about ${grouped(count)} ${what}; the limit is ${grouped(limit)}. Split it into smaller resources or Bundles.`;
  return unplacedProblem(FORMAT.tooLarge, message);
}
