import type { Severity } from '../../issues/rule.js';
import type { Counts } from '../../report/counts.js';
import type { Omission } from '../../report/inputs/batch.js';
import type { BatchSurvey } from '../../report/survey-batch.js';

/** The formats that list each issue as it is found. */
export type ListFormat = 'text' | 'json' | 'sarif';
/** The formats that give one report at the end. */
export type ReportFormat = 'summary' | 'html';

/** All that a worker thread needs to validate and to format its output. Plain data, so that it can be sent to one. */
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

/** The result of one batch: `items` for a ListFormat, and `survey` for a ReportFormat. */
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
