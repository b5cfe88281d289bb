import type { JsonValue } from '../../fhir/types.js';
import { writeJson } from '../../formats/write-json.js';

/** The members of an object or array that has some, unindented and without its brackets. */
export function writeMembers(holder: JsonValue): string {
  return writeJson(holder).slice('{\n'.length, -'\n}'.length).replace(/^ {2}/gm, '');
}
