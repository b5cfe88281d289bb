// The IG Publisher's marks around testable statements, and the table that lists them all:
// https://build.fhir.org/ig/FHIR/ig-guidance/conformance-statements.html
import { Element, type Document } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import type { Scope } from '../addresses/site-map.js';
import { escapeHtml } from '../text/sanitize.js';
import { element, hasClass } from './html/dom.js';
import { renderKramdown } from './kramdown/render.js';
import { anchor, table, wordsOf } from './liquid/fragment-html.js';
import { asLiteral } from './placeholder.js';

export interface Statement {
  /** Undefined if the author gave none. */
  id?: string;
  anchor: string;
  /** It applies only under a condition that its text states. */
  isConditional: boolean;
  actors: string[];
  categories: string[];
  /** Plain text. */
  summary: string;
}

/** The statements on one page of the site. */
export interface PageStatements {
  slug: string;
  title: string;
  statements: readonly Statement[];
}

const STATEMENT_CLASS = 'fhir-conformance';
const LIST_CLASS = 'fhir-conformance-list';
/** What stands in a page for the table until all pages have been read. */
export const STATEMENT_TABLE = `<div class="${LIST_CLASS}"></div>`;

const CODE = /^[ \t]*(?<fence>`{3,}|~{3,})[^]*?^[ \t]*\k<fence>|(?<ticks>`+)[^\n]*?\k<ticks>/;
/** `id?^actors^categories:`, of which only the id is required. */
const HEAD = String.raw`([A-Za-z][\w.-]*\??(?:\^[\w,.-]*)*):`;
/** A law's sections are cited with the same sign, but have a number after it. */
const SENTENCE = String.raw`§(?:${HEAD}|(?=\p{L}[^§\n]*\b(?:SHALL|SHOULD|MAY)\b))([^§\n]+)§`;
/** `§§head:summary^title` opens a block, `§§` closes it, and `§§§` asks for the table. */
const BLOCK = String.raw`^[ \t]*§§(?:${HEAD}([^^\n]*)\^?(.*)|(§?)[ \t]*)$`;
const MARKS = new RegExp([CODE.source, SENTENCE, BLOCK].join('|'), 'gmu');
const EXPECTATION = /\b(?:(?:SHALL|SHOULD)(?: NOT)?|MAY)\b/g;

/** Rewrites Markdown's marks as the elements with which an XHTML page marks its statements. */
export function withStatementElements(markdown: string): string {
  if (!markdown.includes('§')) return markdown;
  return markdown.replace(MARKS, (written, fence, ticks, ...parts: (string | undefined)[]) => {
    if (fence ?? ticks) return written;
    const [head = '', text, blockHead, summary = '', title = '', isTable] = parts;
    if (text !== undefined) return `<span class="${STATEMENT_CLASS}" id="${head}">${text}</span>`;
    if (blockHead)
      return `<span class="${STATEMENT_CLASS}" id="${blockHead}" summary="${asLiteral(summary)}">${title}</span>\n`;
    return isTable ? STATEMENT_TABLE : '';
  });
}

/** The statements in a page. Each gets its id as a label and an anchor. */
export function takeStatements(document: Document): Statement[] {
  const having = (name: string): Element[] => DomUtils.findAll((each) => hasClass(each, name), document.children);
  for (const list of having(LIST_CLASS)) DomUtils.replaceElement(list, new Element('div', { class: LIST_CLASS }));
  return having(STATEMENT_CLASS).map((marked, index) => {
    const [name = '', actors, categories] = (marked.attribs.id ?? '').split('^');
    const id = name.replace(/\?$/, '') || undefined;
    const stated = marked.attribs.summary ? parseDocument(renderKramdown(marked.attribs.summary)) : marked;
    const summary = DomUtils.textContent(stated).replace(/\s+/g, ' ').trim();
    marked.attribs.id = id ?? `statement-${index + 1}`;
    if (id) DomUtils.appendChild(marked, element('sup', {}, `§${id}`));
    const names = (list = ''): string[] => list.split(',').filter(Boolean);
    const isConditional = name.endsWith('?');
    return {
      id,
      anchor: marked.attribs.id,
      isConditional,
      actors: names(actors),
      categories: names(categories),
      summary,
    };
  });
}

/** All of a guide's statements in reading order, as safe HTML. A column that would be empty is left out. */
export function statementTable(pages: readonly PageStatements[], scope: Scope): string {
  const words = wordsOf(scope);
  // A browser would break an id or an actor's code at each hyphen.
  const unbroken = (html: string): string => `<span style="white-space:nowrap">${html}</span>`;
  const rows = pages.flatMap(({ slug, title, statements }) =>
    statements.map(({ id, anchor: target, isConditional, actors, categories, summary }) => [
      unbroken(anchor(`${encodeURI(slug)}.html#${encodeURI(target)}`, id ?? title)),
      [...new Set(summary.match(EXPECTATION))].join(', ') + (isConditional ? ` (${words.conditional})` : ''),
      actors.map(escapeHtml).map(unbroken).join(', '),
      escapeHtml(categories.join(', ')),
      escapeHtml(summary).replace(EXPECTATION, '<strong>$&</strong>'),
    ]),
  );
  if (rows.length === 0) return `<p>${words.noConformanceStatements}</p>`;
  const isUsed = (_: string, column: number): boolean => rows.some((cells) => cells[column]);
  const headings = [words.id, words.expectation, words.actors, words.categories, words.statement];
  return table(
    headings.filter(isUsed),
    rows.map((cells) => cells.filter(isUsed)),
  );
}
