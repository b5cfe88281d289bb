import { element } from '../browser/dom.js';
import type { ElementRow } from '../worker/own/element-rows.js';
import type { OwnProfile } from '../worker/own/own-text.js';
import { t } from './text.js';

/** The elements of one of the reader's profiles, with those that it changes in bold. */
export function elementTable({ title, url, rows }: OwnProfile, showsAll: boolean): HTMLElement {
  const { element: name, cardinality, type } = t.definitions.columns;
  const headings = [name, cardinality, type].map((text) => element('th', { scope: 'col' }, text));
  return element(
    'table',
    { class: 'pg-table pg-elements' },
    element('caption', {}, element('strong', {}, title), ' ', element('code', {}, url)),
    element('thead', {}, element('tr', {}, ...headings)),
    element('tbody', {}, ...rows.filter(({ isKey }) => showsAll || isKey).map(tableRow)),
  );
}

function tableRow({
  name,
  depth,
  cardinality,
  type,
  short,
  mustSupport,
  binding,
  value,
  isChanged,
}: ElementRow): HTMLElement {
  const labels = t.assistance;
  const flag = mustSupport && element('abbr', { class: 'badge', title: labels.mustSupport }, 'S');
  return element(
    'tr',
    { 'data-changed': isChanged },
    element(
      'th',
      { scope: 'row', style: `--depth: ${depth}`, title: short },
      element(isChanged ? 'strong' : 'span', {}, name),
      ' ',
      flag,
    ),
    element('td', {}, cardinality),
    element(
      'td',
      {},
      type,
      binding && element('p', {}, `${labels.binding}: ${binding}`),
      value && element('p', {}, `${labels[value.kind]}: `, element('code', {}, value.json)),
    ),
  );
}
