import { fhirTypeOf, upperFirst } from '../../../fhir/element.js';
import { structureLabels } from '../../../i18n/labels.js';
import { html, type Markup } from '../../html.js';
import type { ElementModel } from './element.js';
import { FieldReader, type Field } from './fields.js';
import { fragment } from './links.js';
import { flagHtml } from './markup.js';
import type { ProfileModel } from './profile.js';
import type { View } from './views.js';

const ANCHOR_PREFIXES: Record<View, string> = { key: 'key_', diff: 'diff_', snap: '' };

/** The Detailed Descriptions of each of a profile's views. */
export function describeElements(profile: ProfileModel): Map<View, Markup> {
  const t = structureLabels(profile.language);
  const reader = new FieldReader(profile);
  const fields = new Map(profile.elements.map((element) => [element, reader.fieldsOf(element)]));
  const whole = new Map([...fields].map(([element, all]) => [element, fieldList(all)]));
  const aliases = choiceAliases(profile.elements);

  const entry = (element: ElementModel, view: View): Markup => {
    const { id, flags, definition } = element;
    const prefix = ANCHOR_PREFIXES[view];
    const others = aliases.get(element)?.map((alias) => html`<span id="${prefix + alias}"></span>`);
    const marks = flags.filter(({ stated }) => stated || view !== 'diff').map((flag) => flagHtml(flag, t));
    const heading = html`<h3>${others}<a href="${fragment(prefix + id)}">${id}</a>${marks}</h3>`;
    const list = view === 'diff' ? fieldList(statedOnly(fields.get(element) ?? [])) : whole.get(element);
    return html`<div class="element${definition.mustSupport && ' supported'}" id="${prefix + id}">${heading}${list}</div>`;
  };
  return new Map(
    profile.views.map((view) => [view, html`${profile.rows(view).map(({ element }) => entry(element, view))}`]),
  );
}

function statedOnly(fields: Field[]): Field[] {
  return fields
    .map(({ label, values }) => ({ label, values: values.filter(({ stated }) => stated) }))
    .filter(({ values }) => values.length > 0);
}

function fieldList(fields: Field[]): Markup {
  const lines = fields.map(
    ({ label, values }) =>
      html`<dt>${label}</dt>${values.map(({ content, stated }) => html`<dd${stated && html` class="stated"`}>${content}</dd>`)}`,
  );
  return html`${lines.length > 0 && html`<dl>${lines}</dl>`}`;
}

/**
 * Extra anchors for choice elements, such as `valueQuantity` for `value[x]`. If the profile has a slice for that type,
 * the slice gets the anchor instead.
 */
function choiceAliases(elements: ElementModel[]): Map<ElementModel, string[]> {
  const taken = new Set(elements.map(({ id }) => id));
  const aliases = new Map<ElementModel, string[]>();
  for (const element of elements.toReversed()) {
    const [, holder, stem] = /^(.*\.)([^.]+)\[x\](:[^.]+)?$/.exec(element.id) ?? [];
    if (stem === undefined) continue;
    const names = (element.definition.type ?? []).flatMap((type) => {
      const name = stem + upperFirst(fhirTypeOf(type));
      return [holder + name, `${holder}${stem}[x]:${name}`, `${holder}${name}:${name}`];
    });
    aliases.set(
      element,
      names.filter((name) => !taken.has(name) && taken.add(name)),
    );
  }
  return aliases;
}
