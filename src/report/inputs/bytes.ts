import { LIMITS } from '../../fhir/limits.js';
import { utf16Order } from '../../formats/decode.js';
import type { Chunks, Content } from './batch.js';

export const NEWLINE = 0x0a;

/** Collects the bytes of one document. Beyond the size limit, it only counts them. */
export class DocumentBuffer {
  private parts: Uint8Array[] = [];
  size = 0;

  add(bytes: Uint8Array): void {
    this.size += bytes.length;
    if (this.size > LIMITS.documentBytes) this.parts = [];
    else if (bytes.length > 0) this.parts.push(bytes);
  }

  take(): Content {
    const taken = this.size > LIMITS.documentBytes ? { oversize: this.size } : { bytes: concat(this.parts) };
    [this.parts, this.size] = [[], 0];
    return taken;
  }
}

export function concat(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0] as Uint8Array;
  const whole = new Uint8Array(parts.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export async function gather(chunks: Chunks): Promise<Content> {
  const buffer = new DocumentBuffer();
  for await (const chunk of chunks) buffer.add(chunk);
  return buffer.take();
}

export interface Peeked {
  head: Uint8Array;
  /** The whole stream again, from its first byte. */
  chunks: Chunks;
  /** Closes the stream without reading the rest. */
  close(): Promise<unknown>;
}

/** Reads the start of a stream, until `isEnough` returns true for a chunk and the size so far, or the stream ends. */
export async function peek(stream: Chunks, isEnough: (chunk: Uint8Array, size: number) => boolean): Promise<Peeked> {
  const rest = stream[Symbol.asyncIterator]();
  const parts: Uint8Array[] = [];
  let size = 0;
  for (let next = await rest.next(); !next.done; next = await rest.next()) {
    parts.push(next.value);
    if (isEnough(next.value, (size += next.value.length))) break;
  }
  const head = concat(parts);
  async function* chunks(): Chunks {
    if (head.length > 0) yield head;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { head, chunks: chunks(), close: async () => rest.return?.() };
}

/**
 * Converts UTF-16 to UTF-8 before splitting into lines: in UTF-16, a newline's byte also occurs in other characters.
 */
export async function* inUtf8({ head, chunks }: Peeked): Chunks {
  const encoding = utf16Order(head);
  if (!encoding) return yield* chunks;
  const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }));
}

export function isWhiteSpace(byte: number): boolean {
  return byte === 0x20 || byte === NEWLINE || byte === 0x0d || byte === 0x09;
}
