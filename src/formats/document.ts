import type { JsonPointer, JsonValue } from '../fhir/types.js';
import type { Range, Repair } from '../issues/issue.js';

export type Format = 'json' | 'xml';

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** A fault in how the text is written, as opposed to what the resource says. */
export interface SyntaxProblem {
  /** A rule id of the `format` family. */
  rule: string;
  severity: 'fatal' | 'error' | 'warning';
  message: string;
  range?: Range;
  /** FHIRPath of the element concerned, where there is one. */
  path?: string;
  pointer?: JsonPointer;
  repair?: Repair;
}

/** `name` is the JSON key or the XML tag name; `value` is the JSON value, or the `value` attribute or whole XML element. */
export type Part = 'name' | 'value';

/** JSON or XML, read into FHIR's JSON form. Positions are worked out only when asked for. */
export interface FhirDocument {
  /** Undefined when the input was already an object. */
  readonly format?: Format;
  readonly text?: string;
  /** Undefined after a fatal problem. Otherwise whatever the text held, which need not be a resource. */
  readonly value: JsonValue | undefined;
  readonly problems: readonly SyntaxProblem[];
  /** The span of a pointer, or of its nearest ancestor that exists. Undefined without text. */
  locate(pointer: JsonPointer, part: Part): Range | undefined;
  position(offset: number): Position;
}
