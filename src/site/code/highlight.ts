import { createHighlighterCore, type GrammarState, type HighlighterCore } from 'shiki/core';
import { createOnigurumaEngine } from 'shiki/engine/oniguruma';
import { bundledLanguages, type BundledLanguage } from 'shiki/langs';
import { escapeText, LONGEST_LINE, THEME, tokensToHtml } from './tokens.js';

/** A state of the tokeniser, with the result of each line that has been tokenised in that state. */
interface Context {
  grammarState?: GrammarState;
  lines: Map<string, { html: string; next: Context }>;
}

// A time limit would make the output depend on how busy the machine is.
const OPTIONS = { theme: THEME.name, tokenizeMaxLineLength: LONGEST_LINE, tokenizeTimeLimit: 0 };

const contexts = new Map<string, Context>();
let highlighter: Promise<HighlighterCore> | undefined;

/** Code as HTML. Code in a language that Shiki does not know is only escaped. */
export async function highlight(code: string, lang: string): Promise<string> {
  if (!Object.hasOwn(bundledLanguages, lang)) return escapeText(code);
  highlighter ??= createHighlighterCore({ themes: [THEME], engine: createOnigurumaEngine(import('shiki/wasm')) });
  const shiki = await highlighter;
  if (!shiki.getLoadedLanguages().includes(lang)) await shiki.loadLanguage(bundledLanguages[lang as BundledLanguage]);
  if (lang === 'json' || lang === 'xml') return highlightByLine(code, lang, shiki);
  return tokensToHtml(shiki.codeToTokensBase(code, { ...OPTIONS, lang }));
}

/**
 * A guide's resources repeat the same lines, so each is tokenised once. That needs a grammar in which indentation means
 * nothing, and the open scopes say all about what may follow.
 */
function highlightByLine(code: string, lang: string, shiki: HighlighterCore): string {
  let context = contextOf(lang);
  const lines = code.split('\n').map((line) => {
    const text = line.trimStart();
    let known = context.lines.get(text);
    if (!known) {
      const tokens = shiki.codeToTokensBase(text, { ...OPTIONS, lang, grammarState: context.grammarState });
      known = { html: tokensToHtml(tokens), next: contextOf(lang, shiki.getLastGrammarState(tokens)) };
      context.lines.set(text, known);
    }
    context = known.next;
    return line.slice(0, line.length - text.length) + known.html;
  });
  return lines.join('\n');
}

function contextOf(lang: string, grammarState?: GrammarState): Context {
  const key = `${lang} ${grammarState?.getScopes()?.join(' ')}`;
  const context = contexts.get(key) ?? { grammarState, lines: new Map() };
  contexts.set(key, context);
  return context;
}
