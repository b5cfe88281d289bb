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
  /** For a rule that says "unchecked": the check could at worst have given a warning, so the verdict stands. */
  advisory?: boolean;
  source?: RuleSource;
  fixes?: Fix[];
  /** What to underline, when it is not the node itself. */
  pointer?: JsonPointer;
  /** By default a primitive's value, and the name of anything larger. */
  part?: Part;
}

/** What a rule may ask of the validation under way. */
export interface RuleContext extends FhirPathHost {
  readonly definitions: Definitions;
  readonly terminology: Terminology;
  readonly fhirpath: FhirPathEngine;
  /** False when nobody will see the fixes, so that a rule with many to offer can spare them. */
  readonly wantsFixes?: boolean;
  /** Puts a check off until every profile has been applied. Within a trial it runs at once. */
  afterProfiles(check: Check, node: InstanceNode): void;
  report(rule: Rule, node: InstanceNode, message: string, details?: IssueDetails): void;
}

/** A check on one element or resource, prepared once and run on many. */
export type Check = (node: InstanceNode, context: RuleContext) => void;
