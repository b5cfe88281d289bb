import type { Definitions } from '../fhir/definitions.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import type { JsonPointer } from '../fhir/types.js';
import type { FhirPathEngine, FhirPathHost } from '../fhirpath/engine.js';
import type { Part } from '../formats/document.js';
import type { Rule, Severity } from '../issues/rule.js';
import type { Terminology } from '../terminology/terminology.js';
import type { Fix, RuleSource } from '../issues/issue.js';

export interface IssueDetails {
  severity?: Severity;
  /** For a rule that says "unchecked": the check could at worst have given a warning, so the verdict is not affected. */
  advisory?: boolean;
  source?: RuleSource;
  fixes?: Fix[];
  /** What to underline, when it is not the node itself. */
  pointer?: JsonPointer;
  /** Whether to underline the name or the value. The default is a primitive's value, and any other element's name. */
  part?: Part;
}

/** What a rule may ask of the validation under way. */
export interface RuleContext extends FhirPathHost {
  readonly definitions: Definitions;
  readonly terminology: Terminology;
  readonly fhirpath: FhirPathEngine;
  /** False when the caller will not use fixes, so a rule need not work them out. */
  readonly wantsFixes?: boolean;
  /** Puts a check off until every profile has been applied. Within a trial it runs at once. */
  afterProfiles(check: Check, node: InstanceNode): void;
  report(rule: Rule, node: InstanceNode, message: string, details?: IssueDetails): void;
}

/** A check on one element or resource, prepared once and run on many. */
export type Check = (node: InstanceNode, context: RuleContext) => void;
