import { structureLabels, type StructureLabels } from '../../../i18n/labels.js';
import { factLines, html, type Content, type Markup } from '../../html.js';
import { linkHtml, type Named } from './links.js';
import { slicingHtml, typesHtml } from './markup.js';
import type { ProfileModel } from './profile.js';
import { contextsOf, type Summary } from './summary.js';

export function summaryLines(summary: Summary, t: StructureLabels): Markup {
  const { elements, structures, extensions, slicings, shape } = summary;
  if (shape) return html`${shapeLines(shape, t)}`;
  const line = (label: string, named: Named[]): Content =>
    named.length > 0 && factLines(label, [[t.elementCount(named.length), elementList(named)]]);
  const extensionLinks = extensions.map((each) => [linkHtml(each), each.isModifier && ` (${t.modifier})`]);
  const slices = slicings.map(({ path, slicing }) => html`<code>${path}</code> ${slicingHtml(slicing, t)}`);
  return html`${[
    line(t.mandatory, elements.mandatory),
    line(t.nestedMandatory, elements.nestedMandatory),
    line(t.mustSupport, elements.mustSupport),
    line(t.fixed, elements.fixed),
    line(t.prohibited, elements.prohibited),
    factLines(t.structures, structures.map(linkHtml)),
    factLines(t.extensions, extensionLinks),
    factLines(t.slices, slices),
  ]}`;
}

function elementList(elements: Named[]): Markup {
  return html`<ul class="link-list">${elements.map((each) => html`<li>${linkHtml(each)}</li>`)}</ul>`;
}

function shapeLines(shape: NonNullable<Summary['shape']>, t: StructureLabels): Content {
  if ('valueTypes' in shape) return factLines(t.simpleExtension, [typesHtml(shape.valueTypes, t)]);
  const parts = shape.parts.map(({ definition }) => html`<code>${definition.sliceName}</code> ${definition.short}`);
  return factLines(t.complexExtension, parts);
}

export function contextLines(profile: ProfileModel): Markup {
  const t = structureLabels(profile.language);
  const contexts = contextsOf(profile);
  const kinds = [...new Set(contexts.map(({ type }) => type))].map((kind) => {
    const places = contexts
      .filter(({ type }) => type === kind)
      .map(({ expression }) => html`<code>${linkHtml(expression)}</code>`);
    return factLines(t.contextTypes.get(kind) ?? kind, places);
  });
  const invariants = (profile.structure.contextInvariant ?? []).map((expression) => html`<code>${expression}</code>`);
  return html`${kinds}${factLines(t.contextInvariant, invariants)}`;
}
