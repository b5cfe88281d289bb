import { createReadStream, lstatSync, readFileSync, statSync } from 'node:fs';
import { LIMITS } from '../../fhir/limits.js';
import { resourceFilesIn } from '../../packages/folder.js';
import { UsageError } from '../exit.js';
import type { Job } from './job.js';
import { namedNdjsonJobs, streamJobs } from './ndjson.js';

const STANDARD_INPUT = '-';

const NDJSON = /\.(ndjson|jsonl)$/i;
const RESOURCE_FILE = /\.(json|xml|ndjson|jsonl)$/i;
const CHUNK_BYTES = 256 * 1024;

export interface Input {
  file: string;
  /** Undefined for a pipe. */
  size?: number;
}

/** Lists every file before any is read, so that a mistyped name stops the run at once. */
export function listInputs(names: readonly string[]): Input[] {
  return [...new Set(names)].flatMap((file): Input[] => {
    if (file === STANDARD_INPUT) return [{ file }];
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) throw new UsageError(`${file}: ${absenceOf(file)}.`);
    if (!stats.isDirectory()) return [{ file, size: stats.isFile() ? stats.size : undefined }];
    const found = resourceFilesIn(file, RESOURCE_FILE);
    if (found.length === 0) throw new UsageError(`${file}: the folder has no .json, .xml or .ndjson file.`);
    return listInputs(found);
  });
}

export async function* jobsOf(inputs: readonly Input[]): AsyncGenerator<Job> {
  for (const { file, size } of inputs) {
    if (file === STANDARD_INPUT) yield* streamJobs('stdin', process.stdin);
    else if (NDJSON.test(file)) yield* namedNdjsonJobs(file, createReadStream(file, { highWaterMark: CHUNK_BYTES }));
    else if (size === undefined) yield* streamJobs(file, createReadStream(file));
    else yield size > LIMITS.documentBytes ? { file, oversize: size } : { file, bytes: readFileSync(file) };
  }
}

function absenceOf(file: string): string {
  return lstatSync(file, { throwIfNoEntry: false })
    ? 'it is a link that leads nowhere'
    : 'there is no such file or folder';
}
