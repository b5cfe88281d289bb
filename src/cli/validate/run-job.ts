import type { Severity } from '../../issues/rule.js';
import { checkBatch, type BatchOptions } from '../../report/check-batch.js';
import { countIssues, emptyCounts } from '../../report/counts.js';
import type { Batch } from '../../report/inputs/batch.js';
import { surveyBatch } from '../../report/survey-batch.js';
import { createChecker, type Checker } from '../../validator/checker.js';
import type { LoadedDefinitions } from './definitions.js';
import { isReportFormat, type JobResult, type Settings } from './job.js';
import { reporterFor } from './reporters.js';
import { suppressorOf } from './suppress.js';

const RANK: Record<Severity, number> = { fatal: 3, error: 2, warning: 1, information: 0 };

export function checkerFor(
  { definitions, incompleteProfiles }: LoadedDefinitions,
  { allowUnknownExtensions, allowExampleUrls }: Settings,
): Checker {
  return createChecker(definitions, { allowUnknownExtensions, allowExampleUrls, incompleteProfiles });
}

/** Returns a function that validates a batch and formats its issues, so that the main thread only writes them out. */
export function createJobRunner(checker: Checker, settings: Settings): (batch: Batch) => JobResult {
  const { profiles, match, level, format } = settings;
  const options: BatchOptions = { profiles, match, suppress: suppressorOf(settings.suppressions) };
  if (isReportFormat(format)) {
    return (batch) => {
      const survey = surveyBatch(batch, checker, options);
      return { counts: survey.counts, omission: survey.omission, items: [], survey };
    };
  }
  const reporter = reporterFor(format, settings.color);
  return (batch) => {
    const counts = emptyCounts();
    const items: string[] = [];
    const omission = checkBatch(batch, checker, options, ({ report, verdict, start, suppressed }) => {
      counts.resources++;
      counts[verdict]++;
      counts.suppressed += suppressed.length;
      countIssues(report.issues, counts);
      // An issue that makes the verdict incomplete says what is missing, so `--level` treats it as a warning.
      const issues = report.issues.filter(
        ({ severity, undecided }) => Math.max(RANK[severity], undecided ? RANK.warning : 0) >= RANK[level],
      );
      // A line of NDJSON or an item of an array gets no output if it has no issues to list.
      if (issues.length === 0 && start) return;
      for (const item of reporter.items({ ...report, issues }, { file: batch.file, line: start?.line, verdict }))
        items.push(item);
    });
    return { counts, omission, items };
  };
}
