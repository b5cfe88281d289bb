import type { Range as Span } from '../../issues/issue.js';
import { findBlanks } from '../../language/skeleton/find-blanks.js';
import { isSuggesting } from './keyboard.js';
import { editor, KeyCode, KeyMod } from './monaco.js';
import { toEditorRange, toSpan } from './ranges.js';

/** In characters. A longer text is not searched for blanks. */
const LONGEST_TEXT = 200_000;

const IN_BLANK = 'iglooInBlank';

/** A blank, filled in or not. `whole` includes its quotes, so that it survives a completion that replaces them. */
interface Stop {
  whole: Span;
  inner: Span;
  isEmpty: boolean;
}

/**
 * Makes the blanks of a text work like the tab stops of a snippet. Monaco's own snippets end at the first click or
 * fix, whereas these stay for as long as a blank is left.
 */
export class Blanks {
  private readonly marks: editor.IEditorDecorationsCollection;
  /** The reader has moved through the list of suggestions, so Tab takes the one in focus. */
  private hasChosen = false;

  constructor(
    private readonly view: editor.IStandaloneCodeEditor,
    private readonly model: editor.ITextModel,
  ) {
    this.marks = view.createDecorationsCollection();
    const inBlank = view.createContextKey<boolean>(IN_BLANK, false);
    const noteCursor = (): void => inBlank.set(this.current() !== undefined);
    view.onDidChangeCursorSelection(noteCursor);
    view.onKeyDown(({ keyCode }) => {
      noteCursor();
      if (keyCode !== KeyCode.Tab) this.hasChosen = keyCode === KeyCode.DownArrow || keyCode === KeyCode.UpArrow;
    });
    view.onMouseUp(({ target }) => target.type === editor.MouseTargetType.CONTENT_TEXT && this.enterAtCursor());
    const bind = (key: number, run: () => unknown, keybindingContext?: string): unknown =>
      view.addAction({
        id: `igloo.key${key}`,
        label: '',
        keybindings: [key],
        keybindingContext,
        run: () => void run(),
      });
    const whenInBlank = `${IN_BLANK} && !inSnippetMode && !editorTabMovesFocus`;
    bind(KeyCode.Tab, () => this.goOn(), whenInBlank);
    bind(KeyMod.Shift | KeyCode.Tab, () => this.goBack(), whenInBlank);
    bind(KeyCode.F8, () => this.goToProblem('next'));
    bind(KeyMod.Shift | KeyCode.F8, () => this.goToProblem('prev'));
  }

  clear(): void {
    this.marks.clear();
  }

  /** Puts the cursor in the first empty blank of a span. With `whole`, only if the span is no more than that blank. */
  enter({ start, end }: Span, extent: 'whole' | 'first' = 'first'): void {
    const stop = this.stops().find(({ inner, isEmpty }) => isEmpty && start <= inner.start && inner.end <= end);
    const written = stop && extent === 'whole' ? this.textOf({ start, end }) : '';
    if (stop && !/[{\n]/.test(written)) this.select(stop);
  }

  private goOn(): void {
    // Otherwise Tab would change what was typed into whichever suggestion resembles it.
    if (this.hasChosen && isSuggesting(this.view)) this.view.trigger('blanks', 'acceptSelectedSuggestion', undefined);
    const [stops, { whole } = { whole: { start: 0, end: 0 } }] = [this.stops(), this.current()];
    const next = stops.find((stop) => stop.whole.start >= whole.end) ?? stops.find(({ isEmpty }) => isEmpty);
    if (next) return this.select(next);
    this.clear();
    this.view.trigger('blanks', 'hideSuggestWidget', undefined);
    this.view.setPosition(this.model.getPositionAt(whole.end));
  }

  private goBack(): void {
    const start = this.current()?.whole.start ?? 0;
    const previous = this.stops().findLast(({ whole }) => whole.end <= start);
    if (previous) this.select(previous);
  }

  /** Monaco leaves the cursor before the problem, which for a string is outside its quotes. */
  private async goToProblem(direction: 'next' | 'prev'): Promise<void> {
    await this.view.getAction(`editor.action.marker.${direction}`)?.run();
    const { start } = this.selection();
    if (!this.enterAtCursor() && this.textOf({ start, end: start + 1 }) === '"' && !this.current()) {
      this.view.setPosition(this.model.getPositionAt(start + 1));
    }
  }

  private enterAtCursor(): boolean {
    const { start, end } = this.selection();
    const stop = this.stops().find(({ whole, isEmpty }) => isEmpty && whole.start <= start && end <= whole.end);
    if (stop) this.select(stop);
    return stop !== undefined;
  }

  private select({ inner, isEmpty }: Stop): void {
    const { view } = this;
    const range = toEditorRange(this.model, inner);
    this.hasChosen = false;
    view.trigger('blanks', 'hideSuggestWidget', undefined);
    view.setSelection(range);
    view.revealRangeInCenterIfOutsideViewport(range, editor.ScrollType.Immediate);
    view.focus();
    view.updateOptions({ tabFocusMode: false });
    if (isEmpty) view.trigger('blanks', 'editor.action.triggerSuggest', { auto: true });
  }

  private current(): Stop | undefined {
    const { start, end } = this.selection();
    return this.marked().find(({ whole }) => whole.start <= start && end <= whole.end);
  }

  /** Marks the blanks that the text has now, beside those already marked, and returns them all in order. */
  private stops(): Stop[] {
    if (this.model.getValueLength() > LONGEST_TEXT) return [];
    const blanks = findBlanks(this.model.getValue()).map(({ start, end }) =>
      start === end ? { start: start - 1, end: end + 1 } : { start, end },
    );
    const filled = this.marked()
      .map(({ whole }) => whole)
      .filter(({ start, end }) => !blanks.some((blank) => blank.start < end && start < blank.end));
    const options = { stickiness: editor.TrackedRangeStickiness.AlwaysGrowsWhenTypingAtEdges };
    const spans = [...filled, ...blanks].sort((a, b) => a.start - b.start);
    this.marks.set(spans.map((span) => ({ range: toEditorRange(this.model, span), options })));
    return this.marked();
  }

  /** A mark that an edit has emptied, or spread over several lines, is no longer on a value. */
  private marked(): Stop[] {
    const ranges = this.marks
      .getRanges()
      .filter((range) => !range.isEmpty() && range.startLineNumber === range.endLineNumber);
    return ranges.map((range) => {
      const [whole, written] = [toSpan(this.model, range), this.model.getValueInRange(range)];
      const inner = /^(".*"|>.*<)$/.test(written) ? { start: whole.start + 1, end: whole.end - 1 } : whole;
      return { whole, inner, isEmpty: inner.start === inner.end || written === 'null' };
    });
  }

  private selection(): Span {
    const selection = this.view.getSelection();
    return selection ? toSpan(this.model, selection) : { start: 0, end: 0 };
  }

  private textOf(span: Span): string {
    return this.model.getValueInRange(toEditorRange(this.model, span));
  }
}
