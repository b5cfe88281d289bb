import type { Range as Span, Repair } from '../../formats/document.js';
import type { Completion, CompletionKind } from '../../language/types.js';
import { FORMATS } from './grammars.js';
import { languages, type editor } from './monaco.js';
import { toEditorRange, toSpan } from './ranges.js';

/** Answers about the editor's present text. Monaco itself drops those that come after another edit. */
export interface Assistant {
  complete(offset: number): Promise<(Completion & { note?: string })[]>;
  hover(offset: number): Promise<{ range: Span; markdown: string[] } | undefined>;
  repairs(range: Span): Promise<Repair[]>;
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
      const completions = await assistant.complete(model.getOffsetAt(position));
      const suggestions = completions.map((completion, rank) => toSuggestion(model, completion, rank));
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
  model: editor.ITextModel,
  { label, kind, detail, note, documentation, range, filterText, snippet, otherEdits }: Completion & { note?: string },
  rank: number,
): languages.CompletionItem {
  return {
    label: { label, detail: note && `  ${note}`, description: detail },
    kind: KINDS[kind],
    documentation: documentation && { value: documentation },
    range: toEditorRange(model, range),
    filterText,
    sortText: String(rank).padStart(6, '0'),
    insertText: snippet,
    insertTextRules: languages.CompletionItemInsertTextRule.InsertAsSnippet,
    additionalTextEdits: otherEdits?.map((edit) => ({ range: toEditorRange(model, edit), text: edit.text })),
    // The cursor lands in the new element's first blank, which may have codes to offer.
    command: snippet.includes('$')
      ? { id: 'editor.action.triggerSuggest', title: '', arguments: [{ auto: true }] }
      : undefined,
  };
}
