import type { Range as Span } from '../../issues/issue.js';
import { Range, type editor } from './monaco.js';

export function toEditorRange(model: editor.ITextModel, { start, end }: Span): Range {
  return Range.fromPositions(model.getPositionAt(start), model.getPositionAt(end));
}

export function toSpan(model: editor.ITextModel, range: Range): Span {
  return { start: model.getOffsetAt(range.getStartPosition()), end: model.getOffsetAt(range.getEndPosition()) };
}
