import { createHighlighterCore, type HighlighterCore } from 'shiki/core';
import { createOnigurumaEngine } from 'shiki/engine/oniguruma';
import { bundledLanguages, type BundledLanguage } from 'shiki/langs';
import { escapeText, LONGEST_LINE, THEME, tokensToHtml } from './tokens.js';

let highlighter: Promise<HighlighterCore> | undefined;

/** Code as HTML. Code in a language that Shiki does not know is only escaped. */
export async function highlight(code: string, language: string): Promise<string> {
  if (!Object.hasOwn(bundledLanguages, language)) return escapeText(code);
  highlighter ??= createHighlighterCore({ themes: [THEME], engine: createOnigurumaEngine(import('shiki/wasm')) });
  const shiki = await highlighter;
  if (!shiki.getLoadedLanguages().includes(language))
    await shiki.loadLanguage(bundledLanguages[language as BundledLanguage]);
  // A time limit would make the output depend on how busy the machine is.
  const options = { lang: language, theme: THEME.name, tokenizeMaxLineLength: LONGEST_LINE, tokenizeTimeLimit: 0 };
  return tokensToHtml(shiki.codeToTokensBase(code, options));
}
