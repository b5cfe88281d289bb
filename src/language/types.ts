import type { JsonValue, OperationOutcome } from '../fhir/types.js';
import type { Format } from '../formats/document.js';
import type { Issue, RuleSource, Range, Repair, TextEdit } from '../issues/issue.js';
import type { Question } from '../terminology/questions.js';
import type { Answers } from '../terminology/recorded/answers.js';
import type { AppliedProfile, ResourceResult } from '../validator/matching/resource-results.js';

/** Text and offsets in, plain data out. No method throws on any text; only a definition that fails to load does. */
export interface LanguageService {
  diagnose(text: string, options?: LanguageOptions): Diagnosis;
  outcome(text: string, options?: LanguageOptions): OperationOutcome;
  /** Best first. An element, slice or extension that would add an error is left out. */
  complete(text: string, offset: number, options?: LanguageOptions): Completion[];
  hover(text: string, offset: number, options?: LanguageOptions): Hover | undefined;
  /** The edits for an issue that `diagnose` gave for this same text. A fix that would add an error is left out. */
  fixes(text: string, issue: Issue, options?: LanguageOptions): Repair[];
  /** All that a profile requires, with a blank for each value left to the user. The profile may be a type's name. */
  skeleton(profile: string, format: Format): Rewrite;
  convert(text: string, to: Format, options?: LanguageOptions): Rewrite;
  format(text: string): Rewrite;
  evaluate(text: string, expression: string, options?: EvaluateOptions): Evaluation;
  /** What a terminology server could be asked about the text. */
  openCodes(text: string, options?: LanguageOptions): Question[];
  /** Takes a server's answers into account from now on. */
  learn(answers: readonly Answers[]): void;
}

export interface LanguageOptions {
  /** The canonical URL of the chosen profile. Those in `meta.profile` apply either way. */
  profile?: string;
  /** More profiles that the root must meet. */
  otherProfiles?: string[];
  /** Choose profiles for the resources that claim none. With a chosen profile, this applies only to several resources. */
  match?: boolean;
  /** By an entry's `key`, the profile to use in place of matching; an empty string means none. */
  profilesAt?: Record<string, string>;
  allowExampleUrls?: boolean;
}

export interface Diagnosis {
  format?: Format;
  resourceType?: string;
  id?: string;
  /** The profiles that the resource was checked against. */
  profiles: AppliedProfile[];
  issues: Issue[];
  /** The resources in a Bundle, or the lines of NDJSON. */
  entries: Entry[];
  /** For each profile with must-support elements: the root's first, then those of resources inside it. */
  coverage: Coverage[];
  slices: SliceLabel[];
}

export interface Entry extends Omit<ResourceResult, 'path' | 'pointer'> {
  /** Its path in a Bundle, or its number among the lines of NDJSON. */
  key: string;
}

/** The name of the slice that an item is in, and where an editor can show it. */
export interface SliceLabel {
  name: string;
  offset: number;
}

export interface Coverage {
  profile: string;
  name: string;
  elements: CoveredElement[];
}

export interface CoveredElement {
  elementId: string;
  short?: string;
  isRequired: boolean;
  isFilled: boolean;
  /** Where it is first filled. */
  range?: Range;
}

export type CompletionKind = 'property' | 'slice' | 'extension' | 'code' | 'value' | 'resource-type' | 'profile';

export interface Completion {
  label: string;
  kind: CompletionKind;
  /** One line: cardinality and type, or a code's display. */
  detail?: string;
  /** Markdown from a definition, and so not to be trusted. */
  documentation?: string;
  isRequired?: boolean;
  mustSupport?: boolean;
  /** For a value that is allowed, the error that then follows elsewhere: a Bundle of the type `document` needs more. */
  consequence?: string;
  /** What the snippet replaces. It is on one line and holds the cursor. */
  range: Range;
  /** To be matched against the text from the start of `range` to the cursor, so it has any opening quote or `<`. */
  filterText: string;
  /** In the Language Server Protocol's snippet syntax, with tabs for indentation relative to the first line. */
  snippet: string;
  /** Changes elsewhere, such as a comma after the item before. */
  otherEdits?: TextEdit[];
}

export interface Hover {
  range: Range;
  /** The element's id, with slice names: `Patient.identifier:run.system`. */
  elementId: string;
  /** The most specific definition of the element, for a link; a core type's if no profile says anything. */
  source: RuleSource;
  short?: string;
  /** Markdown, not to be trusted. */
  definition?: string;
  /** `1..*` */
  cardinality: string;
  types: HoverType[];
  mustSupport: boolean;
  isModifier: boolean;
  binding?: { strength: string; valueSet: string; name: string };
  /** The value that the profile fixes, or its pattern. */
  required?: { kind: 'fixed' | 'pattern'; value: JsonValue };
  /** The slice that this item, or the nearest item around it, matched. */
  slice?: { name: string; source: RuleSource };
  /** What the code under the cursor means. */
  concept?: { code: string; display?: string; definition?: string };
}

export interface HoverType {
  code: string;
  profiles: string[];
  targetProfiles: string[];
}

/** New text for the whole document, with notes on anything but data that it leaves out; or why there is none. */
export type Rewrite = { text: string; notes: string[] } | { reason: string; range?: Range };

export interface EvaluateOptions extends LanguageOptions {
  /**
   * Evaluates at every element with this path or id instead of at the root, as an invariant is: `Patient.contact`,
   * `Observation.value[x]`, `Reference`, or a slice of a profile that applies, `Patient.identifier:run`.
   */
  context?: string;
}

export type Evaluation = { results: ContextResult[]; isCutShort: boolean } | { error: string };

/** The result at one element. */
export interface ContextResult {
  path: string;
  range?: Range;
  items: ResultItem[];
  /** Why the expression failed at this element. */
  error?: string;
  /** Why the result cannot be relied on: a reference or a value set that is not at hand. */
  undecided?: string;
}

export interface ResultItem {
  /** `FHIR.HumanName`, `System.Boolean`. */
  type: string;
  /** A primitive's text, or a complex value as JSON on one line, shortened if long. */
  text: string;
  /** Only for an element of the instance. */
  path?: string;
  range?: Range;
}
