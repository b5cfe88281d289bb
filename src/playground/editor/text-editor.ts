import type { Position } from '../../formats/document.js';
import type { Issue, Range, TextEdit } from '../../issues/issue.js';
import { designToken } from '../browser/theme.js';
import { UNCOLOURED, type Language } from './grammars.js';
import { pasteInsertedText, releaseTabKey } from './keyboard.js';
import { editor, MarkerSeverity } from './monaco.js';
import { toEditorRange } from './ranges.js';

const SEVERITIES = {
  fatal: MarkerSeverity.Error,
  error: MarkerSeverity.Error,
  warning: MarkerSeverity.Warning,
  information: MarkerSeverity.Info,
};

/** Monaco draws no more than this many. */
const MOST_MARKERS = 500;

const OPTIONS: editor.IStandaloneEditorConstructionOptions = {
  automaticLayout: true,
  fixedOverflowWidgets: true,
  fontSize: 13,
  lineHeight: 20,
  padding: { top: 10, bottom: 10 },
  lineNumbersMinChars: 4,
  minimap: { enabled: false },
  overviewRulerBorder: false,
  scrollBeyondLastLine: false,
  scrollbar: { alwaysConsumeMouseWheel: false, verticalScrollbarSize: 12, useShadows: false },
  autoSurround: 'never',
  wordWrap: 'on',
  wrappingIndent: 'indent',
  // The browser's own menu can paste, and a plain text area works with every keyboard and screen reader.
  contextmenu: false,
  editContext: false,
  wordBasedSuggestions: 'off',
  suggest: { snippetsPreventQuickSuggestions: false },
  hover: { above: false },
  renderFinalNewline: 'on',
  dropIntoEditor: { enabled: false },
};

/** In characters. */
const LARGE_TEXT = 1_000_000;
const LONG_LINE = 200_000;

/** After a key, each of these features reads the whole text or sends it to the worker. */
const OPTIONS_FOR_SMALL_TEXT: editor.IEditorOptions = {
  folding: true,
  quickSuggestions: { other: true, strings: true },
  suggestOnTriggerCharacters: true,
  matchBrackets: 'always',
  selectionHighlight: true,
  lightbulb: { enabled: editor.ShowLightbulbIconMode.OnCode },
};
const OPTIONS_FOR_LARGE_TEXT: editor.IEditorOptions = {
  folding: false,
  quickSuggestions: false,
  suggestOnTriggerCharacters: false,
  matchBrackets: 'never',
  selectionHighlight: false,
  lightbulb: { enabled: editor.ShowLightbulbIconMode.Off },
};

/** Monaco, in terms of text and offsets. */
export class TextEditor {
  protected readonly model: editor.ITextModel;
  protected readonly view: editor.IStandaloneCodeEditor;
  private copy?: string;
  private language: Language = 'json';

  constructor(host: HTMLElement, text: string, label: string) {
    this.model = editor.createModel(text, 'json');
    this.model.setEOL(editor.EndOfLineSequence.LF);
    this.model.updateOptions({
      tabSize: 2,
      indentSize: 2,
      insertSpaces: true,
      bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
    });
    this.view = editor.create(host, {
      ...OPTIONS,
      ...OPTIONS_FOR_SMALL_TEXT,
      model: this.model,
      ariaLabel: label,
      ariaContainerElement: host,
      fontFamily: designToken('font-mono'),
    });
    releaseTabKey(this.view);
    pasteInsertedText(this.view);
    let size = this.size;
    this.model.onDidChangeContent(() => {
      this.copy = undefined;
      if (size !== (size = this.size)) this.fitToSize();
    });
    this.fitToSize();
    void document.fonts.ready.then(editor.remeasureFonts);
  }

  get text(): string {
    return (this.copy ??= this.model.getValue());
  }

  /** In a `long-line` text, only the start of a line is shown, since wrapping it anew would hold up every key. */
  get size(): 'small' | 'large' | 'long-line' {
    const length = this.model.getValueLength();
    return length <= LARGE_TEXT ? 'small' : length / this.model.getLineCount() > LONG_LINE ? 'long-line' : 'large';
  }

  get isLarge(): boolean {
    return this.size !== 'small';
  }

  /** Quicker than comparing with `text`, which copies the whole text after each change. */
  holds(text: string): boolean {
    return this.model.getValueLength() === text.length && this.text === text;
  }

  onChange(listener: () => void): void {
    this.model.onDidChangeContent(listener);
  }

  setLanguage(language: Language): void {
    this.language = language;
    editor.setModelLanguage(this.model, this.isLarge ? UNCOLOURED : language);
  }

  private fitToSize(): void {
    const options = this.isLarge ? OPTIONS_FOR_LARGE_TEXT : OPTIONS_FOR_SMALL_TEXT;
    this.view.updateOptions({ ...options, wordWrap: this.size === 'long-line' ? 'off' : 'on' });
    this.setLanguage(this.language);
  }

  /** Takes the focus, with the cursor after the last character. The view stays where it is. */
  focusAtEnd(): void {
    this.view.setPosition(this.model.getFullModelRange().getEndPosition());
    this.view.focus();
  }

  /** One step for undo to take back. */
  applyEdits(edits: readonly TextEdit[]): void {
    const operations = edits.map((edit) => ({ range: toEditorRange(this.model, edit), text: edit.text }));
    this.view.pushUndoStop();
    this.view.executeEdits('playground', operations);
    this.view.pushUndoStop();
  }

  replaceText(text: string): void {
    this.applyEdits([{ start: 0, end: this.model.getValueLength(), text }]);
    this.view.setPosition({ lineNumber: 1, column: 1 });
    this.view.setScrollTop(0);
  }

  scrollTo(range: Range): void {
    this.view.revealRangeInCenterIfOutsideViewport(toEditorRange(this.model, range));
  }

  /** Selects a span and takes the focus. */
  reveal(range: Range): void {
    this.view.setSelection(toEditorRange(this.model, range));
    this.scrollTo(range);
    this.view.getContainerDomNode().scrollIntoView({ block: 'nearest' });
    this.view.focus();
  }

  position(offset: number): Position {
    const { lineNumber, column } = this.model.getPositionAt(offset);
    return { line: lineNumber, column };
  }

  underline(issues: readonly Issue[]): void {
    const markers = issues.map(({ range = { start: 0, end: 0 }, severity, unchecked, message, rule }) => ({
      ...toEditorRange(this.model, range),
      severity: unchecked && SEVERITIES[severity] !== MarkerSeverity.Error ? MarkerSeverity.Hint : SEVERITIES[severity],
      message: message.replaceAll('`', "'"),
      code: rule,
    }));
    editor.setModelMarkers(this.model, 'igloo', markers.sort((a, b) => b.severity - a.severity).slice(0, MOST_MARKERS));
  }
}
