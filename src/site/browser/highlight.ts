// Bundled on its own, and loaded only by pages with a source too large to highlight when the site is built.
import { createHighlighterCoreSync, type GrammarState } from 'shiki/core';
import { createJavaScriptRegexEngine } from 'shiki/engine/javascript';
import json from 'shiki/langs/json.mjs';
import xml from 'shiki/langs/xml.mjs';
import { LONGEST_LINE, THEME, tokensToHtml } from '../code/tokens.js';

const LINES_IN_A_PART = 200;

const shiki = createHighlighterCoreSync({ themes: [THEME], langs: [json, xml], engine: createJavaScriptRegexEngine() });

/** Colours the source a part at a time, only as far as the reader has scrolled. */
export function highlightInPlace(code: HTMLElement): void {
  const options = { lang: code.dataset.highlight, theme: THEME.name, tokenizeMaxLineLength: LONGEST_LINE };
  const parts = split(code.textContent);
  code.replaceChildren(...parts);

  let grammarState: GrammarState | undefined;
  let done = 0;
  let wanted = 0;
  const work = (): void => {
    const part = parts[done++];
    if (!part) return;
    const tokens = shiki.codeToTokensBase(part.textContent, { ...options, grammarState });
    grammarState = shiki.getLastGrammarState(tokens);
    part.innerHTML = tokensToHtml(tokens);
    if (done < wanted) setTimeout(work);
  };
  const observer = new IntersectionObserver(
    (entries) => {
      const idle = done >= wanted;
      for (const { target, isIntersecting } of entries) {
        if (isIntersecting) wanted = Math.max(wanted, parts.indexOf(target as HTMLElement) + 1);
      }
      if (idle && done < wanted) work();
    },
    { rootMargin: '100% 0px' },
  );
  for (const part of parts) observer.observe(part);
}

function split(text: string): HTMLElement[] {
  const lines = text.split(/^/m);
  return Array.from({ length: Math.ceil(lines.length / LINES_IN_A_PART) }, (_, index) => {
    const part = document.createElement('span');
    part.textContent = lines.slice(index * LINES_IN_A_PART, (index + 1) * LINES_IN_A_PART).join('');
    return part;
  });
}
