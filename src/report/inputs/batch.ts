import type { Position } from '../../formats/document.js';

export type Chunks = AsyncIterable<Uint8Array>;

/** A file, a pipe or a member of an archive. */
export interface InputFile {
  /** As reports name it. */
  name: string;
  /** Set where any range of the bytes can be read, which a pipe does not allow. */
  size?: number;
  read(start?: number, end?: number): Chunks;
  /** It was found in a folder or an archive, not named by the user, so it need not be FHIR data. */
  isFound?: boolean;
}

/** The text of one resource, or only its size if that is past the limit. */
export type Content = { bytes: Uint8Array } | { oversize: number };

/**
 * One document to check. `start` is set for a line of NDJSON or an item of a JSON array. `syntaxFault` reports an error
 * in the array itself, such as an extra comma.
 */
export type InputDocument = (Content | { syntaxFault: string }) & { start?: Position };

/** A file, or the rest of one, that was not checked. */
export interface Omission {
  file: string;
  /**
   * `passed-over`: the file holds no resources. `empty`: it holds nothing. `skipped`: it may hold resources, but is of
   * a kind that is not read. `unreadable`: reading it failed. The last two make the verdict incomplete.
   */
  kind: 'passed-over' | 'empty' | 'skipped' | 'unreadable';
  /** A clause: "it is a tar archive". */
  reason: string;
}

/** A unit of work. Plain data, so that it can be sent to a thread. */
export interface Batch {
  file: string;
  documents: InputDocument[];
  omission?: Omission;
}

/** Data that cannot be read any further. The message is a clause that says why. */
export class UnreadableInput extends Error {}

export function omitted(file: string, kind: Omission['kind'], reason: string): Batch {
  return { file, documents: [], omission: { file, kind, reason } };
}

export function leavesUndecided({ kind }: Omission): boolean {
  return kind === 'skipped' || kind === 'unreadable';
}

export function describeOmission({ file, kind, reason }: Omission): string {
  if (kind === 'empty') return `${file} is empty.`;
  const what = { 'passed-over': 'was passed over', skipped: 'was skipped', unreadable: 'was not read to its end' }[
    kind
  ];
  return `${file} ${what}: ${reason}.`;
}

/** A browser's File, or any other Blob. */
export function blobInput(name: string, blob: Blob, isFound = false): InputFile {
  return { name, size: blob.size, isFound, read: (start, end) => chunksOf(blob.slice(start, end).stream()) };
}

/** Iterates a stream through its reader, because not every browser supports `for await` on a ReadableStream. */
export async function* chunksOf(stream: ReadableStream<Uint8Array>): Chunks {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}
