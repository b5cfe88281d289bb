import type { JsonPointer, JsonValue } from '../fhir/types.js';
import type { Range, Repair, TextEdit } from '../issues/issue.js';
import type { Rule } from '../issues/rule.js';
import type { Part, Position, SyntaxProblem } from './document.js';
import { applyEdits, inTextOrder } from './text-edits.js';

/** The result of reading a text as JSON or XML. */
export interface Reading {
  value?: JsonValue;
  problems: SyntaxProblem[];
  locate?(pointer: JsonPointer, part: Part): Range | undefined;
}

export interface ProblemDetails {
  severity?: SyntaxProblem['severity'];
  pointer?: JsonPointer;
  repair?: Repair;
}

interface Origin {
  source: SourceText;
  edits: TextEdit[];
  /** Where each edit's text begins in the mended text. */
  starts: number[];
}

export function unplacedProblem(rule: Rule, message: string): SyntaxProblem {
  return { rule: rule.id, severity: rule.severity as SyntaxProblem['severity'], message };
}

/** The user's text, or a repaired copy that maps its offsets back to the user's text. */
export class SourceText {
  /** Found only as far as places have been asked for. The last may be Infinity, for the end of the text. */
  private lineStarts?: number[];
  /** The line of the furthest offset asked for, and where it and the next line start. */
  private cursor?: { line: number; start: number; next: number };
  private lineEnd?: string;

  constructor(
    readonly text: string,
    private readonly origin?: Origin,
  ) {}

  mended(changes: readonly TextEdit[]): SourceText {
    const edits = inTextOrder(changes);
    let growth = 0;
    const starts = edits.map(({ start, end, text }) => {
      const moved = start + growth;
      growth += text.length - (end - start);
      return moved;
    });
    return new SourceText(applyEdits(this.text, edits), { source: this, edits, starts });
  }

  /** Maps a range of this text to the user's original text. */
  original(range: Range): Range {
    if (!this.origin) return { start: range.start, end: range.end };
    const start = offsetBefore(this.origin, range.start, 'start');
    const end = range.end > range.start ? offsetBefore(this.origin, range.end, 'end') : start;
    return this.origin.source.original({ start, end });
  }

  position(offset: number): Position {
    if (this.origin) return this.origin.source.position(offsetBefore(this.origin, offset, 'start'));
    // A byte-order mark takes no column.
    const first = this.text.startsWith('\uFEFF') ? 1 : 0;
    const lineEnd = (this.lineEnd ??= this.text.includes('\n') ? '\n' : '\r');
    const cursor = (this.cursor ??= { line: 1, start: first, next: this.text.indexOf(lineEnd) + 1 || Infinity });
    // Issues come in the order of the text, and then lines need only be counted.
    if (offset >= cursor.start) {
      let { line, start, next } = cursor;
      for (; next <= offset && next !== Infinity; line++) {
        start = next;
        next = this.text.indexOf(lineEnd, start) + 1 || Infinity;
      }
      this.cursor = { line, start, next };
      return { line, column: offset - start + 1 };
    }
    const starts = (this.lineStarts ??= [first]);
    for (let start = starts.at(-1) ?? 0; start < offset;) {
      start = this.text.indexOf(lineEnd, start) + 1 || Infinity;
      starts.push(start);
    }
    const index = Math.max(0, lastAtMost(starts, offset));
    return { line: index + 1, column: Math.max(1, offset - (starts[index] ?? 0) + 1) };
  }

  problem(rule: Rule, message: string, range: Range, { repair, ...details }: ProblemDetails = {}): SyntaxProblem {
    const problem = { ...unplacedProblem(rule, message), range: this.original(range), ...details };
    if (!repair) return problem;
    const edits = repair.edits.map((edit) => ({ ...this.original(edit), text: edit.text }));
    return { ...problem, repair: { title: repair.title, edits } };
  }
}

function offsetBefore({ edits, starts }: Origin, offset: number, side: keyof Range): number {
  const index = lastAtMost(starts, side === 'start' ? offset : offset - 1);
  const edit = edits[index];
  if (!edit) return offset;
  const past = offset - (starts[index] ?? 0) - edit.text.length;
  return past >= 0 ? edit.end + past : edit[side];
}

/** The index of the last of the ascending numbers that is at most `limit`, or -1. */
export function lastAtMost(ascending: readonly number[], limit: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ascending[middle] ?? 0) <= limit) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
