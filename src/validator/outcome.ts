import { CORE_STRUCTURE } from '../fhir/canonical.js';
import type { Extension, OperationOutcome, OperationOutcomeIssue } from '../fhir/types.js';
import type { FhirDocument } from '../formats/document.js';
import { OUTCOME } from '../issues/rules/outcome.js';
import { verdictOf, type Verdict } from '../issues/verdict.js';
import type { Report } from './checker.js';
import { inputIssue } from './findings.js';
import type { Issue } from '../issues/issue.js';

/** The code system of the rule ids in `details.coding`. */
const RULE_SYSTEM = 'urn:fhir-igloo:rule';
const VERDICT_SYSTEM = 'urn:fhir-igloo:verdict';

const LINE = `${CORE_STRUCTURE}operationoutcome-issue-line`;
const COLUMN = `${CORE_STRUCTURE}operationoutcome-issue-col`;

export function toOperationOutcome(report: Pick<Report, 'document' | 'issues' | 'root'>): OperationOutcome {
  const issues =
    report.issues.length > 0 ? report.issues : [inputIssue(OUTCOME.noIssues, 'No issues.', report.root?.path)];
  const meta = verdictMeta(verdictOf(issues));
  return { resourceType: 'OperationOutcome', meta, issue: issues.map((issue) => outcomeIssue(issue, report.document)) };
}

/** An OperationOutcome has no element for a verdict, and a tag needs no definition in order to be valid. */
export function verdictMeta(verdict: Verdict): OperationOutcome['meta'] {
  return { tag: [{ system: VERDICT_SYSTEM, code: verdict }] };
}

function outcomeIssue(issue: Issue, text: FhirDocument): OperationOutcomeIssue {
  const { severity, code, rule, message, path, range, source } = issue;
  const details = { coding: [{ system: RULE_SYSTEM, code: rule }], text: message };
  const result: OperationOutcomeIssue = range
    ? { extension: positionExtensions(text, range.start), severity, code, details }
    : { severity, code, details };
  if (source) result.diagnostics = source.elementId ? `${source.profile}#${source.elementId}` : source.profile;
  if (path) result.expression = [path];
  return result;
}

function positionExtensions(text: FhirDocument, offset: number): Extension[] {
  const { line, column } = text.position(offset);
  return [
    { url: LINE, valueInteger: line },
    { url: COLUMN, valueInteger: column },
  ];
}
