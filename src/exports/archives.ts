// Writes zip and tgz archives with fixed timestamps, so that the same input always gives the same bytes.
import { crc32, createGzip, deflateRaw, inflateRawSync } from 'node:zlib';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { Zip, type ZipInputFile } from 'fflate';
import { Header, Pax } from 'tar';

/** The compression level. Higher levels take twice as long and save little on FHIR definitions. */
const LEVEL = 4;
const DEFLATED = 8;
const TAR_BLOCK = 512;

/** The earliest date that the zip format allows. Zip dates have no time zone, so this one is in local time. */
const ZIP_DATE = new Date(1980, 0, 1, 12);
const TAR_DATE = new Date(Date.UTC(1980, 0, 1, 12));

/** A file's deflated bytes, with the size and checksum that a zip entry needs. */
export interface Compressed {
  deflated: Uint8Array<ArrayBuffer>;
  size: number;
  crc: number;
}

export async function compress(bytes: Uint8Array): Promise<Compressed> {
  const deflated = await promisify(deflateRaw)(bytes, { level: LEVEL, chunkSize: Math.max(bytes.length, 64) });
  // Copied, because zlib's result may be a view of a much larger buffer.
  return { deflated: new Uint8Array(deflated), size: bytes.length, crc: crc32(bytes) };
}

export function decompress({ deflated, size }: Compressed): Uint8Array {
  return inflateRawSync(deflated, { chunkSize: Math.max(size, 64) });
}

export function writeZip(files: [name: string, content: Compressed][]): Uint8Array {
  const chunks: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const [filename, { deflated, size, crc }] of files) {
    const entry: ZipInputFile = { filename, size, crc, compression: DEFLATED, mtime: ZIP_DATE };
    zip.add(entry);
    entry.ondata?.(null, deflated, true);
  }
  zip.end();
  return Buffer.concat(chunks);
}

export type ArchiveEntry = [path: string, bytes: Uint8Array];

/** Takes the files one at a time, so that a large package is never held in memory uncompressed. */
export function writeTgz(files: AsyncIterable<ArchiveEntry>): Promise<Uint8Array> {
  return pipeline(tarBlocks(files), createGzip({ level: LEVEL }), buffer);
}

async function* tarBlocks(files: AsyncIterable<ArchiveEntry>): AsyncGenerator<Uint8Array> {
  for await (const [path, bytes] of files) {
    const header = new Header({ path, size: bytes.length, mode: 0o644, uid: 0, gid: 0, mtime: TAR_DATE, type: 'File' });
    const block = Buffer.alloc(TAR_BLOCK);
    const needsLongName = header.encode(block);
    if (needsLongName) yield new Pax({ path, mtime: TAR_DATE }).encode();
    yield Buffer.concat([block, bytes], TAR_BLOCK + Math.ceil(bytes.length / TAR_BLOCK) * TAR_BLOCK);
  }
  yield Buffer.alloc(2 * TAR_BLOCK);
}
