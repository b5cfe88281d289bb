import type { JsonObject, JsonPointer, JsonValue } from '../../fhir/types.js';
import type { TextEdit } from '../../issues/issue.js';

/** Changes to a resource as edits to its text that leave the rest as written. No edits means that it cannot be done. */
export interface ResourceEditor {
  rename(pointer: JsonPointer, name: string): TextEdit[];
  remove(pointer: JsonPointer): TextEdit[];
  /** Replaces a value that is there. */
  replace(pointer: JsonPointer, value: JsonValue): TextEdit[];
  /** Adds properties to an object, each in its defined place; the items of an array join any that are there. */
  add(pointer: JsonPointer, members: JsonObject): TextEdit[];
  wrap(pointer: JsonPointer): TextEdit[];
  unwrap(pointer: JsonPointer): TextEdit[];
}
