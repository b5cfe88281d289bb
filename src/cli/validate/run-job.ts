import type { Definitions } from '../../fhir/definitions.js';
import type { FhirDocument } from '../../formats/document.js';
import { oversizeDocument } from '../../formats/read.js';
import type { Severity } from '../../issues/rule.js';
import { createChecker, type Report } from '../../validator/checker.js';
import { emptyTally, type Job, type JobResult, type Settings, type Tally } from './job.js';
import { NEWLINE } from './ndjson.js';
import { reporterFor } from './reporters.js';

const RANK: Record<Severity, number> = { fatal: 3, error: 2, warning: 1, information: 0 };

/** Validates a job and words its findings, so that the main thread has only to write them. */
export function createJobRunner(definitions: Definitions, settings: Settings): (job: Job) => JobResult {
  const { profiles, allowUnknownExtensions, level } = settings;
  const checker = createChecker(definitions, { allowUnknownExtensions });
  const reporter = reporterFor(settings);

  return (job) => {
    const result: JobResult = { items: [], tally: emptyTally() };
    const check = (input: object, line: number | undefined): void => {
      const report = checker.check(input, { profiles, fixes: false });
      count(report, result.tally);
      const issues = report.issues.filter(({ severity }) => RANK[severity] >= RANK[level]);
      // A clean line of NDJSON is not worth an entry of its own.
      if (issues.length === 0 && line !== undefined) return;
      const document = line === undefined ? report.document : onLine(report.document, line);
      for (const item of reporter.items({ ...report, document, issues }, { file: job.file, line }))
        result.items.push(item);
    };
    if ('oversize' in job) check(oversizeDocument(job.oversize), job.firstLine);
    else if (job.firstLine === undefined) check(job.bytes, undefined);
    else forEachLine(job.bytes, job.firstLine, check);
    return result;
  };
}

/** Positions in a line of NDJSON count from the top of its file. */
function onLine(document: FhirDocument, line: number): FhirDocument {
  return { ...document, position: (offset) => ({ line, column: offset + 1 }) };
}

function forEachLine(bytes: Uint8Array, firstLine: number, visit: (line: Uint8Array, number: number) => void): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let start = 0, number = firstLine; start < buffer.length; number++) {
    const lineBreak = buffer.indexOf(NEWLINE, start);
    const end = lineBreak < 0 ? buffer.length : lineBreak;
    const line = buffer.subarray(start, buffer[end - 1] === 0x0d ? end - 1 : end);
    if (line[0] === 0x7b || line.toString().trim() !== '') visit(line, number);
    start = end + 1;
  }
}

function count({ issues }: Report, tally: Tally): void {
  const errorsBefore = tally.errors;
  for (const { severity, unchecked } of issues) {
    if (RANK[severity] >= RANK.error) tally.errors++;
    else if (unchecked) tally.unchecked++;
    else if (severity === 'warning') tally.warnings++;
    else tally.notes++;
  }
  tally.resources++;
  if (tally.errors > errorsBefore) tally.invalid++;
}
