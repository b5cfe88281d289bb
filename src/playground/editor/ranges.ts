import type { Range as Span, TextEdit } from '../../issues/issue.js';
import { Range, type editor } from './monaco.js';

export function toEditorRange(model: editor.ITextModel, { start, end }: Span): Range {
  return Range.fromPositions(model.getPositionAt(start), model.getPositionAt(end));
}

export function toSpan(model: editor.ITextModel, range: Range): Span {
  return { start: model.getOffsetAt(range.getStartPosition()), end: model.getOffsetAt(range.getEndPosition()) };
}

/** From the start of the first edit to the end of the last, in the text as it is after them. */
export function spanOfEdits(edits: readonly TextEdit[]): Span {
  const growth = edits.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0);
  const start = edits.reduce((least, edit) => Math.min(least, edit.start), Infinity);
  return { start, end: edits.reduce((most, edit) => Math.max(most, edit.end), 0) + growth };
}
