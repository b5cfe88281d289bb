import { LIMITS } from '../../fhir/limits.js';
import { utf16Order } from '../../formats/decode.js';
import { printable } from '../terminal.js';
import type { Job } from './job.js';

export const NEWLINE = 0x0a;

/** Cuts a stream into runs of whole lines, holding no more than one line or one chunk at a time. */
async function* ndjsonJobs(file: string, stream: AsyncIterable<Buffer>): AsyncGenerator<Job> {
  let firstLine = 1;
  const unfinished = new Gathered();
  for await (const chunk of stream) {
    const [firstBreak, lastBreak] = [chunk.indexOf(NEWLINE), chunk.lastIndexOf(NEWLINE)];
    if (firstBreak < 0) {
      unfinished.add(chunk);
      continue;
    }
    unfinished.add(chunk.subarray(0, firstBreak));
    yield { file, firstLine: firstLine++, ...unfinished.take() };
    const lines = chunk.subarray(firstBreak + 1, lastBreak + 1);
    if (lines.length > 0) yield { file, firstLine, bytes: lines };
    for (let at = lines.indexOf(NEWLINE); at >= 0; at = lines.indexOf(NEWLINE, at + 1)) firstLine++;
    unfinished.add(chunk.subarray(lastBreak + 1));
  }
  if (unfinished.size > 0) yield { file, firstLine, ...unfinished.take() };
}

/** A file named as NDJSON is read as that, unless it starts as indented JSON does; then one message says what it is. */
export async function* namedNdjsonJobs(file: string, stream: AsyncIterable<Buffer>): AsyncGenerator<Job> {
  const chunks = inUtf8(stream);
  const first = await chunks.next();
  // No lines is sound NDJSON, but more often what a failed export leaves.
  if (first.done) return console.error(printable(`warning: ${file} is empty.`));
  const isIndented = /^\uFEFF?[[{]\r?\n/.test(first.value.toString('utf8', 0, 8));
  yield* (isIndented ? streamJobs : ndjsonJobs)(file, after(first.value, chunks));
}

/** A pipe has no name to go by: it is NDJSON if its first line is a whole object and another follows. */
export async function* streamJobs(file: string, stream: AsyncIterable<Buffer>): AsyncGenerator<Job> {
  const chunks = inUtf8(stream);
  const seen = new Gathered();
  let hasSecondLine = false;
  let hasBreak = false;
  for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
    seen.add(next.value);
    if (hasSecondLine || seen.size > LIMITS.documentBytes) continue;
    const afterBreak: number = hasBreak ? 0 : next.value.indexOf(NEWLINE);
    hasBreak = afterBreak >= 0;
    hasSecondLine = hasBreak && /\S/.test(next.value.toString('latin1', afterBreak));
    const start = hasSecondLine ? Buffer.concat(seen.parts) : undefined;
    if (start && startsAsNdjson(start)) return yield* ndjsonJobs(file, after(start, chunks));
  }
  yield { file, ...seen.take() };
}

/** Bytes that belong to one document. Past the limit they are counted, not kept. */
class Gathered {
  parts: Buffer[] = [];
  size = 0;

  add(bytes: Buffer): void {
    this.size += bytes.length;
    if (this.size > LIMITS.documentBytes) this.parts = [];
    else this.parts.push(bytes);
  }

  take(): { bytes: Uint8Array } | { oversize: number } {
    const taken = this.size > LIMITS.documentBytes ? { oversize: this.size } : { bytes: Buffer.concat(this.parts) };
    [this.parts, this.size] = [[], 0];
    return taken;
  }
}

function startsAsNdjson(start: Buffer): boolean {
  const lineBreak = start.indexOf(NEWLINE);
  const [first, rest] = [start.toString('utf8', 0, lineBreak).trim(), start.toString('latin1', lineBreak).trimStart()];
  return first.startsWith('{') && first.endsWith('}') && rest.startsWith('{');
}

async function* after(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

/** In UTF-16 a newline's byte also occurs inside other characters, so such a stream is converted before it is cut. */
async function* inUtf8(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let decoder: TextDecoder | undefined;
  let isFirst = true;
  for await (const chunk of stream) {
    const encoding = isFirst ? utf16Order(chunk) : undefined;
    if (encoding) decoder = new TextDecoder(encoding);
    isFirst = false;
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}
