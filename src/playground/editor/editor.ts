import type { Format, Position } from '../../formats/document.js';
import type { Issue, Range, TextEdit } from '../../issues/issue.js';
import { designToken } from '../browser/theme.js';
import { registerAssistance, type Assistant } from './assistance.js';
import { registerGrammars } from './grammars.js';
import { pasteInsertedText, releaseTabKey } from './keyboard.js';
import { editor, KeyCode, KeyMod, MarkerSeverity } from './monaco.js';
import { toEditorRange } from './ranges.js';
import { followSiteTheme } from './site-theme.js';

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
  quickSuggestions: { other: true, strings: true },
  wordBasedSuggestions: 'off',
  suggest: { snippetsPreventQuickSuggestions: false },
  hover: { above: false },
  renderFinalNewline: 'on',
  dropIntoEditor: { enabled: false },
};

export interface EditorSettings {
  text: string;
  label: string;
  assistant: Assistant;
  onFormat(): void;
}

/** Monaco, in terms of text and offsets. A page has one. */
export class InstanceEditor {
  private readonly model: editor.ITextModel;
  private readonly view: editor.IStandaloneCodeEditor;

  constructor(host: HTMLElement, { text, label, assistant, onFormat }: EditorSettings) {
    registerGrammars();
    followSiteTheme();
    registerAssistance(assistant);
    this.model = editor.createModel(text, 'json');
    this.model.setEOL(editor.EndOfLineSequence.LF);
    this.model.updateOptions({ tabSize: 2, indentSize: 2, insertSpaces: true });
    this.view = editor.create(host, {
      ...OPTIONS,
      model: this.model,
      ariaLabel: label,
      ariaContainerElement: host,
      fontFamily: designToken('font-mono'),
    });
    this.view.addCommand(KeyMod.Shift | KeyMod.Alt | KeyCode.KeyF, onFormat);
    releaseTabKey(this.view);
    pasteInsertedText(this.view);
    void document.fonts.ready.then(editor.remeasureFonts);
  }

  get text(): string {
    return this.model.getValue();
  }

  onChange(listener: () => void): void {
    this.model.onDidChangeContent(listener);
  }

  setFormat(format: Format): void {
    editor.setModelLanguage(this.model, format);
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
