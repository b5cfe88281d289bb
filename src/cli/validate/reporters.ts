import type { Report } from '../../validator/checker.js';
import { createColors } from '../terminal.js';
import { outcomeReporter } from './report-outcome.js';
import { sarifReporter } from './report-sarif.js';
import { textReporter } from './report-text.js';
import type { Settings } from './job.js';

/** Where a document came from. `line` is set for a line of NDJSON. */
export interface Origin {
  file: string;
  line?: number;
}

/** Output is a head, items with a separator between them, and a tail, so that it can be streamed. */
export interface Reporter {
  items(report: Report, origin: Origin): string[];
  frame(run: { isSingle: boolean; version: string }): Frame;
}

export interface Frame {
  head: string;
  separator: string;
  tail: string;
  /** Written around the items only if there are any: FHIR has no empty arrays. */
  opener?: string;
  closer?: string;
  wrap?: (item: string, index: number) => string;
}

export function reporterFor({ format, color }: Settings): Reporter {
  if (format === 'text') return textReporter(createColors(color));
  return format === 'json' ? outcomeReporter : sarifReporter;
}
