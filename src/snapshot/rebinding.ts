import type { Terminology } from '../terminology/terminology.js';

const MOST_CODES_COMPARED = 1000;

/**
 * The codes of a value set that a base's required or maximum binding does not allow, as far as can be told offline.
 * A profile may only remove codes: https://hl7.org/fhir/profiling.html#binding
 */
export function codesOutside(valueSet: string, allowed: string, terminology: Terminology): string[] {
  return terminology
    .expand(valueSet, { limit: MOST_CODES_COMPARED })
    .codes.filter(({ system, code }) => terminology.contains(allowed, { system, code }).answer === 'no')
    .map(({ code }) => code);
}
