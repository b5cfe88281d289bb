import type { Definitions } from '../../../fhir/definitions.js';
import { fhirTypeOf, findExtension, referencedPath } from '../../../fhir/element.js';
import type { ElementTree } from '../../../fhir/element-tree.js';
import type { ElementDefinition, ElementDefinitionType, Extension } from '../../../fhir/types.js';
import { resolveProfile } from '../../../snapshot/resolve.js';
import { bindingModel, type BindingModel } from './binding.js';
import { flagsOf, obligationsOf, type Flag, type Obligation } from './flags.js';
import type { Linker, Named } from './links.js';
import { valueRules, type ValueRule } from './values.js';

export type ElementKind = 'group' | 'primitive' | 'datatype' | 'reference' | 'choice' | 'extension' | 'slice';

export interface FlaggedLink extends Named {
  mustSupport: boolean;
}

export interface TypeModel extends FlaggedLink {
  /** The type's profiles, or what a reference may point at. */
  narrowedTo: FlaggedLink[];
  aggregation: string[];
}

/** What an extension slice holds, read from the extension's own definition. */
export interface ExtensionUse {
  url: string;
  /** Empty for a complex extension; undefined if the extension's definition is missing. */
  valueTypes?: TypeModel[];
  binding?: BindingModel;
}

export interface ElementModel {
  id: string;
  /** The path from the parent row, with the slice's name. */
  name: string;
  kind: ElementKind;
  definition: ElementDefinition;
  /** The differential's entry for this element, if it has one. */
  stated?: ElementDefinition;
  parent?: ElementTree;
  flags: Flag[];
  types: TypeModel[];
  /** The id of the element that its `contentReference` points to. */
  sameAs?: string;
  extension?: ExtensionUse;
  binding?: BindingModel;
  values: ValueRule[];
  obligations: Obligation[];
  hasPrimitiveType: boolean;
}

interface Lookups {
  definitions: Definitions;
  link: Linker;
}

export function elementModel(node: ElementTree, stated: ElementDefinition | undefined, lookups: Lookups): ElementModel {
  const { element, parent } = node;
  const codes = (element.type ?? []).map(fhirTypeOf);
  const name = parent ? element.path.slice(parent.element.path.length + 1) : element.path;
  const obligations = obligationsOf(element, lookups.link);
  return {
    id: element.id ?? element.path,
    name: element.sliceName === undefined ? name : `${name}:${element.sliceName}`,
    kind: kindOf(node, codes),
    definition: element,
    stated,
    parent,
    flags: flagsOf(element, stated),
    types: typesOf(element, lookups.link),
    sameAs: referencedPath(element),
    extension: codes[0] === 'Extension' ? extensionUse(element, lookups) : undefined,
    binding: element.binding && bindingModel(element.binding, lookups.link),
    values: valueRules(element, stated),
    obligations,
    hasPrimitiveType: codes.some(isPrimitive),
  };
}

function isPrimitive(code: string): boolean {
  return /^[a-z][^:]*$/.test(code);
}

function kindOf({ element, parent }: ElementTree, codes: string[]): ElementKind {
  const [code] = codes;
  if (code === 'Extension') return 'extension';
  if (parent && element.sliceName !== undefined) return 'slice';
  if (code === undefined || code === 'BackboneElement' || code === 'Element') return 'group';
  if (element.path.endsWith('[x]')) return 'choice';
  if (code === 'Reference' || code === 'canonical' || code === 'CodeableReference') return 'reference';
  return isPrimitive(code) ? 'primitive' : 'datatype';
}

function typesOf({ type = [] }: ElementDefinition, link: Linker): TypeModel[] {
  return type.map((entry) => {
    const narrowed = (field: 'profile' | 'targetProfile'): FlaggedLink[] =>
      (entry[field] ?? []).map((url, index) => flagged(link(url), companionOf(entry, field, index)));
    return {
      ...flagged(link(fhirTypeOf(entry)), entry),
      narrowedTo: [...narrowed('profile'), ...narrowed('targetProfile')],
      aggregation: entry.aggregation ?? [],
    };
  });
}

function companionOf(
  type: ElementDefinitionType,
  field: 'profile' | 'targetProfile',
  index: number,
): { extension?: Extension[] } | undefined {
  return type[`_${field}`]?.[index] ?? undefined;
}

function flagged({ title, href }: Named, holder: { extension?: Extension[] } | undefined): FlaggedLink {
  return {
    title,
    href,
    mustSupport: findExtension(holder, 'elementdefinition-type-must-support')?.valueBoolean === true,
  };
}

function extensionUse({ type }: ElementDefinition, { definitions, link }: Lookups): ExtensionUse | undefined {
  const url = type?.[0]?.profile?.[0];
  if (url === undefined) return undefined;
  try {
    const elements = resolveProfile(url, definitions)?.snapshot?.element;
    const value = elements && extensionValue(elements);
    return {
      url,
      valueTypes: elements && (value ? typesOf(value, link) : []),
      binding: value?.binding && bindingModel(value.binding, link),
    };
  } catch {
    // The extension's snapshot could not be generated. The QA report says so, so show only its URL here.
    return { url };
  }
}

/** The `value[x]` of a simple extension. */
export function extensionValue(elements: ElementDefinition[]): ElementDefinition | undefined {
  const isComplex = elements.some(({ path, sliceName }) => path === 'Extension.extension' && sliceName !== undefined);
  const value = elements.find(({ path }) => /^Extension\.value[^.]*$/.test(path));
  return isComplex || value?.max === '0' ? undefined : value;
}
