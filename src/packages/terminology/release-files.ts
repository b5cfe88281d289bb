// Lists and opens the files of a release, in a folder or in a zip.
import { createReadStream, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Readable } from 'node:stream';
import type { Entry } from 'yauzl';
import { PackageError } from '../package.js';

export interface ReleaseFile {
  /** For messages: the release's path, then the file's path inside it. */
  path: string;
  name: string;
  size: number;
  /** Changes whenever the contents do. */
  stamp: string;
  open(): Promise<Readable>;
}

/** Told how many bytes have just been read. */
export type ByteCounter = (bytes: number) => void;

export function filesInFolder(folder: string): ReleaseFile[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .sort()
    .map((name) => ({ path: join(folder, name), stats: statSync(join(folder, name), { throwIfNoEntry: false }) }))
    .flatMap(({ path, stats }) => {
      if (!stats?.isFile()) return [];
      const open = async (): Promise<Readable> => createReadStream(path, { highWaterMark: 1 << 20 });
      return { path, name: basename(path), size: stats.size, stamp: `${stats.size} ${stats.mtimeMs}`, open };
    });
}

/** Only the zip's directory is read. Most of a SNOMED CT release is history, which is never unpacked. */
export async function filesInZip(zip: string): Promise<ReleaseFile[]> {
  const { default: yauzl } = await import('yauzl');
  const openEntry = async (entry: Entry): Promise<Readable> => {
    const archive = await yauzl.openPromise(zip, { autoClose: false });
    // The file stays open until its last stream has ended.
    return archive.openReadStreamPromise(entry).finally(() => archive.close());
  };
  const files: ReleaseFile[] = [];
  try {
    for await (const entry of (await yauzl.openPromise(zip)).eachEntry()) {
      const { fileName, uncompressedSize: size, crc32 } = entry;
      const [path, name] = [join(zip, fileName), basename(fileName)];
      files.push({ path, name, size, stamp: `${size} ${crc32}`, open: () => openEntry(entry) });
    }
  } catch (error) {
    throw new PackageError(`It cannot be read as a zip: ${(error as Error).message.replace(/\.$/, '')}.`);
  }
  return files;
}

/** A release's file is not as its format demands. */
export class ReleaseFileError extends PackageError {
  constructor(file: ReleaseFile, line: number | undefined, cause: string) {
    super(`${file.path}${line === undefined ? '' : `:${line}`}: ${cause}`);
  }
}

/** A file's text in pieces, without a byte order mark. Both SNOMED CT and LOINC are published in UTF-8. */
export async function* textOfFile(file: ReleaseFile, count: ByteCounter): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of (await file.open()) as AsyncIterable<Buffer>) {
      count(chunk.length);
      yield decoder.decode(chunk, { stream: true });
    }
    yield decoder.decode();
  } catch (error) {
    const isEncoding = (error as { code?: string }).code === 'ERR_ENCODING_INVALID_ENCODED_DATA';
    const cause = isEncoding ? 'It is not in UTF-8. Use the file as it was published.' : (error as Error).message;
    throw new ReleaseFileError(file, undefined, cause);
  }
}
