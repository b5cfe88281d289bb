// Validates the documents of a batch. Every output format starts from this.
import { objectOf } from '../fhir/loose-json.js';
import type { JsonValue } from '../fhir/types.js';
import type { FhirDocument, Position, SyntaxProblem } from '../formats/document.js';
import { oversizeDocument } from '../formats/read.js';
import { unplacedProblem } from '../formats/source-text.js';
import type { Issue } from '../issues/issue.js';
import { FORMAT } from '../issues/rules/formats.js';
import { verdictOf, type Verdict } from '../issues/verdict.js';
import type { Checker, CheckOptions, Report, ResourceResult } from '../validator/checker.js';
import { decideVerdicts } from '../validator/matching/resource-results.js';
import type { Batch, InputDocument, Omission } from './inputs/batch.js';

export interface BatchOptions extends CheckOptions {
  /** Returns the user's reason for suppressing an issue; undefined if it is not suppressed. */
  suppress?: (issue: Issue, file: string, resource?: ResourceResult) => string | undefined;
}

export interface CheckedDocument {
  /** Without the suppressed issues, and with positions that count from the top of the file. */
  report: Report;
  verdict: Verdict;
  /** Set for a line of NDJSON or an item of an array. */
  start?: Position;
  /** The reason for each suppressed issue. */
  suppressed: string[];
}

/** Calls `visit` with each document's result, so that only one is in memory at a time. Returns what was not checked. */
export function checkBatch(
  { file, documents, omission }: Batch,
  checker: Checker,
  { suppress, ...asked }: BatchOptions,
  visit: (checked: CheckedDocument) => void,
): Omission | undefined {
  const options = { fixes: false, ...asked, resources: asked.resources || suppress !== undefined };
  let omitted = omission;
  for (const input of documents) {
    const report = checker.check(contentOf(input), options);
    const record = report.root ? undefined : exportRecordOf(report.document.value);
    if (record) {
      omitted = { file, kind: 'passed-over', reason: `it is the ${record} of a bulk export` };
      continue;
    }
    const { start } = input;
    if (start) report.document = startingAt(start, report.document);
    const checked: CheckedDocument = { report, verdict: verdictOf(report.issues), start, suppressed: [] };
    if (suppress) applySuppressions(checked, (issue, resource) => suppress(issue, file, resource));
    visit(checked);
  }
  return omitted;
}

function contentOf(input: InputDocument): Uint8Array | FhirDocument {
  if ('bytes' in input) return input.bytes;
  if ('oversize' in input) return oversizeDocument(input.oversize);
  return documentWithoutText([unplacedProblem(FORMAT.jsonSyntax, input.syntaxFault)]);
}

export function documentWithoutText(problems: SyntaxProblem[]): FhirDocument {
  return { value: undefined, problems, locate: () => undefined, position: () => ({ line: 1, column: 1 }) };
}

/**
 * Recognises a bulk export's manifest (https://hl7.org/fhir/uv/bulkdata/export.html) or a SMART export client's log.
 */
function exportRecordOf(value: JsonValue | undefined): 'log' | 'manifest' | undefined {
  const { resourceType, transactionTime, output, eventId, exportId } = objectOf(value);
  if (resourceType !== undefined) return undefined;
  if (transactionTime !== undefined && Array.isArray(output)) return 'manifest';
  return eventId !== undefined && exportId !== undefined ? 'log' : undefined;
}

function startingAt(start: Position, document: FhirDocument): FhirDocument {
  const position = (offset: number): Position => {
    const { line, column } = document.position(offset);
    return { line: start.line + line - 1, column: line === 1 ? start.column + column - 1 : column };
  };
  return { ...document, position };
}

/**
 * Removes suppressed issues and recomputes the verdicts. A suppressed error no longer makes its resource invalid. But
 * suppressing an issue about something unchecked or unreadable leaves the verdict incomplete.
 */
function applySuppressions(
  checked: CheckedDocument,
  reasonFor: (issue: Issue, resource?: ResourceResult) => string | undefined,
): void {
  const { report } = checked;
  const { resources = [] } = report;
  const owners = new Map(resources.flatMap((resource) => resource.issues.map((issue) => [issue, resource] as const)));
  const remains = new Map<Issue, Issue[]>();
  for (const issue of report.issues) {
    const reason = reasonFor(issue, owners.get(issue));
    if (reason === undefined) continue;
    checked.suppressed.push(reason);
    const isUndecided = issue.undecided || issue.severity === 'fatal';
    remains.set(issue, isUndecided ? [{ ...issue, severity: 'information', undecided: true }] : []);
  }
  if (remains.size === 0) return;
  const deciding = (issues: Issue[]): Issue[] => issues.flatMap((issue) => remains.get(issue) ?? issue);
  checked.verdict = verdictOf(deciding(report.issues));
  decideVerdicts(resources, ({ issues }) => deciding(issues));
  for (const holder of [report, ...resources]) holder.issues = holder.issues.filter((issue) => !remains.has(issue));
}
