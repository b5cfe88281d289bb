// Turns a file of any supported kind into batches of documents, without holding more of it than one document.
import { LIMITS } from '../../fhir/limits.js';
import { utf16Order } from '../../formats/decode.js';
import { blobInput, chunksOf, omitted, UnreadableInput } from './batch.js';
import type { Batch, Chunks, InputDocument, InputFile } from './batch.js';
import { gather, inUtf8, peek, type Peeked } from './bytes.js';
import { splitArray } from './json-array.js';
import { peekForLines, splitLines } from './lines.js';
import { zipMembers, type Gunzip } from './zip.js';

/** The names of the files that are read when they are met in a folder or an archive. */
export const DATA_FILE = /\.((json|xml|ndjson|jsonl)(\.gz)?|zip)$/i;
/** Hidden files and folders, and what npm, TypeScript, macOS and FHIR's package tools keep among resources. */
export const HOUSEKEEPING = /^(\.|(node_modules|__MACOSX|(package|package-lock|fhirpkg\.lock|tsconfig)\.json)$)/;

const NDJSON = /\.(ndjson|jsonl)(\.gz)?$/i;
const ONE_DOCUMENT = /\.(json|xml)(\.gz)?$/i;
const OTHER_ARCHIVE = /\.(tar|tgz|gz|7z|rar|bz2|xz|zst|br|lz4)$/i;
const OTHER_FORMAT = /\.(ttl|fsh|parquet|avro)$/i;
const OFFICE_DOCUMENT = /\.(docx|xlsx|pptx|od[tsp])$/i;
const LOOKS_LIKE_FHIR = /^\s*([[{][^]*"resourceType"|<[^]*xmlns(:\w+)?=["']http:\/\/hl7\.org\/fhir["'])/;
/** How much of a file is read to detect its format. */
const HEAD_BYTES = 1024;
const DEEPEST_ARCHIVE = 4;

/** Never throws for a faulty file. Instead, the last batch has an `omission` that says what was not read, and why. */
export async function* readInput(file: InputFile, gunzip: Gunzip = webGunzip, depth = 0): AsyncGenerator<Batch> {
  try {
    yield* read(file, (chunks) => inflated(chunks, gunzip), depth);
  } catch (error) {
    yield omitted(file.name, 'unreadable', (error as Error).message.replace(/\.$/, ''));
  }
}

async function* read(file: InputFile, gunzip: Gunzip, depth: number): AsyncGenerator<Batch> {
  const { name } = file;
  if (depth > DEEPEST_ARCHIVE) throw new UnreadableInput(`it is inside more than ${DEEPEST_ARCHIVE} archives`);
  if (file.isFound && !DATA_FILE.test(name)) return yield await classifyOther(file);
  const peeked = await peek(file.read(), (_, size) => size >= HEAD_BYTES);
  const [first, second] = peeked.head;
  if (first === 0x1f && second === 0x8b)
    return yield* read({ name, read: () => gunzip(peeked.chunks) }, gunzip, depth + 1);
  if (/\.zip$/i.test(name) || (first === 0x50 && second === 0x4b && !OFFICE_DOCUMENT.test(name))) {
    for (const member of await zipMembers(await seekable(file, peeked), gunzip)) {
      const steps = member.name.slice(name.length + 1).split('/');
      const isHousekeeping = steps.some((step) => !/^\.\.?$/.test(step) && HOUSEKEEPING.test(step));
      yield* isHousekeeping ? [housekeeping(member.name)] : readInput(member, gunzip, depth + 1);
    }
    return;
  }
  if (String.fromCharCode(...peeked.head.subarray(257, 263)) === 'ustar\0' || /\.(tar|tgz|tar\.gz)$/i.test(name)) {
    await peeked.close();
    throw new UnreadableInput('it is a tar archive. Unpack it first');
  }
  let isEmpty = true;
  for await (const documents of split(file, peeked)) {
    isEmpty = false;
    yield { file: name, documents };
  }
  // An NDJSON file without lines is valid, but is usually left by a failed export, so it is reported.
  if (isEmpty) yield omitted(name, 'empty', 'it is empty');
}

async function* split({ name, size }: InputFile, peeked: Peeked): AsyncGenerator<InputDocument[]> {
  const start = textOf(peeked.head);
  // Indented JSON with an NDJSON extension is read as one document, to give one message and not one for each line.
  if (NDJSON.test(name) && !/^[[{]\r?\n/.test(start)) return yield* splitLines(inUtf8(peeked));
  if (!NDJSON.test(name) && /^\s*\[\s*\{/.test(start)) return yield* splitArray(inUtf8(peeked));
  if (!NDJSON.test(name) && /^\s*\[\s*\]\s*$/.test(start) && peeked.head.length < HEAD_BYTES) return;
  if (!ONE_DOCUMENT.test(name)) {
    const { isNdjson, chunks } = await peekForLines(inUtf8(peeked));
    return yield* isNdjson ? splitLines(chunks) : [[await gather(chunks)]];
  }
  if (size === undefined || size <= LIMITS.documentBytes) return yield [await gather(peeked.chunks)];
  await peeked.close();
  yield [{ oversize: size }];
}

/**
 * Describes a file that lacks a FHIR data extension. It is not checked, and counts as skipped if it may hold FHIR data.
 */
async function classifyOther({ name, read }: InputFile): Promise<Batch> {
  if (OTHER_ARCHIVE.test(name)) return omitted(name, 'skipped', 'it is an archive of an unknown kind. Unpack it first');
  if (OTHER_FORMAT.test(name)) return omitted(name, 'skipped', 'only JSON, XML and NDJSON are read. Convert it first');
  const { head, close } = await peek(read(), (_, size) => size >= HEAD_BYTES);
  await close();
  if (!LOOKS_LIKE_FHIR.test(textOf(head))) return omitted(name, 'passed-over', 'it is not FHIR data');
  return omitted(
    name,
    'skipped',
    'it looks like FHIR data, but is not named as such. Rename it, or give it as an input',
  );
}

export function housekeeping(name: string): Batch {
  return omitted(name, 'passed-over', 'it is hidden, or belongs to a tool');
}

/** A ZIP archive's directory is at its end, so one that comes as a stream has to be held in memory. */
async function seekable(file: InputFile, peeked: Peeked): Promise<InputFile & { size: number }> {
  if (file.size !== undefined) {
    await peeked.close();
    return { ...file, size: file.size };
  }
  const content = await gather(peeked.chunks);
  if ('oversize' in content)
    throw new UnreadableInput('a ZIP archive this large can be read only as a file of its own');
  return { ...blobInput(file.name, new Blob([content.bytes as Uint8Array<ArrayBuffer>])), size: content.bytes.length };
}

function textOf(head: Uint8Array): string {
  return new TextDecoder(utf16Order(head) ?? 'utf-8').decode(head.subarray(0, HEAD_BYTES));
}

async function* inflated(chunks: Chunks, gunzip: Gunzip): Chunks {
  try {
    yield* gunzip(chunks);
  } catch (error) {
    if (error instanceof UnreadableInput) throw error;
    throw new UnreadableInput(`its compressed data is damaged or cut short (${(error as Error).message})`);
  }
}

function webGunzip(chunks: Chunks): Chunks {
  const source = chunks[Symbol.asyncIterator]();
  const stream = new ReadableStream<BufferSource>({
    async pull(controller) {
      const next = await source.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value as Uint8Array<ArrayBuffer>);
    },
  });
  return chunksOf(stream.pipeThrough(new DecompressionStream('gzip')));
}
