import render from 'dom-serializer';
import { Element, Text, type ChildNode } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { Heading } from '../model.js';
import { sanitizeWith } from '../text/sanitize.js';
import { takeStatements, type Statement } from './conformance-statements.js';
import { panelsAsDisclosures } from './html/disclosures.js';
import { element, hasClass } from './html/dom.js';
import { drawingWithLinks, prepareInlineDrawing } from './html/drawings.js';
import { arrangeHeadings } from './html/outline.js';
import { scopedStyleSheet, type StyleSheet } from './html/style-sheet.js';

export interface HtmlPage {
  /** Sanitised, with its links as written. */
  html: string;
  /** The page's own style sheets, which are not in `html`. */
  style: StyleSheet;
  headings: Heading[];
  statements: Statement[];
  hrefs: string[];
  /** Those of `hrefs` that are only in drawings and image maps. */
  drawingHrefs: string[];
  /** The names of the elements that have a placeholder in their place. */
  refused: string[];
  /** The names of the elements that were left out without one. Their text stays. */
  dropped: string[];
}

export interface HtmlSetting {
  /** The ids that the page has besides its own. */
  takenIds?: readonly string[];
  /** The titles that the site may head the page with. */
  titles?: readonly string[];
  /** The text of the SVG files that the page embeds, by their addresses as written. */
  drawings?: ReadonlyMap<string, string>;
}

const ACTIVE = new Set('script iframe object embed applet video audio canvas input select textarea'.split(' '));
/** Elements that the sanitiser drops, and that do more than group or style their text. */
const MEANINGFUL = new Set('link form button math use foreignobject pattern mask textpath'.split(' '));

/** Makes an author's HTML fit for the site. */
export function finishHtml(html: string, { takenIds = [], titles = [], drawings }: HtmlSetting = {}): HtmlPage {
  const document = parseDocument(html, { recognizeSelfClosing: true, recognizeCDATA: true });
  const all = (test: (element: Element) => boolean): Element[] => DomUtils.findAll(test, document.children);
  const sheets = all(({ name }) => name === 'style');
  const css = sheets.map((sheet) => DomUtils.textContent(sheet));
  for (const diagram of all(isDiagram)) {
    DomUtils.replaceElement(diagram, element('pre', { class: 'mermaid' }, diagramSource(diagram)));
  }
  panelsAsDisclosures(document);
  const dropped = new Set(all(({ name }) => MEANINGFUL.has(name.toLowerCase())).map(({ name }) => name));
  for (const unseen of [...sheets, ...all(({ name }) => name === 'head'), ...all(isSpacer)])
    DomUtils.removeElement(unseen);
  const refused = all(({ name }) => ACTIVE.has(name)).flatMap((active) => replaceActive(active, drawings));
  const inDrawings = [
    ...all(({ name }) => name === 'svg').flatMap(prepareInlineDrawing),
    ...all(({ name }) => name === 'area').flatMap(({ attribs }) => attribs.href?.trim() ?? []),
  ];
  const statements = takeStatements(document);
  const headings = arrangeHeadings(document, takenIds, titles);
  const uses = new Map<string, number>();
  const safe = sanitizeWith(render(document, { encodeEntities: 'utf8' }), (href) => {
    uses.set(href, (uses.get(href) ?? 0) + 1);
    return href;
  });
  const styles = css.map((text) => scopedStyleSheet(text, refused.length === 0));
  return {
    html: safe.trim(),
    style: { css: styles.map((each) => each.css).join(''), leftOut: styles.flatMap((each) => each.leftOut) },
    headings,
    statements,
    hrefs: [...uses.keys()],
    drawingHrefs: inDrawings.filter(
      (href) => inDrawings.filter((each) => each === href).length >= (uses.get(href) ?? 0),
    ),
    refused,
    dropped: [...dropped],
  };
}

/** Authors add space with empty paragraphs. The site has its own spacing, so those are removed. */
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

/** Returns the element's name if a placeholder takes its place, and nothing if it is shown as an image. */
function replaceActive(active: Element, drawings: HtmlSetting['drawings']): string[] {
  const { data, src = '', title = '' } = active.attribs;
  const source = data ?? src;
  if (/^(object|embed)$/.test(active.name) && /\.(svg|png|jpe?g|gif)$/i.test(source)) {
    const shown = drawingWithLinks(drawings?.get(source) ?? '', source, title);
    DomUtils.replaceElement(active, parseDocument(shown, { recognizeSelfClosing: true }).firstChild as Element);
    return [];
  }
  DomUtils.replaceElement(active, element('span', { class: 'unsupported' }, `<${active.name}> ${source}`.trim()));
  return [active.name];
}
