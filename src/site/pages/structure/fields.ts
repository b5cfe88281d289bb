import { RELEASES } from '../../../fhir/release.js';
import { asJson, type ElementDefinition } from '../../../fhir/types.js';
import { renderInlineMarkdown } from '../../../guide/text/markdown.js';
import { structureLabels, type StructureLabels } from '../../../i18n/labels.js';
import { withScrollingTables } from '../authored/tables.js';
import { html, joined, trusted, type Content } from '../../html.js';
import type { BindingModel } from './binding.js';
import type { ElementModel } from './element.js';
import { linkHtml } from './links.js';
import { mappingTargets, type MappingTarget } from './mappings.js';
import {
  additionalBindingHtml,
  cardinalityHtml,
  extensionValueHtml,
  obligationHtml,
  slicingHtml,
  strengthHtml,
  typesHtml,
  urlHtml,
  valueHtml,
} from './markup.js';
import type { ProfileModel } from './profile.js';
import { sameAsLink } from './tree-rows.js';
import { valueParts } from './values.js';

export interface FieldValue {
  content: Content;
  stated: boolean;
}

/** One labelled entry in an element's detailed description. A list, such as the invariants, has several values. */
export interface Field {
  label: string;
  values: FieldValue[];
}

type Property = keyof ElementDefinition;

/** Builds the fields of the Detailed Descriptions, in the IG Publisher's order. */
export class FieldReader {
  private readonly t: StructureLabels;
  private readonly targets: Map<string, MappingTarget>;

  constructor(private readonly profile: ProfileModel) {
    this.t = structureLabels(profile.language);
    this.targets = mappingTargets(profile);
  }

  fieldsOf(element: ElementModel): Field[] {
    const fields = [
      this.texts(element),
      this.structure(element),
      this.flags(element),
      this.uses(element),
      this.lists(element),
    ];
    return fields.flat().filter(({ values }) => values.length > 0);
  }

  private texts(element: ElementModel): Field[] {
    const { t } = this;
    const { sliceName, sliceIsConstraining, short, label, definition, comment, base, path } = element.definition;
    const isIdentifier = /^[^.]+\.identifier$/.test(base?.path ?? path) && this.profile.structure.kind === 'resource';
    return [
      field(
        element,
        'sliceName',
        t.sliceName,
        sliceName && html`<code>${sliceName}</code>${sliceIsConstraining && ` (${t.constraining})`}`,
      ),
      field(element, 'short', t.short, short),
      field(element, 'definition', t.definition, this.markdown(definition)),
      field(element, 'comment', t.comments, this.markdown(comment)),
      field(element, 'label', t.label, label),
      field(
        element,
        undefined,
        t.note,
        isIdentifier && this.specification('resource.html#identifiers', t.businessIdentifier),
      ),
    ];
  }

  private structure(element: ElementModel): Field[] {
    const { t, profile } = this;
    const { definition, stated, types, sameAs, binding, extension } = element;
    const { condition, slicing, path } = definition;
    const type =
      sameAs === undefined
        ? types.length > 0 && typesHtml(types, t)
        : html`${t.see} ${linkHtml(sameAsLink(sameAs, profile))}`;
    return [
      field(element, stated?.min === undefined ? 'max' : 'min', t.control, cardinalityHtml(element)),
      field(element, 'condition', t.affectedBy, condition?.join(', ')),
      field(element, 'type', t.type, type && [type, extension?.valueTypes && urlHtml(extension.url)]),
      field(element, 'type', t.extensionValue, extension && extensionValueHtml(extension, t)),
      field(
        element,
        undefined,
        t.choiceNote,
        path.endsWith('[x]') && this.specification('formats.html#choice', t.choiceText),
      ),
      field(element, 'binding', t.binding, binding && this.binding(binding)),
      field(
        element,
        'slicing',
        t.slicing,
        slicing && html`${slicingHtml(slicing, t)}${slicing.description && html`<p>${slicing.description}</p>`}`,
      ),
      ...element.values.map(({ kind, parts, stated: own }) => ({
        label: t.values[kind],
        values: [{ content: valueHtml(parts), stated: own }],
      })),
    ];
  }

  private flags(element: ElementModel): Field[] {
    const { t } = this;
    const { isModifier, isModifierReason, mustSupport, isSummary, mustHaveValue, valueAlternatives } =
      element.definition;
    const answer = (value: boolean | undefined): Content => value !== undefined && (value ? t.yes : t.no);
    const alternatives =
      valueAlternatives &&
      html`${t.primitiveAlternatives}
      ${joined(
        valueAlternatives.map((url) => linkHtml(this.profile.link(url))),
        ', ',
      )}`;
    const primitive = mustHaveValue ? t.primitiveRequired : (alternatives ?? t.primitiveOptional);
    const ownObligations = element.flags.some(({ name, stated }) => name === 'obligations' && stated);
    return [
      field(
        element,
        'isModifier',
        t.isModifier,
        isModifier && isModifierReason ? `${t.yes}: ${isModifierReason}` : answer(isModifier),
      ),
      field(
        element,
        mustHaveValue ? 'mustHaveValue' : 'valueAlternatives',
        t.primitiveValue,
        element.hasPrimitiveType && primitive,
      ),
      field(element, 'mustSupport', t.mustSupport, answer(mustSupport)),
      {
        label: t.obligations,
        values: element.obligations.map((each) => ({
          content: html`${obligationHtml(each)} ${this.markdown(each.documentation)}`,
          stated: ownObligations,
        })),
      },
      field(element, 'isSummary', t.summary, answer(isSummary)),
    ];
  }

  private uses(element: ElementModel): Field[] {
    const { t } = this;
    const { requirements, alias, meaningWhenMissing, orderMeaning, code, representation } = element.definition;
    const codes = code?.map(
      ({ system, code: value, display }) => html`<code>${system}#${value}</code>${display && ` ${display}`}`,
    );
    return [
      field(element, 'requirements', t.requirements, this.markdown(requirements)),
      field(element, 'alias', t.aliases, alias?.join(', ')),
      field(element, 'meaningWhenMissing', t.meaningIfMissing, this.markdown(meaningWhenMissing)),
      field(element, 'orderMeaning', t.orderMeaning, orderMeaning),
      field(element, 'code', t.codes, codes && joined(codes, ', ')),
      field(element, 'representation', t.representation, representation?.join(', ')),
    ];
  }

  private lists({ definition, stated }: ElementModel): Field[] {
    const { t } = this;
    const examples = (definition.example ?? []).map((example) => ({
      content: html`${example.label}: ${valueHtml(valueParts(example, 'value'))}`,
      stated: stated?.example?.some(({ label }) => label === example.label) ?? false,
    }));
    const invariants = (definition.constraint ?? []).map(({ key, human, expression }) => ({
      content: html`<strong>${key}</strong>:
        ${human}${expression && html` <code class="expression">${expression}</code>`}`,
      stated: stated?.constraint?.some((own) => own.key === key) ?? false,
    }));
    const mappings = (definition.mapping ?? []).map(({ identity, map }) => ({
      content: `${this.targets.get(identity)?.name ?? identity}: ${map}`,
      stated: stated?.mapping?.some((own) => own.identity === identity && own.map === map) ?? false,
    }));
    return [
      { label: t.example, values: examples },
      { label: t.invariants, values: invariants },
      { label: t.mappings, values: mappings },
    ];
  }

  private binding({ strength, canonical, valueSet, description, additional }: BindingModel): Content {
    const { t } = this;
    return [
      valueSet && html`${t.bindingRules.get(strength ?? '')} ${linkHtml(valueSet)} `,
      strengthHtml(strength, t),
      valueSet?.href !== undefined && urlHtml(canonical),
      description && html`<div>${this.markdown(description)}</div>`,
      additional.map(
        (each) =>
          html`<div>
            ${t.additionalBinding}: ${additionalBindingHtml(each, t)} ${this.markdown(each.documentation)}
          </div>`,
      ),
    ];
  }

  private markdown(text: string | undefined): Content {
    return text && trusted(withScrollingTables(renderInlineMarkdown(text, this.profile.scope)));
  }

  private specification(page: string, title: string): Content {
    return linkHtml({ title, href: RELEASES[this.profile.guide.definitions.release].specification + page });
  }
}

/** A field with one value, which is marked as stated if the element's differential has `property`. */
function field({ stated }: ElementModel, property: Property | undefined, label: string, content: Content): Field {
  const isStated = stated !== undefined && property !== undefined && asJson(stated)[property] !== undefined;
  return { label, values: content ? [{ content, stated: isStated }] : [] };
}
