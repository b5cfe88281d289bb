import { includeLabels } from '../../../i18n/labels.js';
import { linkTo } from '../../addresses/links.js';
import type { Artifact } from '../../model.js';
import { escapeHtml } from '../../text/sanitize.js';
import type { Scope } from '../../addresses/site-map.js';
import { asLiteral } from '../placeholder.js';

export function wordsOf({ guide }: Scope): ReturnType<typeof includeLabels> {
  return includeLabels(guide.metadata.language);
}

export function anchor(href: string, text: string): string {
  return `<a href="${escapeHtml(href)}">${escapeHtml(text)}</a>`;
}

export function artifactAnchor({ slug, title }: Artifact): string {
  return anchor(`${slug}.html`, title);
}

export function canonicalAnchor(canonical: string, { guide, project }: Scope): string {
  const link = linkTo(canonical, guide, project);
  return link ? anchor(link.href, link.title) : escapeHtml(canonical);
}

/** Cells are HTML. */
export function rows(cells: string[][]): string {
  return cells.map((row) => `<tr>${row.map((cell) => `<td>${cell}</td>`).join('')}</tr>`).join('\n');
}

export function table(headings: string[], cells: string[][]): string {
  const head = headings.map((heading) => `<th>${heading}</th>`).join('');
  return `<table class="grid"><thead><tr>${head}</tr></thead><tbody>${rows(cells)}</tbody></table>`;
}

/** On one line, so that it stays whole in a list item or a table's cell. */
export function codeBlock(language: string, code = ''): string {
  return `<pre><code class="language-${language}">${asLiteral(code)}</code></pre>`;
}
