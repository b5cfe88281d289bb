import type { InstanceNode } from '../fhir/instance-node.js';
import type { FhirDocument } from '../formats/document.js';
import type { Rule, Severity } from '../issues/rule.js';
import { BINDING } from '../issues/rules/terminology.js';
import { isError } from '../issues/verdict.js';
import type { IssueDetails } from './context.js';
import type { Issue } from '../issues/issue.js';

export interface FindingDetails extends IssueDetails {
  /** The child element concerned, when it has no node: it is missing, null or misspelt. */
  about?: string;
  /** The issue's path names that child, because the text has it, though in a form that gives no node. */
  isAboutChild?: true;
  /** Names the mistake, whichever profile reports it. Findings with the same rule, node and key are reported once. */
  key?: string;
  /** The finding is left out when this node has an error of its own, which explains it. */
  because?: InstanceNode;
  /** The error at the end of a chain of references. */
  cause?: Finding;
}

/** An issue whose path and position are not yet worked out, since those from trials and repeats are never shown. */
export interface Finding {
  rule: Rule;
  node: InstanceNode;
  severity: Severity;
  message: string;
  details: FindingDetails;
  /** The names of the elements that the check read. For an invariant, these are all the words of its expression. */
  reads: ReadonlySet<string> | undefined;
  /** `details.key`, or for an invariant its key and expression. */
  key?: string;
}

const GRAVITY: Record<Severity, number> = { information: 0, warning: 1, error: 4, fatal: 5 };

/** An undecided finding outranks a warning, because it changes the verdict. */
function gravity(finding: Finding): number {
  return GRAVITY[finding.severity] + (isUndecided(finding) ? 2 : 0);
}

/** Something that could have been an error was not checked. */
export function isUndecided({ rule, details }: Finding): boolean {
  return rule.unchecked === true && !rule.advisory && !details.advisory;
}

export function isBindingFinding({ rule }: Finding): boolean {
  return rule.id.startsWith('binding-');
}

/** A finding from an extensible or preferred binding. */
export function isBindingAdvice({ rule, details }: Finding): boolean {
  return (
    rule === BINDING.extensible || rule === BINDING.preferred || (rule === BINDING.unchecked && !!details.advisory)
  );
}

/** Leaves one finding for each mistake: a base type and its profiles often say the same thing. */
export function withoutRepeats(findings: readonly Finding[]): readonly Finding[] {
  if (findings.length < 2 || isPlainlyDistinct(findings)) return findings;
  const faulty = new Set<InstanceNode>();
  for (const finding of findings) if (isError(finding) && !finding.details.because) faulty.add(finding.node);
  const kept: Finding[] = [];
  const places = new Map<InstanceNode, Map<string, number>>();
  for (const finding of findings) {
    const { node, details } = finding;
    if (details.because && faulty.has(details.because)) continue;
    const known = places.get(node) ?? new Map<string, number>();
    places.set(node, known);
    const key = identity(finding);
    const place = known.get(key) ?? kept.length;
    known.set(key, place);
    const earlier = kept[place];
    if (!earlier || gravity(finding) > gravity(earlier)) kept[place] = finding;
  }
  return kept;
}

/** A quick test for the usual case, in which no node has two findings and none may be explained by another. */
function isPlainlyDistinct(findings: readonly Finding[]): boolean {
  const nodes = new Set<InstanceNode>();
  for (const { node, details } of findings) {
    if (details.because || nodes.has(node)) return false;
    nodes.add(node);
  }
  return true;
}

function identity(finding: Finding): string {
  if (isBindingFinding(finding)) return 'binding';
  const { rule, key, message } = finding;
  return `${rule.id} ${key ?? message}`;
}

export function toIssue(finding: Finding, source: FhirDocument): Issue {
  const { rule, node, severity, message, details } = finding;
  const pointer = details.pointer ?? node.pointer;
  const path = details.isAboutChild ? `${node.path}.${details.about}` : node.path;
  const issue: Issue = { rule: rule.id, code: rule.code, severity, message, path, pointer };
  const range = source.locate(pointer, details.part ?? (node.type.kind === 'primitive' ? 'value' : 'name'));
  if (range) issue.range = range;
  if (details.source) issue.source = details.source;
  if (details.fixes?.length) issue.fixes = details.fixes;
  if (rule.unchecked) issue.unchecked = true;
  if (isUndecided(finding)) issue.undecided = true;
  return issue;
}

/** An issue about the input as a whole. */
export function inputIssue(rule: Rule, message: string, path = ''): Issue {
  const issue: Issue = { rule: rule.id, code: rule.code, severity: rule.severity, message, path, pointer: [] };
  if (rule.unchecked) issue.unchecked = true;
  if (rule.unchecked && !rule.advisory) issue.undecided = true;
  return issue;
}
