import { createReadStream, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LIMITS } from '../../fhir/limits.js';
import { UsageError } from '../exit.js';
import type { Job } from './job.js';
import { namedNdjsonJobs, streamJobs } from './ndjson.js';

const STANDARD_INPUT = '-';

const NDJSON = /\.(ndjson|jsonl)$/i;
const RESOURCE_FILE = /\.(json|xml|ndjson|jsonl)$/i;
const NOT_RESOURCES = /^(\.|node_modules$|(package|package-lock|tsconfig)\.json$)/;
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
    if (!stats) throw new UsageError(`${file}: there is no such file or folder.`);
    if (!stats.isDirectory()) return [{ file, size: stats.isFile() ? stats.size : undefined }];
    const found = filesIn(file);
    if (found.length === 0) throw new UsageError(`${file}: the folder has no .json, .xml or .ndjson file.`);
    return found;
  });
}

export function isNdjson({ file }: Input): boolean {
  return NDJSON.test(file);
}

export async function* jobsOf(inputs: readonly Input[]): AsyncGenerator<Job> {
  for (const input of inputs) {
    const { file, size } = input;
    if (file === STANDARD_INPUT) yield* streamJobs('stdin', process.stdin);
    else if (isNdjson(input)) yield* namedNdjsonJobs(file, createReadStream(file, { highWaterMark: CHUNK_BYTES }));
    else if (size === undefined) yield* streamJobs(file, createReadStream(file));
    else yield size > LIMITS.documentBytes ? { file, oversize: size } : { file, bytes: readFileSync(file) };
  }
}

/** Links to folders are not followed, since they may lead in a circle. */
function filesIn(folder: string): Input[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !NOT_RESOURCES.test(name));
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const file = join(folder, entry.name);
      if (entry.isDirectory()) return filesIn(file);
      const stats = RESOURCE_FILE.test(file) ? statSync(file) : undefined;
      return stats?.isFile() ? [{ file, size: stats.size }] : [];
    });
}
