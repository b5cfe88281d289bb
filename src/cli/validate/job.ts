import type { Severity } from '../../issues/rule.js';
import type { Counts } from '../../report/counts.js';
import type { Omission } from '../../report/inputs/batch.js';
import type { BatchSurvey } from '../../report/survey-batch.js';

/** These list each issue as it is found. */
export type ListFormat = 'text' | 'json' | 'sarif';
/** These give one report at the end. */
export type ReportFormat = 'summary' | 'html';

/** All that a thread needs to validate and word its findings. Plain data, so that it can be sent to one. */
export interface Settings {
  sources: string[];
  profiles: string[];
  match: boolean;
  fhirVersion?: string;
  allowUnknownExtensions: boolean;
  allowExampleUrls: boolean;
  /** The text of each file given to `--suppress`. */
  suppressions: string[];
  format: ListFormat | ReportFormat;
  level: Severity;
  color: boolean;
}

/** What one batch gives: `items` in a format that lists issues, and `survey` in the others. */
export interface JobResult {
  counts: Counts;
  omission?: Omission;
  /** Finished pieces of output, in order. */
  items: string[];
  survey?: BatchSurvey;
}

export function isReportFormat(format: Settings['format']): format is ReportFormat {
  return format === 'summary' || format === 'html';
}
