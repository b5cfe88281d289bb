// The file that a release is indexed into: a JSON header, then sections that can each be read alone.
import { closeSync, openSync, readSync } from 'node:fs';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { BoundedCache } from '../../fhir/bounded-cache.js';
import type { ReleaseIndex } from '../../terminology/release-index.js';

/** A table is deflated in blocks of this many records, so that a lookup inflates little. */
const RECORDS_IN_BLOCK = 32;
const LENGTH_BYTES = 4;

interface Header<Facts> {
  facts: Facts;
  sections: Record<string, [offset: number, length: number]>;
  /** Of all the sections, so that a file that was cut short is noticed. */
  length: number;
}

/** Gives the bytes at an offset, in a buffer of their own. */
export type ByteReader = (offset: number, length: number) => Uint8Array<ArrayBuffer>;

export class IndexWriter {
  private readonly sections: Header<unknown>['sections'] = {};
  private readonly parts: Uint8Array[] = [];
  private length = 0;

  addSection(name: string, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
    this.sections[name] = [this.length, byteLength];
    this.parts.push(new Uint8Array(buffer, byteOffset, byteLength));
    this.length += byteLength;
  }

  addTable(name: string, size: number, recordAt: (position: number) => unknown): void {
    const blocks: Buffer[] = [];
    const starts = [0];
    for (let first = 0; first < size; first += RECORDS_IN_BLOCK) {
      const records = Array.from({ length: Math.min(RECORDS_IN_BLOCK, size - first) }, (_, at) => recordAt(first + at));
      // Copied, because zlib's result keeps a much larger buffer alive.
      const block = Buffer.from(deflateRawSync(JSON.stringify(records)));
      blocks.push(block);
      starts.push((starts.at(-1) ?? 0) + block.length);
    }
    this.addSection(`${name}.starts`, Uint32Array.from(starts));
    this.addSection(name, Buffer.concat(blocks));
  }

  finish(facts: unknown): Buffer {
    const header = Buffer.from(JSON.stringify({ facts, sections: this.sections, length: this.length }));
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(header.length);
    return Buffer.concat([length, header, ...this.parts]);
  }
}

/** Throws if the bytes are not a whole index. */
export function openIndex<Facts>(read: ByteReader, size: number): ReleaseIndex<Facts> {
  const base = LENGTH_BYTES + Buffer.from(read(0, LENGTH_BYTES)).readUInt32LE();
  const header = base <= size ? Buffer.from(read(LENGTH_BYTES, base - LENGTH_BYTES)).toString() : '';
  const { facts, sections, length } = JSON.parse(header) as Header<Facts>;
  if (base + length !== size) throw new Error('The index is incomplete.');
  const readSection = (name: string, from = 0, to?: number): Uint8Array<ArrayBuffer> => {
    const [offset = 0, whole = 0] = sections[name] ?? [];
    return read(base + offset + from, (to ?? whole) - from);
  };
  const starts = new Map<string, Uint32Array>();
  const blocks = new BoundedCache<unknown[]>();
  const readBlock = (table: string, block: number): unknown[] => {
    const offsets = starts.get(table) ?? new Uint32Array(readSection(`${table}.starts`).buffer);
    starts.set(table, offsets);
    return JSON.parse(inflateRawSync(readSection(table, offsets[block], offsets[block + 1])).toString()) as unknown[];
  };
  return {
    facts,
    section: (name) => readSection(name).buffer,
    record(table, position) {
      const block = Math.floor(position / RECORDS_IN_BLOCK);
      const key = `${table} ${block}`;
      return (blocks.get(key) ?? blocks.keep(key, readBlock(table, block)))[position % RECORDS_IN_BLOCK];
    },
  };
}

const openFiles = new FinalizationRegistry<number>(closeSync);

/** The file stays open while the reader lives, so that another process may replace or delete it meanwhile. */
export function fileReader(path: string): ByteReader {
  const descriptor = openSync(path, 'r');
  const read: ByteReader = (offset, length) => {
    const bytes = new Uint8Array(length);
    readSync(descriptor, bytes, 0, length, offset);
    return bytes;
  };
  openFiles.register(read, descriptor);
  return read;
}

export function memoryReader(bytes: Uint8Array): ByteReader {
  return (offset, length) => new Uint8Array(bytes.subarray(offset, offset + length));
}
