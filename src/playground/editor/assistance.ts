import type { Range as Span } from '../../issues/issue.js';
import type { Repair } from '../../issues/issue.js';
import type { Completion, CompletionKind } from '../../language/types.js';
import { INSTANCE_LANGUAGES } from './grammars.js';
import { editor, languages, Range, type IPosition } from './monaco.js';
import { spanOfEdits, toEditorRange, toSpan } from './ranges.js';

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

const ENTER_BLANK = 'igloo.enterBlank';

/** Helps in one model only. `enterBlank` is called with the span that a fix or a completion has written. */
export function registerAssistance(
  assistant: Assistant,
  only: editor.ITextModel,
  enterBlank: (span: Span) => void,
): void {
  editor.registerCommand(ENTER_BLANK, (_, span: Span) => enterBlank(span));
  languages.registerCompletionItemProvider(INSTANCE_LANGUAGES, {
    triggerCharacters: ['"', '<', '/'],
    async provideCompletionItems(model, position) {
      if (model !== only) return undefined;
      const [offset, length] = [model.getOffsetAt(position), model.getValueLength()];
      const completions = await assistant.complete(offset);
      const asked: Asked = { model, position, offset, typedSince: model.getValueLength() - length };
      const suggestions = completions.map((completion, rank) => toSuggestion(asked, completion, rank));
      // A resource type brings its required elements only once typing has narrowed the list.
      const incomplete = suggestions.length >= LONG_LIST || completions.some(({ kind }) => kind === 'resource-type');
      return { suggestions, incomplete };
    },
  });
  languages.registerHoverProvider(INSTANCE_LANGUAGES, {
    async provideHover(model, position) {
      const hover = model === only ? await assistant.hover(model.getOffsetAt(position)) : undefined;
      return (
        hover && { range: toEditorRange(model, hover.range), contents: hover.markdown.map((value) => ({ value })) }
      );
    },
  });
  languages.registerCodeActionProvider(INSTANCE_LANGUAGES, {
    async provideCodeActions(model, range) {
      if (model !== only) return undefined;
      const versionId = model.getVersionId();
      const actions = (await assistant.repairs(toSpan(model, range))).map(({ title, edits }) => {
        const textEdits = edits.map((edit) => ({ range: toEditorRange(model, edit), text: edit.text }));
        const edit = { edits: textEdits.map((textEdit) => ({ resource: model.uri, versionId, textEdit })) };
        const command = { id: ENTER_BLANK, title: '', arguments: [spanOfEdits(edits)] };
        return { title: title.replaceAll('`', ''), kind: 'quickfix', edit, command };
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
      : snippet === '' && otherEdits
        ? { id: ENTER_BLANK, title: '', arguments: [spanOfEdits([{ ...range, text: '' }, ...otherEdits])] }
        : undefined,
  };
}
