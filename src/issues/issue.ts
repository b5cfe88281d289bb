import type { JsonPointer, JsonValue } from '../fhir/types.js';
import type { Rule, Severity } from './rule.js';

/** Offsets into a document's text, in UTF-16 units; `end` is exclusive. */
export interface Range {
  start: number;
  end: number;
}

export interface TextEdit extends Range {
  text: string;
}

/** A change to the text that mends a problem. */
export interface Repair {
  title: string;
  edits: TextEdit[];
}

/** The place in a profile that states the rule. */
export interface RuleSource {
  profile: string;
  elementId: string;
  constraintKey?: string;
}

/** A way to mend an issue. Unless it has a pointer of its own, it acts at the issue's. */
export type Fix = { title: string; pointer?: JsonPointer } & (
  | { kind: 'rename'; to: string }
  | { kind: 'set'; value: JsonValue }
  /** Adds an item for a profile's element or slice to the object at the pointer. */
  | { kind: 'add'; profile: string; elementId: string }
  | { kind: 'wrap' | 'unwrap' | 'remove' }
  | ({ kind: 'text' } & Repair)
);

/** Plain data, so that it can cross to and from a worker. */
export interface Issue {
  rule: string;
  code: Rule['code'];
  severity: Severity;
  /** What was found, what was expected, and how to fix it. Names and values are in `backticks`. */
  message: string;
  /** FHIRPath: `Procedure.performer[1].actor`. */
  path: string;
  pointer: JsonPointer;
  range?: Range;
  source?: RuleSource;
  fixes?: Fix[];
  /** Something could not be checked. */
  unchecked?: true;
  /** What was not checked could have been an error, so the verdict is incomplete. */
  undecided?: true;
}
