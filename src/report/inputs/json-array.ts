import type { Position } from '../../formats/document.js';
import type { Chunks, InputDocument } from './batch.js';
import { DocumentBuffer, isWhiteSpace, NEWLINE } from './bytes.js';

const [QUOTE, BACKSLASH, COMMA] = [0x22, 0x5c, 0x2c];
const [OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = [0x5b, 0x5d, 0x7b, 0x7d];

/**
 * Cuts a JSON array into its items without holding it whole. It only counts brackets:
 * faults inside an item are found when the item is read, and are reported at their place in the file.
 */
export async function* splitArray(chunks: Chunks): AsyncGenerator<InputDocument[]> {
  const scanner = new ArrayScanner();
  for await (const chunk of chunks) {
    const items = scanner.scan(chunk);
    if (items.length > 0) yield items;
    if (scanner.hasGivenUp) return;
  }
  if (scanner.isClosed) return;
  const unfinished = scanner.takeItem();
  const fault = scanner.fault('The JSON array has no closing `]`, so the file may have been cut short.');
  yield unfinished ? [unfinished, fault] : [fault];
}

class ArrayScanner {
  isClosed = false;
  hasGivenUp = false;
  private readonly item = new DocumentBuffer();
  private start?: Position;
  private depth = 0;
  private inString = false;
  private isEscaped = false;
  private line = 1;
  private column = 1;

  scan(chunk: Uint8Array): InputDocument[] {
    const items: InputDocument[] = [];
    let from = 0;
    for (let at = 0; at < chunk.length && !this.hasGivenUp; at++) {
      const byte = chunk[at] as number;
      if (this.inString) {
        // A JSON string cannot span lines. Ending it at a newline confines a missing quote to one item.
        this.inString = byte !== NEWLINE && (this.isEscaped || byte !== QUOTE);
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
      } else if (this.depth === 0) {
        this.hasGivenUp = this.isClosed && !isWhiteSpace(byte);
        if (this.hasGivenUp)
          items.push(this.fault('Text follows the JSON array, and was not checked. Join it to the array.'));
        else if (byte === OPEN_BRACKET) this.depth = 1;
        else if (byte > 0x7f) continue;
      } else if (this.depth === 1 && (byte === COMMA || byte === CLOSE_BRACKET)) {
        if (this.start) this.item.add(chunk.subarray(from, at));
        items.push(this.takeItem() ?? this.fault('The JSON array has a comma too many. Remove it.'));
        if (byte === CLOSE_BRACKET) [this.depth, this.isClosed] = [0, true];
      } else if (!isWhiteSpace(byte)) {
        if (!this.start) [this.start, from] = [{ line: this.line, column: this.column }, at];
        if (byte === QUOTE) this.inString = true;
        else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) this.depth++;
        else if (this.depth > 1 && (byte === CLOSE_BRACE || byte === CLOSE_BRACKET)) this.depth--;
      }
      this.advance(byte);
    }
    if (this.start) this.item.add(chunk.subarray(from));
    return items;
  }

  takeItem(): InputDocument | undefined {
    const { start } = this;
    this.start = undefined;
    return start && { ...this.item.take(), start };
  }

  /** Columns count UTF-16 units, as everywhere else: none for a continuation byte, two for a four-byte character. */
  private advance(byte: number): void {
    if (byte === NEWLINE) [this.line, this.column] = [this.line + 1, 1];
    else if (byte < 0x80 || byte >= 0xc0) this.column += byte >= 0xf0 ? 2 : 1;
  }

  fault(syntaxFault: string): InputDocument {
    return { syntaxFault, start: { line: this.line, column: this.column } };
  }
}
