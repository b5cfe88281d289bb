import type { Range as Span } from '../../issues/issue.js';
import type { Repair } from '../../issues/issue.js';
import type { Completion, CompletionKind } from '../../language/types.js';
import { FORMATS } from './grammars.js';
import { languages, Range, type editor, type IPosition } from './monaco.js';
import { toEditorRange, toSpan } from './ranges.js';

/** Answers about the text that the editor held when it asked. */
export interface Assistant {
  complete(offset: number): Promise<(Completion & { note?: string })[]>;
  hover(offset: number): Promise<{ range: Span; markdown: string[] } | undefined>;
  repairs(range: Span): Promise<Repair[]>;
}

/** Where completion was asked for, and how many characters have been typed since. */
interface Asked {
  model: editor.ITextModel;
  position: IPosition;
  offset: number;
  typedSince: number;
}

/** The service cuts longer lists down to what was typed, so Monaco must ask again as typing goes on. */
const LONG_LIST = 200;

const { CompletionItemKind: Kind } = languages;

const KINDS: Record<CompletionKind, languages.CompletionItemKind> = {
  property: Kind.Field,
  slice: Kind.Snippet,
  extension: Kind.Module,
  code: Kind.EnumMember,
  value: Kind.Value,
  'resource-type': Kind.Class,
  profile: Kind.Interface,
};

export function registerAssistance(assistant: Assistant): void {
  languages.registerCompletionItemProvider(FORMATS, {
    triggerCharacters: ['"', '<', '/'],
    async provideCompletionItems(model, position) {
      const [offset, length] = [model.getOffsetAt(position), model.getValueLength()];
      const completions = await assistant.complete(offset);
      const asked: Asked = { model, position, offset, typedSince: model.getValueLength() - length };
      const suggestions = completions.map((completion, rank) => toSuggestion(asked, completion, rank));
      return { suggestions, incomplete: suggestions.length >= LONG_LIST };
    },
  });
  languages.registerHoverProvider(FORMATS, {
    async provideHover(model, position) {
      const hover = await assistant.hover(model.getOffsetAt(position));
      return (
        hover && { range: toEditorRange(model, hover.range), contents: hover.markdown.map((value) => ({ value })) }
      );
    },
  });
  languages.registerCodeActionProvider(FORMATS, {
    async provideCodeActions(model, range) {
      const versionId = model.getVersionId();
      const actions = (await assistant.repairs(toSpan(model, range))).map(({ title, edits }) => {
        const textEdits = edits.map((edit) => ({ range: toEditorRange(model, edit), text: edit.text }));
        const edit = { edits: textEdits.map((textEdit) => ({ resource: model.uri, versionId, textEdit })) };
        return { title: title.replaceAll('`', ''), kind: 'quickfix', edit };
      });
      return { actions, dispose: () => undefined };
    },
  });
}

function toSuggestion(
  { model, position: { lineNumber, column }, offset, typedSince }: Asked,
  { label, kind, detail, note, documentation, range, filterText, snippet, otherEdits }: Completion & { note?: string },
  rank: number,
): languages.CompletionItem {
  const moved = (at: number): number => (at > offset ? at + typedSince : at);
  return {
    label: { label, detail: note && `  ${note}`, description: detail },
    kind: KINDS[kind],
    documentation: documentation && { value: documentation },
    // Monaco wants this range as it was when it asked, and the others as they are now.
    range: new Range(lineNumber, column + range.start - offset, lineNumber, column + range.end - offset),
    filterText,
    sortText: String(rank).padStart(6, '0'),
    insertText: snippet,
    insertTextRules: languages.CompletionItemInsertTextRule.InsertAsSnippet,
    additionalTextEdits: otherEdits?.map(({ start, end, text }) => ({
      range: toEditorRange(model, { start: moved(start), end: moved(end) }),
      text,
    })),
    // The cursor lands in the new element's first blank, which may have codes to offer.
    command: snippet.includes('$')
      ? { id: 'editor.action.triggerSuggest', title: '', arguments: [{ auto: true }] }
      : undefined,
  };
}
