// A page's headings: their levels, their ids and the table of contents that kramdown's `{:toc}` asks for.
import type { Document, Element } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { Heading } from '../../model.js';
import { escapeHtml } from '../../text/sanitize.js';
import { headingIds } from '../headings.js';
import { TOC_CLASS } from '../kramdown/attribute-lists.js';
import { element, hasClass } from './dom.js';

/** `takenIds` are the ids that the page has besides, and `titles` are the titles that the site may head it with. */
export function arrangeHeadings(document: Document, takenIds: readonly string[], titles: readonly string[]): Heading[] {
  const all = (test: (each: Element) => boolean): Element[] => DomUtils.findAll(test, document.children);
  const ids = new Set<string>();
  for (const { attribs } of all((each) => 'id' in each.attribs)) {
    const { id = '' } = attribs;
    if (ids.has(id)) delete attribs.id;
    ids.add(id);
  }
  const taken = [...takenIds, ...ids];
  dropTitle(document, titles, taken);
  const headings = outline(all(isHeading), taken);
  for (const marker of all((each) => hasClass(each, TOC_CLASS))) DomUtils.replaceElement(marker, contents(headings));
  return headings;
}

function isHeading({ name }: Element): boolean {
  return /^h[1-6]$/.test(name);
}

/** A page that opens with its own title would show it twice, so only that heading's anchor stays. */
function dropTitle(document: Document, titles: readonly string[], takenIds: string[]): void {
  const first = DomUtils.findOne(isHeading, document.children);
  const text = first ? DomUtils.textContent(first).trim() : '';
  if (!first || !text || !titles.some((title) => title.toLowerCase() === text.toLowerCase())) return;
  if (!DomUtils.textContent(document).trimStart().startsWith(text)) return;
  const id = first.attribs.id ?? headingIds(takenIds)(text);
  takenIds.push(id);
  DomUtils.replaceElement(first, element('span', { id }));
}

/** The page's title is its h1, so headings go from h2 down, without skipping a level, whatever level was written. */
function outline(elements: Element[], takenIds: string[]): Heading[] {
  const idFor = headingIds(takenIds);
  const above: string[] = [];
  return elements.flatMap((heading) => {
    while ((above.at(-1) ?? '') >= heading.name) above.pop();
    above.push(heading.name);
    const depth = Math.min(above.length + 1, 6);
    const text = DomUtils.textContent(heading).trim();
    const slug = (heading.attribs.id ??= idFor(text));
    heading.name = text ? `h${depth}` : 'div';
    return text && !hasClass(heading, 'no_toc') ? [{ depth, slug, text }] : [];
  });
}

function contents(headings: Heading[]): Element {
  let html = '';
  let open = 1;
  for (const { depth, slug, text } of headings) {
    const level = Math.min(depth, open + 1);
    html += level > open ? '<ul>' : `${'</li></ul>'.repeat(open - level)}</li>`;
    html += `<li><a href="#${escapeHtml(slug)}">${escapeHtml(text)}</a>`;
    open = level;
  }
  return parseDocument(`<div class="${TOC_CLASS}">${html}${'</li></ul>'.repeat(open - 1)}</div>`).firstChild as Element;
}
