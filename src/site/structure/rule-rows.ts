import { html, joined, trusted, type Markup } from '../html.js';
import { structureLabels } from './labels.js';
import { fragment, linkHtml } from './links.js';
import { strengthHtml } from './markup.js';
import type { ProfileModel } from './profile.js';
import type { BindingRow, ConstraintRow } from './tables.js';

/** An element's id, linked to its description, and able to wrap at its dots. */
export function elementLink(id: string, { definitionsHref, structure }: ProfileModel): Markup {
  const href = definitionsHref + fragment(structure.snapshot ? id : `diff_${id}`);
  return html`<a class="path" href="${href}">${joined(id.split(/(?=[.:])/), trusted('<wbr>'))}</a>`;
}

export function bindingRowHtml({ id, strength, valueSet, version, source }: BindingRow, profile: ProfileModel): Markup {
  const t = structureLabels(profile.language);
  const cells = [elementLink(id, profile), t.base, strengthHtml(strength, t), linkHtml(valueSet), version, source];
  return html`<tr>
    ${cells.map((cell) => html`<td>${cell}</td>`)}
  </tr>`;
}

export function constraintRowHtml(row: ConstraintRow, profile: ProfileModel): Markup {
  const t = structureLabels(profile.language);
  const { key, grade, paths, human, expression, playground } = row;
  const cells = [
    html`<span class="badge ${grade === 'error' ? 'danger' : 'warning'}">${t.grades.get(grade) ?? grade}</span>`,
    Array.isArray(paths)
      ? joined(
          paths.map((id) => elementLink(id, profile)),
          ', ',
        )
      : t.everywhere[paths],
    human,
    [
      expression && html`<code class="expression">${expression}</code>`,
      playground && html`<a class="try" href="${playground}" aria-label="${t.tryConstraint(key)}">${t.tryIt}</a>`,
    ],
  ];
  return html`<tr>
    <th scope="row">${key}</th>
    ${cells.map((cell) => html`<td>${cell}</td>`)}
  </tr>`;
}
