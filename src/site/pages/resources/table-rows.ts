// Uses HTML templates instead of Astro components, which are too slow for a code system with thousands of cells.
import { resourceLabels } from '../../../i18n/labels.js';
import { html, type Content, type Markup } from '../../html.js';
import type { Row } from './section.js';

/** A long table is split into parts of this size. All but the first start collapsed, so that the page opens quickly. */
const ROWS_IN_PART = 500;
const DEEPEST_INDENT = 8;

export interface TablePart {
  /** Undefined for the first part, which is never folded. */
  summary?: string;
  rows: Markup;
}

export function tableParts(rows: readonly Row[], language: string): TablePart[] {
  const parts: TablePart[] = [];
  for (let start = 0; start < rows.length; start += ROWS_IN_PART) {
    const part = rows.slice(start, start + ROWS_IN_PART);
    parts.push({
      summary: start > 0 ? resourceLabels(language).rows(start + 1, start + part.length) : undefined,
      rows: html`${part.map((each) => row(each, language))}`,
    });
  }
  return parts;
}

function row({ id, depth = 0, cells: [first, ...others] }: Row, language: string): Content {
  const level =
    depth > 0 &&
    html`<span class="visually-hidden" data-pagefind-ignore>${resourceLabels(language).level(depth + 1)} </span>`;
  const indent = depth > 0 && html` style="--depth:${Math.min(depth, DEEPEST_INDENT)}"`;
  // The space before each cell keeps the words of adjacent cells apart for the filter and the search index.
  const cells = others.map((cell) => html` <td>${cell}</td>`);
  return html`<tr data-item${id && html` id="${id}"`}${indent}><td>${level}${first}</td>${cells}</tr>`;
}
