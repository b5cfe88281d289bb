import type { Verdict } from '../../issues/verdict.js';
import type { Counts } from '../../report/counts.js';
import type { Report } from '../../validator/checker.js';
import { createColors } from '../terminal.js';
import type { ListFormat } from './job.js';
import { outcomeReporter } from './report-outcome.js';
import { sarifReporter } from './report-sarif.js';
import { textReporter } from './report-text.js';

/** What is known of a document beyond its listed issues. `line` is set for a line of NDJSON or an item of an array. */
export interface DocumentFacts {
  file: string;
  line?: number;
  verdict: Verdict;
}

/** Output is a head, items with a separator between them, and a tail, so that it can be streamed. */
export interface Reporter {
  items(report: Report, facts: DocumentFacts): string[];
  frame(run: { isSingle: boolean; version: string }): Frame;
}

export interface Frame {
  head: string;
  separator: string;
  tail(counts: Counts): string;
  /** Written around the items only if there are any: FHIR has no empty arrays. */
  opener?: string;
  closer?: string;
  wrap?: (item: string, index: number) => string;
}

export function reporterFor(format: ListFormat, color: boolean): Reporter {
  if (format === 'text') return textReporter(createColors(color));
  return format === 'json' ? outcomeReporter : sarifReporter;
}
