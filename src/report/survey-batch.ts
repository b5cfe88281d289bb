// Reduces a batch to the counts and samples that the report needs. This part can run in worker threads.
import type { InstanceNode } from '../fhir/instance-node.js';
import type { Range } from '../issues/issue.js';
import { MATCHING } from '../issues/rules/matching.js';
import type { Verdict } from '../issues/verdict.js';
import type { Checker, ResourceResult } from '../validator/checker.js';
import { causeOf, elementOf, MOST_SAMPLES, type Cause, type Location } from './causes.js';
import { checkBatch, type BatchOptions, type CheckedDocument } from './check-batch.js';
import { countIssues, emptyCounts, type Counts } from './counts.js';
import { CoverageCounter, type ProfileCoverage } from './coverage.js';
import type { Batch, Omission } from './inputs/batch.js';
import { collectReferences, type BatchReferences } from './references.js';

/** The verdicts of the resources of one type that were checked against the same profiles. */
export interface VerdictRow extends Record<Verdict, number> {
  /** Empty for documents that hold no resource of a known type. */
  type: string;
  profiles: { url: string; name: string }[];
  /** How many of them were given their profiles by matching. */
  matched: number;
  /** Why matching chose these profiles for the first of the resources. */
  why?: string;
}

/** Plain data, so that a worker thread can send it. */
export interface BatchSurvey {
  file: string;
  counts: Counts;
  verdicts: Map<string, VerdictRow>;
  causes: Map<string, Cause>;
  coverage: ProfileCoverage[];
  references: BatchReferences;
  /** The number of suppressed issues for each reason. */
  suppressed: Map<string, number>;
  omission?: Omission;
}

/** These rules are not listed as causes, because the table of verdicts already shows what was matched. */
const IN_THE_TABLE = new Set([MATCHING.matched.id, MATCHING.unmatched.id]);

/** To find the elements that a cause concerns, only this many of its issues in each batch are examined. */
const SAMPLED_ISSUES = 20;

export function surveyBatch(batch: Batch, checker: Checker, options: BatchOptions = {}): BatchSurvey {
  const coverage = new CoverageCounter();
  const survey: BatchSurvey = {
    file: batch.file,
    counts: emptyCounts(),
    verdicts: new Map(),
    causes: new Map(),
    coverage: [],
    references: { names: [], uses: new Map(), resolved: 0, logical: 0 },
    suppressed: new Map(),
  };
  const omission = checkBatch(batch, checker, { ...options, resources: true, trace: true }, (checked) => {
    addDocument(checked, survey, checker);
    coverage.add(checked.report);
  });
  return { ...survey, coverage: coverage.finish(), omission };
}

function addDocument(
  { report, verdict, start, suppressed }: CheckedDocument,
  survey: BatchSurvey,
  checker: Checker,
): void {
  const { document, issues, resourceNodes = [] } = report;
  const unreadable: ResourceResult = { path: '', pointer: [], type: '', profiles: [], issues, verdict };
  countIssues(
    issues.filter(({ rule }) => !IN_THE_TABLE.has(rule)),
    survey.counts,
  );
  survey.counts.suppressed += suppressed.length;
  for (const reason of suppressed) survey.suppressed.set(reason, (survey.suppressed.get(reason) ?? 0) + 1);
  (report.resources ?? [unreadable]).forEach((result, index) => {
    const locate = (range: Range | undefined): Location => {
      const { line, column } = range ? document.position(range.start) : (start ?? { line: 1, column: 1 });
      const resource = result.id === undefined ? undefined : `${result.type}/${result.id.slice(0, 64)}`;
      return { file: survey.file, line, column, resource };
    };
    addVerdict(result, survey);
    addCauses(result, survey.causes, locate);
    const node = resourceNodes[index];
    // For NDJSON, give only the reference's line: finding its column would mean parsing the line again.
    const isOneLine = start !== undefined && !document.text?.includes('\n');
    const locateNode = ({ pointer }: InstanceNode): Location =>
      locate(isOneLine ? undefined : document.locate(pointer, 'name'));
    if (node) collectReferences([node, result], survey.references, checker.definitions, locateNode);
  });
}

function addVerdict({ type, profiles, verdict, why }: ResourceResult, { counts, verdicts }: BatchSurvey): void {
  const chosen = profiles.filter(({ basis }) => basis !== 'required');
  const shown = chosen.length > 0 ? chosen : profiles;
  const key = `${type} ${shown.length === 1 ? shown[0]?.url : shown.map(({ url }) => url).sort()}`;
  let row = verdicts.get(key);
  if (!row) {
    const named = shown.map(({ url, name }) => ({ url, name }));
    verdicts.set(key, (row = { type, profiles: named, valid: 0, incomplete: 0, invalid: 0, matched: 0 }));
  }
  row[verdict]++;
  row.why ??= why;
  if (shown.some(({ basis }) => basis === 'matched')) row.matched++;
  counts[verdict]++;
  counts.resources++;
}

function addCauses(result: ResourceResult, causes: Map<string, Cause>, locate: (range?: Range) => Location): void {
  const met = new Set<Cause>();
  for (const issue of result.issues) {
    if (IN_THE_TABLE.has(issue.rule)) continue;
    const key = causeOf(issue, result);
    let cause = causes.get(key);
    if (!cause) {
      const { rule, severity, message, unchecked = false, undecided = false } = issue;
      cause = {
        rule,
        severity,
        unchecked,
        undecided,
        message,
        elements: [],
        resources: 0,
        occurrences: 0,
        locations: [],
      };
      causes.set(key, cause);
    }
    cause.occurrences++;
    const element =
      cause.occurrences <= SAMPLED_ISSUES && cause.elements.length < MOST_SAMPLES ? elementOf(issue, result) : '';
    if (element && !cause.elements.includes(element)) cause.elements.push(element);
    if (met.has(cause)) continue;
    met.add(cause);
    cause.resources++;
    if (cause.locations.length < MOST_SAMPLES) cause.locations.push(locate(issue.range));
  }
}
