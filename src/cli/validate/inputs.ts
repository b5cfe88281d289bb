// Finds the files that the command line names.
import { createReadStream, lstatSync, readdirSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { omitted, type Batch, type Chunks, type InputFile } from '../../report/inputs/batch.js';
import { DATA_FILE, housekeeping, HOUSEKEEPING, readInput } from '../../report/inputs/read-input.js';
import { UsageError } from '../exit.js';
import { asOnDisk } from '../paths.js';

const STANDARD_INPUT = '-';
const CHUNK_BYTES = 256 * 1024;

/** The inputs of a run. All are listed before any is read, so that a mistyped name stops the run at once. */
export class Inputs {
  /** Whether a folder is among them. */
  hasFolder = false;
  /** The files to read, in order. A file that will not be read is represented by a batch that says why. */
  readonly entries: (InputFile | Batch)[] = [];
  private bytesRead = 0;
  private totalBytes = 0;
  private readonly folders = new Set<string>();

  constructor(names: readonly string[]) {
    for (const name of new Set(names)) {
      if (name === STANDARD_INPUT) this.addStream('stdin', () => process.stdin);
      else this.addNamed(asOnDisk(name));
    }
  }

  /** The fraction of the input read so far, from 0 to 1. Undefined if a pipe is among the inputs. */
  get shareRead(): number | undefined {
    return this.totalBytes > 0 ? Math.min(1, this.bytesRead / this.totalBytes) : undefined;
  }

  async *batches(): AsyncGenerator<Batch> {
    for (const entry of this.entries) yield* 'read' in entry ? readInput(entry, gunzip) : [entry];
  }

  private addNamed(path: string): void {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw new UsageError(`${path}: ${whyMissing(path)}.`);
    if (stats.isFile()) return this.addFile(path, stats, false);
    if (!stats.isDirectory()) return this.addStream(path, () => createReadStream(path));
    this.hasFolder = true;
    const [before, isRepeat] = [this.entries.length, this.folders.has(realpathSync(path))];
    this.addFolder(path);
    const hasData = this.entries.slice(before).some((entry) => 'read' in entry && DATA_FILE.test(entry.name));
    if (!hasData && !isRepeat)
      throw new UsageError(`${path}: the folder has no .json, .xml, .ndjson, .ndjson.gz or .zip file.`);
  }

  /** Follows symbolic links. A folder that is reached twice is read once, so a cycle of links cannot loop forever. */
  private addFolder(folder: string): void {
    const real = realpathSync(folder);
    if (this.folders.has(real))
      return void this.entries.push(omitted(folder, 'passed-over', 'it is read under another name'));
    this.folders.add(real);
    for (const name of readdirSync(folder).sort()) {
      const path = join(folder, name);
      try {
        if (HOUSEKEEPING.test(name)) this.entries.push(housekeeping(path));
        else this.addFound(path);
      } catch (error) {
        if (!(error instanceof Error && 'syscall' in error)) throw error;
        this.entries.push(omitted(path, 'unreadable', error.message));
      }
    }
  }

  private addFound(path: string): void {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats && DATA_FILE.test(path)) throw new UsageError(`${path}: ${whyMissing(path)}.`);
    if (stats?.isDirectory()) this.addFolder(path);
    else if (stats?.isFile()) this.addFile(path, stats, true);
    else this.entries.push(omitted(path, 'skipped', stats ? 'it is not a regular file' : whyMissing(path)));
  }

  private addFile(name: string, { size }: Stats, isFound: boolean): void {
    if (!isFound || DATA_FILE.test(name)) this.totalBytes += size;
    const count = (bytes: number): void => void (this.bytesRead += bytes);
    async function* read(start = 0, end?: number): Chunks {
      // A stream costs more than reading a small file does.
      const chunks: Iterable<Buffer> | AsyncIterable<Buffer> =
        size <= CHUNK_BYTES
          ? [readFileSync(name).subarray(start, end)]
          : createReadStream(name, { start, end: end && end - 1, highWaterMark: CHUNK_BYTES });
      for await (const chunk of chunks) {
        count(chunk.length);
        yield chunk;
      }
    }
    this.entries.push({ name, size, isFound, read });
  }

  private addStream(name: string, read: () => Chunks): void {
    this.totalBytes = NaN;
    this.entries.push({ name, read });
  }
}

/** Uses zlib, because Node's `DecompressionStream` reads far ahead of a slow consumer and so fills memory. */
function gunzip(chunks: Chunks): Chunks {
  // The pipeline passes a failure on to the stream that it returns.
  return pipeline(
    Readable.from(chunks, { objectMode: false }),
    createGunzip({ chunkSize: CHUNK_BYTES }),
    () => undefined,
  );
}

function whyMissing(path: string): string {
  return lstatSync(path, { throwIfNoEntry: false })
    ? 'it is a link that leads nowhere'
    : 'there is no such file or folder';
}
