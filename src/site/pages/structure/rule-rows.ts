import { structureLabels } from '../../../i18n/labels.js';
import { html, joined, trusted, type Content, type Markup } from '../../html.js';
import { linkHtml } from './links.js';
import type { MappingTable } from './mappings.js';
import { strengthHtml } from './markup.js';
import type { ProfileModel } from './profile.js';
import { bindingRows, constraintRows } from './tables.js';
import type { View } from './views.js';

/** An element's id, linked to its description, and able to wrap at its dots. */
function elementLink(id: string, { descriptionHref }: ProfileModel): Markup {
  return html`<a class="path" href="${descriptionHref(id)}">${joined(id.split(/(?=[.:])/), trusted('<wbr>'))}</a>`;
}

function cellsHtml(cells: Content[]): Content {
  return cells.map((cell) => html`<td>${cell}</td>`);
}

export function bindingRowsHtml(profile: ProfileModel, view: View): Markup {
  const t = structureLabels(profile.language);
  const rows = bindingRows(profile, view).map(({ id, strength, valueSet, version, source }) => {
    const cells = [elementLink(id, profile), t.base, strengthHtml(strength, t), linkHtml(valueSet), version, source];
    return html`<tr>${cellsHtml(cells)}</tr>`;
  });
  return html`${rows}`;
}

export function constraintRowsHtml(profile: ProfileModel, view: View): Markup {
  const t = structureLabels(profile.language);
  const rows = constraintRows(profile, view).map(({ key, grade, paths, human, expression, playground }) => {
    const badge = html`<span class="badge ${grade === 'error' ? 'danger' : 'warning'}">${t.grades.get(grade) ?? grade}</span>`;
    const places = Array.isArray(paths) ? paths.map((id) => elementLink(id, profile)) : [t.everywhere[paths]];
    const code = expression && html`<code class="expression">${expression}</code>`;
    const link =
      playground && html`<a class="try" href="${playground}" aria-label="${t.tryConstraint(key)}">${t.tryIt}</a>`;
    return html`<tr><th scope="row">${key}</th>${cellsHtml([badge, joined(places, ', '), human, [code, link]])}</tr>`;
  });
  return html`${rows}`;
}

export function mappingRowsHtml({ rows, hasComments }: MappingTable, profile: ProfileModel): Markup {
  const lines = (texts: string[]): Markup => joined(texts, trusted('<br>'));
  const cells = rows.map(({ id, maps, comments }) => [
    elementLink(id, profile),
    lines(maps),
    ...(hasComments ? [lines(comments)] : []),
  ]);
  return html`${cells.map((row) => html`<tr>${cellsHtml(row)}</tr>`)}`;
}
