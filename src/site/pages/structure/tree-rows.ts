import { structureLabels, type StructureLabels } from '../../../i18n/labels.js';
import { html, joined, type Content, type Markup } from '../../html.js';
import { changeMark } from '../changes/row-mark.js';
import type { ElementModel } from './element.js';
import { isUniversal } from './flags.js';
import { linkHtml, type Named } from './links.js';
import {
  additionalBindingHtml,
  cardinalityHtml,
  extensionValueHtml,
  flagHtml,
  obligationHtml,
  slicingHtml,
  strengthHtml,
  typesHtml,
  urlHtml,
  valueHtml,
} from './markup.js';
import type { ProfileModel, Row } from './profile.js';
import type { View } from './views.js';

/** A line under an element's short description. */
interface Note {
  label: string;
  value: Content;
  stated: boolean;
}

// A cache: the Key Elements and Snapshot views have the same cells for an element.
const fullCells = new WeakMap<ElementModel, Markup>();

export function treeRows(profile: ProfileModel, view: View): Markup {
  const cellsOf = (element: ElementModel): Markup => {
    if (view === 'diff') return cells(element, profile, true);
    const made = fullCells.get(element) ?? cells(element, profile, false);
    fullCells.set(element, made);
    return made;
  };
  return html`${profile.rows(view).map((row) => rowHtml(row, profile, cellsOf(row.element)))}`;
}

function rowHtml({ element, depth, hasChildren }: Row, profile: ProfileModel, rest: Markup): Markup {
  const { id, name, kind, stated, definition } = element;
  const classes = [
    kind,
    stated && 'stated',
    definition.max === '0' && 'prohibited',
    definition.mustSupport && 'supported',
  ];
  const [path, slice] = name.split(/:(.*)/s);
  const label = slice === undefined ? name : html`<small>${path}:</small><wbr />${slice}`;
  const fold = hasChildren && html`<button class="fold" aria-expanded="true" aria-label="${name}"></button>`;
  const heading = html`<th scope="row">${fold}<a href="${profile.descriptionHref(id)}">${label}</a></th>`;
  return html`<tr data-element-id="${id}" class="${classes.filter(Boolean).join(' ')}" style="--depth:${depth}">${heading}${rest}</tr>`;
}

/** A row's cells. With `statedOnly`, for the differential, inherited flags and notes are left out. */
function cells(element: ElementModel, profile: ProfileModel, statedOnly: boolean): Markup {
  const t = structureLabels(profile.language);
  const { definition, stated } = element;
  const shown = <Item extends { stated: boolean }>(items: Item[]): Item[] =>
    statedOnly ? items.filter((item) => item.stated) : items;
  const notes = shown(notesOf(element, t)).map(
    ({ label, value, stated: own }) => html`<p${own && html` class="stated"`}><span>${label}</span> ${value}</p>`,
  );
  const short = stated?.short === undefined ? definition.short : html`<span class="stated">${definition.short}</span>`;
  return html`${[
    html`<td>${shown(element.flags).map((flag) => flagHtml(flag, t))}</td>`,
    html`<td>${cardinalityHtml(element)}</td>`,
    html`<td${stated?.type && html` class="stated"`}>${typeCell(element, profile, t)}</td>`,
    html`<td>${changeMark(profile, element.id)}${short}${notes}</td>`,
  ]}`;
}

function typeCell(
  { parent, sameAs, types, extension }: ElementModel,
  profile: ProfileModel,
  t: StructureLabels,
): Content {
  const { baseDefinition } = profile.structure;
  if (!parent) return baseDefinition && linkHtml(profile.link(baseDefinition));
  if (sameAs !== undefined) return html`${t.see} ${linkHtml(sameAsLink(sameAs, profile))}`;
  return (extension && extensionValueHtml(extension, t)) ?? typesHtml(types, t);
}

/** A link to the target of a `contentReference`. It has no `href` if that element is not in this snapshot. */
export function sameAsLink(id: string, { elements, descriptionHref }: ProfileModel): Named {
  return { title: id, href: elements.some((element) => element.id === id) ? descriptionHref(id) : undefined };
}

function notesOf(element: ElementModel, t: StructureLabels): Note[] {
  const { definition, stated, extension, types, values, obligations, flags } = element;
  const notes: Note[] = [];
  const add = (label: string, value: Content, own: unknown): void => {
    if (value) notes.push({ label, value, stated: Boolean(own) });
  };
  add(t.extension, extension?.valueTypes && [types[0]?.narrowedTo.map(linkHtml), urlHtml(extension.url)], stated?.type);
  add(t.slices, definition.slicing && slicingHtml(definition.slicing, t), stated?.slicing);
  const binding = element.binding ?? extension?.binding;
  if (binding) {
    const own = element.binding ? stated?.binding : stated?.type;
    add(
      t.binding,
      html`${binding.valueSet ? linkHtml(binding.valueSet) : binding.description} ${strengthHtml(binding.strength, t)}`,
      own,
    );
    for (const additional of binding.additional) add(t.additionalBinding, additionalBindingHtml(additional, t), own);
  }
  for (const rule of values) add(t.values[rule.kind], valueHtml(rule.parts), rule.stated);
  const ownObligations = flags.some((flag) => flag.name === 'obligations' && flag.stated);
  for (const obligation of obligations) add(t.obligation, obligationHtml(obligation), ownObligations);
  const ownKeys = new Set(stated?.constraint?.map(({ key }) => key));
  const constraints = definition.constraint ?? [];
  for (const { key, human } of constraints) if (ownKeys.has(key)) add(key, human, true);
  const inherited = constraints.filter(({ key }) => !ownKeys.has(key) && !isUniversal(key)).map(({ key }) => key);
  add(t.constraints, inherited.length > 0 && joined(inherited, ', '), false);
  return notes;
}
