import type { Severity } from '../../issues/rule.js';

export type OutputFormat = 'text' | 'json' | 'sarif';

/** All that a thread needs to validate and word its findings. Plain data, so that it can be sent to one. */
export interface Settings {
  sources: string[];
  profiles: string[];
  fhirVersion?: string;
  allowUnknownExtensions: boolean;
  format: OutputFormat;
  level: Severity;
  color: boolean;
}

/** A unit of work: one document, or a run of whole NDJSON lines. */
export type Job = {
  file: string;
  /** Set for NDJSON. */
  firstLine?: number;
} & ({ bytes: Uint8Array } | { oversize: number });

export interface Tally {
  resources: number;
  invalid: number;
  errors: number;
  warnings: number;
  notes: number;
  unchecked: number;
}

export interface JobResult {
  /** Finished pieces of output, in order. */
  items: string[];
  tally: Tally;
}

export function emptyTally(): Tally {
  return { resources: 0, invalid: 0, errors: 0, warnings: 0, notes: 0, unchecked: 0 };
}

export function addTally(total: Tally, part: Tally): void {
  for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += part[key];
}

export function sizeOf(job: Job): number {
  return 'bytes' in job ? job.bytes.length : 0;
}
