import { LIMITS } from '../../fhir/limits.js';
import { utf16Order } from '../../formats/decode.js';
import type { Chunks, Content } from './batch.js';

export const NEWLINE = 0x0a;

/** Bytes that belong to one document. Past the limit they are counted, not kept. */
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
  /** Ends the stream without reading on. */
  close(): Promise<unknown>;
}

/** Reads until `isEnough` says so of a chunk and the size so far, or until the stream ends. */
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

/** In UTF-16 a newline's byte also occurs inside other characters, so such a stream is converted before it is cut. */
export async function* inUtf8({ head, chunks }: Peeked): Chunks {
  const encoding = utf16Order(head);
  if (!encoding) return yield* chunks;
  const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }));
}

export function isWhiteSpace(byte: number): boolean {
  return byte === 0x20 || byte === NEWLINE || byte === 0x0d || byte === 0x09;
}
