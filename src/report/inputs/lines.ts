import { LIMITS } from '../../fhir/limits.js';
import type { Chunks, InputDocument } from './batch.js';
import { DocumentBuffer, isWhiteSpace, NEWLINE, peek, type Peeked } from './bytes.js';

const [OPEN_BRACE, CLOSE_BRACE] = [0x7b, 0x7d];
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

/** Cuts NDJSON into its lines, holding no more than one line or one chunk at a time. Blank lines are left out. */
export async function* splitLines(chunks: Chunks): AsyncGenerator<InputDocument[]> {
  const unfinished = new DocumentBuffer();
  let line = 1;
  const finishLine = (into: InputDocument[]): void => {
    const [content, start] = [unfinished.take(), { line: line++, column: 1 }];
    if ('oversize' in content) into.push({ ...content, start });
    else if (firstContent(content.bytes) !== undefined)
      into.push({ bytes: content.bytes.at(-1) === 0x0d ? content.bytes.subarray(0, -1) : content.bytes, start });
  };
  for await (const chunk of chunks) {
    const documents: InputDocument[] = [];
    let from = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, (from = end + 1))) {
      unfinished.add(chunk.subarray(from, end));
      finishLine(documents);
    }
    unfinished.add(chunk.subarray(from));
    if (documents.length > 0) yield documents;
  }
  const last: InputDocument[] = [];
  finishLine(last);
  if (last.length > 0) yield last;
}

/** Detects NDJSON where there is no file extension, as in a pipe: the first line is an object, and another follows. */
export async function peekForLines(stream: Chunks): Promise<Peeked & { isNdjson: boolean }> {
  let hasBreak = false;
  const peeked = await peek(stream, (chunk, size) => {
    const from = hasBreak ? 0 : chunk.indexOf(NEWLINE);
    hasBreak = from >= 0;
    return size > LIMITS.documentBytes || (hasBreak && firstContent(chunk.subarray(from)) !== undefined);
  });
  const end = peeked.head.indexOf(NEWLINE);
  const [first, rest] = [peeked.head.subarray(0, Math.max(end, 0)), peeked.head.subarray(end)];
  const isObject = firstContent(first) === OPEN_BRACE && first.findLast((byte) => !isWhiteSpace(byte)) === CLOSE_BRACE;
  return { ...peeked, isNdjson: isObject && firstContent(rest) === OPEN_BRACE };
}

/** The first byte that is neither white space nor part of a byte-order mark. */
function firstContent(bytes: Uint8Array): number | undefined {
  if (bytes[0] === OPEN_BRACE) return OPEN_BRACE;
  return bytes.find((byte, at) => !isWhiteSpace(byte) && byte !== BYTE_ORDER_MARK[at]);
}
