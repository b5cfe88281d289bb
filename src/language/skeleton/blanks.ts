import type { JsonObject, JsonValue } from '../../fhir/types.js';
import { jsonTypeOf } from '../../fhir/json-type.js';

/** How a stub marks what is left to the user. */
export interface Blanks {
  text: string;
  forType(typeCode: string): string;
  /** Stands in an element of which nothing is demanded. Without it, a likely child is written. */
  hole?: JsonObject;
  /** A list of completions has a stub for each, and must not fetch a value set for each. */
  readsValueSets: boolean;
}

// Private-use characters, which pass through both writers unescaped.
const QUOTED_STOP = '\uE000';
const BARE_STOP = '\uE001';
const HOLE = 'snippet-hole';

/** An empty string is invalid for every type, so each blank is an error until it is filled. */
export const EMPTY_STRINGS: Blanks = { text: '', forType: () => '', readsValueSets: true };

export const TAB_STOPS: Blanks = {
  text: QUOTED_STOP,
  forType: (typeCode) => (jsonTypeOf(typeCode) === 'string' ? QUOTED_STOP : BARE_STOP),
  hole: { [HOLE]: '' },
  readsValueSets: false,
};

export function isBlank(value: JsonValue | undefined): boolean {
  return value === undefined || value === '' || value === QUOTED_STOP || value === BARE_STOP;
}

/** `<Resource/>` is how XML writes a resource whose type is a blank. */
const STOP = new RegExp(
  `(?<!=)"${BARE_STOP}"|[${QUOTED_STOP}${BARE_STOP}]|"${HOLE}": ""|<${HOLE} value=""/>|<Resource/>`,
  'g',
);

/** Turns JSON or XML written with `TAB_STOPS` and two-space indentation into a snippet. */
export function toSnippet(written: string): string {
  let stops = 0;
  return written
    .replace(/\\|\$/g, '\\$&')
    .replace(STOP, () => `\${${++stops}}`)
    .replace(/^(?: {2})+/gm, (margin) => '\t'.repeat(margin.length / 2));
}
