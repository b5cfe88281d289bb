import { structureLabels, type StructureLabels } from '../../../i18n/labels.js';
import { factLines, html, type Content, type Markup } from '../../html.js';
import { linkHtml } from './links.js';
import { slicingHtml, typesHtml } from './markup.js';
import type { ProfileModel } from './profile.js';
import { contextsOf, type Summary } from './summary.js';

export function summaryLines(summary: Summary, t: StructureLabels): Markup {
  const { counts, structures, extensions, slicings, shape } = summary;
  if (shape) return html`${shapeLines(shape, t)}`;
  const count = (label: string, number: number): Content => number > 0 && factLines(label, [t.elementCount(number)]);
  const extensionLinks = extensions.map((each) => [linkHtml(each), each.isModifier && ` (${t.modifier})`]);
  const slices = slicings.map(({ path, slicing }) => html`<code>${path}</code> ${slicingHtml(slicing, t)}`);
  return html`${[
    counts.nestedMandatory > 0
      ? factLines(t.mandatory, [`${t.elementCount(counts.mandatory)} (${t.nested(counts.nestedMandatory)})`])
      : count(t.mandatory, counts.mandatory),
    count(t.mustSupport, counts.mustSupport),
    count(t.fixed, counts.fixed),
    count(t.prohibited, counts.prohibited),
    factLines(t.structures, structures.map(linkHtml)),
    factLines(t.extensions, extensionLinks),
    factLines(t.slices, slices),
  ]}`;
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
