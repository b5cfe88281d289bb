// The pieces that the tree tables and the Detailed Descriptions have in common.
import type { ElementDefinition } from '../../../fhir/types.js';
import type { StructureLabels } from '../../../i18n/labels.js';
import { html, joined, type Content, type Markup } from '../../html.js';
import type { AdditionalBinding } from './binding.js';
import type { ElementModel, ExtensionUse, FlaggedLink, TypeModel } from './element.js';
import { FLAG_SYMBOLS, type Flag, type Obligation } from './flags.js';
import { linkHtml } from './links.js';
import type { ValuePart } from './values.js';

const FLAG_CLASSES: Partial<Record<Flag['name'], string>> = { mustSupport: ' support', modifier: ' modifier' };

export function flagHtml({ name, stated }: Flag, t: StructureLabels): Markup {
  return html`<abbr class="flag${FLAG_CLASSES[name]}${stated && ' stated'}" title="${t.flags[name]}">${FLAG_SYMBOLS[name]}</abbr>`;
}

export function cardinalityHtml({ definition: { min, max }, stated }: ElementModel): Content {
  if (min === undefined && max === undefined) return undefined;
  const bound = (value: Content, isStated: boolean): Content => (isStated ? html`<b>${value}</b>` : value);
  return html`${bound(min, stated?.min !== undefined)}..${bound(max, stated?.max !== undefined)}`;
}

export function typesHtml(types: TypeModel[], t: StructureLabels): Markup {
  const flagged = (link: FlaggedLink): Content => [
    linkHtml(link),
    link.mustSupport && flagHtml({ name: 'mustSupport', stated: true }, t),
  ];
  const each = types.map((type) => [
    flagged(type),
    type.narrowedTo.length > 0 && html`(<wbr />${joined(type.narrowedTo.map(flagged), ' | ')})`,
    type.aggregation.length > 0 && ` {${type.aggregation.join(', ')}}`,
  ]);
  return joined(each, ', ');
}

/** Shows a URL in full. An instance must contain the URL, and a link by title hides it. */
export function urlHtml(url: string | undefined): Content {
  return url && html`<code class="url">${url}</code>`;
}

/** The types of an extension's value, or the word "complex"; nothing if its definition is missing. */
export function extensionValueHtml({ valueTypes }: ExtensionUse, t: StructureLabels): Content {
  return valueTypes && (valueTypes.length > 0 ? typesHtml(valueTypes, t) : t.complex);
}

export function valueHtml(parts: ValuePart[]): Markup {
  const [first] = parts;
  if (parts.length === 1 && first?.path === '') return html`<code>${first.text}</code>`;
  return html`<span class="value-parts">${parts.map(({ path, text }) => html`<span>${path}</span> <code>${text}</code> `)}</span>`;
}

export function slicingHtml(
  { discriminator = [], ordered, rules }: NonNullable<ElementDefinition['slicing']>,
  t: StructureLabels,
): Markup {
  const manner = [ordered ? t.ordered : t.unordered, t.slicingRules.get(rules) ?? rules].filter(Boolean).join(', ');
  const by = discriminator.map(({ type, path }) => html`<code>${type}:${path}</code>`);
  return html`${manner}${by.length > 0 ? html`, ${t.by} ${joined(by, ', ')}` : `, ${t.noDiscriminator}`}`;
}

export function strengthHtml(strength: string | undefined, t: StructureLabels): Content {
  return (
    strength &&
    html`<span class="strength${strength === 'required' && ' required'}">${t.strengths.get(strength) ?? strength}</span>`
  );
}

export function additionalBindingHtml({ purpose, valueSet }: AdditionalBinding, t: StructureLabels): Markup {
  return html`${linkHtml(valueSet)} ${strengthHtml(purpose, t)}`;
}

export function obligationHtml({ codes, actors }: Obligation): Markup {
  const named = joined(actors.map(linkHtml), ', ');
  return html`${joined(
    codes.map((code) => html`<code>${code}</code>`),
    ', ',
  )}${actors.length > 0 && html` (${named})`}`;
}
