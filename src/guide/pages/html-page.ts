import render from 'dom-serializer';
import { Element, Text, type ChildNode, type Document } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { Heading } from '../model.js';
import { escapeHtml, sanitizeWith } from '../text/sanitize.js';
import { headingIds } from './headings.js';
import { TOC_CLASS } from './kramdown/attribute-lists.js';

export interface HtmlPage {
  /** Sanitised, with its links as written. */
  html: string;
  headings: Heading[];
  hrefs: string[];
  /** The names of the elements that were left out. */
  refused: string[];
}

const ACTIVE = new Set('script iframe object embed applet video audio canvas input select textarea'.split(' '));

/** Makes an author's HTML fit for the site. `takenIds` are those that the page has besides, and `titles` what it is headed with. */
export function finishHtml(html: string, takenIds: readonly string[] = [], titles: readonly string[] = []): HtmlPage {
  const document = parseDocument(html, { recognizeSelfClosing: true, recognizeCDATA: true });
  const all = (test: (element: Element) => boolean): Element[] => DomUtils.findAll(test, document.children);
  for (const head of all(({ name }) => name === 'head')) DomUtils.removeElement(head);
  for (const diagram of all(isDiagram)) {
    DomUtils.replaceElement(diagram, element('pre', { class: 'mermaid' }, diagramSource(diagram)));
  }
  for (const button of all(({ attribs }) => attribs['data-toggle'] === 'collapse')) asDisclosure(button, document);
  for (const button of all(({ name, attribs }) => name === 'input' && attribs.type === 'radio'))
    tabAsDisclosure(button);
  // The sanitiser makes a span of a link without an address, and a span would end the drawing.
  for (const drawing of all(({ name }) => name === 'svg')) {
    for (const link of DomUtils.getElementsByTagName('a', drawing)) link.name = 'g';
  }
  for (const spacer of all(isSpacer)) DomUtils.removeElement(spacer);
  const refused = all(({ name }) => ACTIVE.has(name) || name === 'style').flatMap(replaceActive);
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
  const hrefs = new Set<string>();
  const safe = sanitizeWith(render(document, { encodeEntities: 'utf8' }), (href) => (hrefs.add(href), href));
  return { html: safe.trim(), headings, hrefs: [...hrefs], refused };
}

function element(name: string, attribs: Record<string, string>, text = ''): Element {
  const made = new Element(name, attribs);
  DomUtils.appendChild(made, new Text(text));
  return made;
}

function hasClass({ attribs }: Element, name: string): boolean {
  return attribs.class?.split(/\s+/).includes(name) ?? false;
}

/** Authors make room with empty paragraphs, which the site's own spacing would double. */
function isSpacer({ name, attribs, children }: Element): boolean {
  const isBlank = (child: ChildNode): boolean =>
    child instanceof Element ? child.name === 'br' : !DomUtils.textContent(child).trim();
  return name === 'p' && !attribs.id && children.every(isBlank);
}

function isDiagram(candidate: Element): boolean {
  if (hasClass(candidate, 'mermaid')) return true;
  return (
    candidate.name === 'pre' && DomUtils.existsOne((code) => hasClass(code, 'language-mermaid'), candidate.children)
  );
}

/** Labels may hold `<br>`, which the parser took for an element. */
function diagramSource(diagram: Element): string {
  for (const lineBreak of DomUtils.getElementsByTagName('br', diagram))
    DomUtils.replaceElement(lineBreak, new Text('<br>'));
  return DomUtils.textContent(diagram).trim();
}

/** Bootstrap's collapsing panels work without its script as `<details>`. */
function asDisclosure(button: Element, document: Document): void {
  const id = (button.attribs['data-target'] ?? button.attribs.href ?? '').replace(/^#/, '');
  const panel = DomUtils.findOne(({ name, attribs }) => attribs.id === id && name !== 'details', document.children);
  if (!panel) return;
  panel.name = 'details';
  panel.attribs = { id };
  DomUtils.prependChild(panel, element('summary', {}, DomUtils.textContent(button).trim()));
  DomUtils.removeElement(button);
}

/** Tabs made without a script are each a radio button, its label and a panel. */
function tabAsDisclosure(button: Element): void {
  const label = DomUtils.nextElementSibling(button);
  const panel = label?.name === 'label' ? DomUtils.nextElementSibling(label) : null;
  if (!label || panel?.name !== 'div') return;
  const isFirst = button.parent instanceof Element && !DomUtils.prevElementSibling(button.parent);
  panel.name = 'details';
  panel.attribs = isFirst || 'checked' in button.attribs ? { open: '' } : {};
  DomUtils.prependChild(panel, element('summary', {}, DomUtils.textContent(label).trim()));
  for (const control of [button, label]) DomUtils.removeElement(control);
}

function replaceActive(active: Element): string[] {
  const source = active.attribs.data ?? active.attribs.src ?? '';
  if (/^(object|embed)$/.test(active.name) && /\.(svg|png|jpe?g|gif)$/i.test(source)) {
    DomUtils.replaceElement(active, new Element('img', { src: source, alt: active.attribs.title ?? '' }));
    return [];
  }
  const shown = element('span', { class: 'unsupported' }, `<${active.name}> ${source}`.trim());
  if (active.name === 'style') DomUtils.removeElement(active);
  else DomUtils.replaceElement(active, shown);
  return [active.name];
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
