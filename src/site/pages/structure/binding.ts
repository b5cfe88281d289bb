import { canonicalIn, findExtension } from '../../../fhir/element.js';
import type { ElementDefinitionBinding, Extension } from '../../../fhir/types.js';
import type { Linker, Named } from './links.js';

export interface AdditionalBinding {
  purpose: string;
  valueSet: Named;
  /** Markdown. */
  documentation?: string;
}

export interface BindingModel {
  strength?: string;
  canonical?: string;
  valueSet?: Named;
  /** Markdown. */
  description?: string;
  additional: AdditionalBinding[];
}

/** Before R5, additional bindings are extensions. */
const ADDITIONAL = /\/(additional-binding|extension-ElementDefinition\.binding\.additional)$/;
const BOUNDS = { maximum: 'elementdefinition-maxValueSet', minimum: 'elementdefinition-minValueSet' };

export function bindingModel(binding: ElementDefinitionBinding, link: Linker): BindingModel {
  const { strength, valueSet, description, additional = [], extension = [] } = binding;
  const all = [
    ...Object.entries(BOUNDS).map(([purpose, url]) => ({
      purpose,
      valueSet: canonicalIn(findExtension(binding, url)),
      documentation: undefined,
    })),
    ...additional,
    ...extension
      .filter(({ url }) => ADDITIONAL.test(url))
      .map((each) => ({
        purpose: partOf(each, 'purpose')?.valueCode ?? '',
        valueSet: canonicalIn(partOf(each, 'valueSet')),
        documentation: partOf(each, 'documentation')?.valueMarkdown,
      })),
  ];
  return {
    strength,
    canonical: valueSet,
    valueSet: valueSet === undefined ? undefined : link(valueSet),
    description,
    additional: all.flatMap(({ purpose, valueSet: url, documentation }) =>
      url ? [{ purpose, valueSet: link(url), documentation }] : [],
    ),
  };
}

/** The sub-extension of a complex extension that has this name. */
export function partOf({ extension }: Extension, name: string): Extension | undefined {
  return extension?.find(({ url }) => url === name);
}
