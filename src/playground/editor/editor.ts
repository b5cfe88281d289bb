import type { Range, TextEdit } from '../../issues/issue.js';
import type { SliceLabel } from '../../language/types.js';
import { registerAssistance, type Assistant } from './assistance.js';
import { Blanks } from './blanks.js';
import { registerGrammars } from './grammars.js';
import { editor, KeyCode, KeyMod } from './monaco.js';
import { spanOfEdits, toEditorRange, toSpan } from './ranges.js';
import { followSiteTheme } from './site-theme.js';
import { TextEditor } from './text-editor.js';

export { TextEditor };

export interface EditorSettings {
  text: string;
  label: string;
  assistant: Assistant;
  onFormat(): void;
}

/** The editor of the instance, with all the help that knows about FHIR. A page has one, and makes it before any other. */
export class InstanceEditor extends TextEditor {
  readonly blanks: Blanks;
  private readonly labels = this.view.createDecorationsCollection();

  constructor(host: HTMLElement, { text, label, assistant, onFormat }: EditorSettings) {
    registerGrammars();
    followSiteTheme();
    super(host, text, label);
    this.blanks = new Blanks(this.view, this.model);
    registerAssistance(assistant, this.model, (range) => this.blanks.enter(range));
    const keybindings = [KeyMod.Shift | KeyMod.Alt | KeyCode.KeyF];
    this.view.addAction({ id: 'igloo.format', label: '', keybindings, run: onFormat });
  }

  /** Whether several lines are selected, but not all: the reader then means to replace just those. */
  get hasLinesSelected(): boolean {
    const selection = this.view.getSelection();
    if (!selection || selection.startLineNumber === selection.endLineNumber) return false;
    const { start, end } = toSpan(this.model, selection);
    return end - start < this.text.trim().length;
  }

  override replaceText(text: string): void {
    this.blanks.clear();
    this.labels.clear();
    super.replaceText(text);
  }

  /** A blank is not selected with its quotes, which typing would replace. */
  override reveal(range: Range): void {
    super.reveal(range);
    this.blanks.enter(range, 'whole');
  }

  /** Leaves the cursor in the first blank that the edits write, or else after the first of them. */
  applyRepair(edits: readonly TextEdit[]): void {
    this.applyEdits(edits);
    const first = edits.reduce((earliest, edit) => (edit.start < earliest.start ? edit : earliest));
    const cursor = first.start + first.text.length;
    super.reveal({ start: cursor, end: cursor });
    this.blanks.enter(spanOfEdits(edits));
  }

  /** Shows each name beside its item. The labels are no part of the text. */
  labelSlices(labels: readonly SliceLabel[]): void {
    const cursorStops = editor.InjectedTextCursorStops.Left;
    this.labels.set(
      labels.map(({ name, offset }) => ({
        range: toEditorRange(this.model, { start: offset - 1, end: offset }),
        options: {
          stickiness: editor.TrackedRangeStickiness.NeverGrowsWhenTypingAtEdges,
          after: {
            content: name,
            inlineClassName: 'pg-slice-label',
            inlineClassNameAffectsLetterSpacing: true,
            cursorStops,
          },
        },
      })),
    );
  }
}
