import { LIMITS } from '../fhir/limits.js';

export const TOO_DEEP = `The document is nested more than ${LIMITS.nestingDepth} levels deep, which is the limit. No FHIR resource needs that many; check what wrote it.`;

export function tooLarge(bytes: number): string {
  const megabytes = (size: number): number => Math.ceil(size / 2 ** 20);
  return `The document is ${megabytes(bytes)} MB; the limit is ${megabytes(LIMITS.documentBytes)} MB. Split it into smaller Bundles, or into NDJSON with a resource on each line.`;
}
