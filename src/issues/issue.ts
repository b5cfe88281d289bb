import type { JsonPointer, JsonValue, OperationOutcomeIssue } from '../fhir/types.js';
import type { Range, Repair } from '../formats/document.js';

export type Severity = 'fatal' | 'error' | 'warning' | 'information';

/** A kind of finding. Its id is stable: users suppress by it, and docs/rules.md lists it. */
export interface Rule {
  id: string;
  code: OperationOutcomeIssue['code'];
  /** The usual severity; a binding's strength or a constraint's grade may set another. */
  severity: Severity;
  /** One sentence for the rule list. */
  summary: string;
  /** The issue says that something could not be checked, not that it is wrong. */
  unchecked?: true;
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
  unchecked?: true;
}
