// A blank is a value that is left for the user to fill in. A stub holds a marker in its place until it becomes text.
import { jsonTypeOf } from '../../fhir/json-type.js';
import type { JsonObject, JsonValue } from '../../fhir/types.js';
import { cloneJson } from '../../formats/exact-number.js';
import type { Format } from '../../formats/document.js';

// The markers are private-use characters, which pass through the JSON and XML writers unescaped.
export const TEXT_BLANK = '\uE000';
/** For a number or a boolean, which JSON writes without quotes. */
const UNQUOTED_BLANK = '\uE001';
const MARKER = new RegExp(`[${TEXT_BLANK}${UNQUOTED_BLANK}]`, 'g');

const ANY_CHILD_KEY = 'snippet-any-child';

/** The content of an element that has no required child. In a snippet, the cursor stops there. */
export const ANY_CHILD: JsonObject = { [ANY_CHILD_KEY]: '' };

export function blankFor(typeCode: string): string {
  return jsonTypeOf(typeCode) === 'string' ? TEXT_BLANK : UNQUOTED_BLANK;
}

export function isBlank(value: JsonValue | undefined): boolean {
  return value === undefined || value === '' || value === TEXT_BLANK || value === UNQUOTED_BLANK;
}

/**
 * A copy of a stub with `""` for each blank, or `null` for a number or a boolean in JSON. FHIR allows neither
 * (json.html#primitive), so each blank is an error until it is filled in.
 */
export function withEmptyBlanks<Stub extends JsonValue>(stub: Stub, format: Format): Stub {
  const empty = (value: JsonValue | undefined): JsonValue | undefined => {
    if (typeof value === 'string')
      return value === UNQUOTED_BLANK && format === 'json' ? null : value.replace(MARKER, '');
    if (typeof value !== 'object' || value === null) return value;
    Reflect.deleteProperty(value, ANY_CHILD_KEY);
    for (const [key, item] of Object.entries(value)) Reflect.set(value, key, empty(item));
    return value;
  };
  return empty(cloneJson(stub)) as Stub;
}

const TAB_STOP = new RegExp(
  [
    `(?<!=)("${UNQUOTED_BLANK}")`,
    MARKER.source,
    // The comma goes too, or it would be a trailing one until the user adds a child.
    `(?:,\\s*)?"${ANY_CHILD_KEY}": ""`,
    `<${ANY_CHILD_KEY} value=""/>`,
    // How XML writes a resource whose type is a blank.
    '<Resource/>',
  ].join('|'),
  'g',
);

/** Turns a stub, written as JSON or XML with two-space indentation, into a snippet. */
export function toSnippet(written: string): string {
  let stops = 0;
  return written
    .replace(/\\|\$/g, '\\$&')
    .replace(TAB_STOP, (_, unquoted?: string) => `\${${++stops}${unquoted ? ':null' : ''}}`)
    .replace(/^(?: {2})+/gm, (margin) => '\t'.repeat(margin.length / 2));
}
