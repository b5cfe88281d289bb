import { siteLabels } from '../../i18n/labels.js';
import { html, trusted, type Markup } from '../html.js';
import { highlight } from './highlight.js';
import { escapeText } from './tokens.js';

export interface Code {
  code: string;
  language?: string;
  title?: string;
  /** The address of the whole text, if `code` is abridged. The browser then shows that instead. */
  whole?: string;
}

/** In characters. Larger JSON and XML is highlighted in the browser, as it scrolls into view. */
const LARGEST_HIGHLIGHTED = 6000;

export async function codeBlock({ code, language = '', title, whole }: Code, siteLanguage: string): Promise<Markup> {
  const t = siteLabels(siteLanguage);
  const text = code.replaceAll('\r\n', '\n').trimEnd();
  const grammar = language.toLowerCase();
  if (grammar === 'mermaid') return html`<pre class="mermaid">${text}</pre>`;
  const deferred =
    (whole !== undefined || text.length > LARGEST_HIGHLIGHTED) && (grammar === 'json' || grammar === 'xml');
  const content = trusted(deferred ? escapeText(text) : await highlight(text, grammar));
  const heading = title && html`<p class="code-title">${title}</p>`;
  const pre = html`<pre tabindex="0"><code${deferred && html` data-highlight="${grammar}"`}${whole && html` data-whole="${whole}"`}>${content}</code></pre>`;
  const note = whole && html`<p class="code-note">${t.abridged} <a href="${whole}">${t.openWholeFile}</a></p>`;
  return html`<div class="code-block">${heading}${copyButton(t.copy)}${note}${pre}</div>`;
}

/** A button that copies `text`, or else the code beside it. */
export function copyButton(label: string, text?: string): Markup {
  return html`<button class="copy js-only" data-copy="${text}" aria-label="${label}" title="${label}"></button>`;
}
