import { CORE_STRUCTURE } from '../../../fhir/canonical.js';
import { choiceValue, findExtension } from '../../../fhir/element.js';
import type { ElementTree } from '../../../fhir/element-tree.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import { extensionValue, type ElementModel, type TypeModel } from './element.js';
import type { Named } from './links.js';
import type { ProfileModel } from './profile.js';

export interface Summary {
  /** The author's own summary, in Markdown, which replaces the rest. */
  authored?: string;
  /** `nestedMandatory` elements are required only if their optional ancestor is present. */
  elements: Record<'mandatory' | 'nestedMandatory' | 'mustSupport' | 'fixed' | 'prohibited', Named[]>;
  structures: Named[];
  extensions: (Named & { isModifier: boolean })[];
  slicings: { path: string; slicing: NonNullable<ElementDefinition['slicing']> }[];
  /** Only for an extension: the types of its value, or its sub-extensions. */
  shape?: { valueTypes: TypeModel[] } | { parts: ElementModel[] };
}

export interface ExtensionContext {
  type: string;
  expression: Named;
}

/** Summarises what a profile's differential requires. */
export function summaryOf(profile: ProfileModel): Summary {
  const { structure, link, guide } = profile;
  const stated = profile.elements.flatMap(({ id, stated: element, parent, kind }) =>
    element && parent ? [{ id, element, parent, kind }] : [],
  );
  const named = (test: (element: ElementDefinition, parent: ElementTree) => unknown): Named[] =>
    stated
      .filter(({ element, parent }) => test(element, parent))
      .map(({ id }) => ({ title: id.replace(/^[^.]+\./, ''), href: profile.descriptionHref(id) }));
  const [extensions, others] = [true, false].map((wanted) =>
    stated.filter(({ kind }) => (kind === 'extension') === wanted).map(({ element }) => element),
  ) as [ElementDefinition[], ElementDefinition[]];
  const isCoreType = (url: string): boolean =>
    url.startsWith(CORE_STRUCTURE) && guide.definitions.find(url)?.entry.derivation !== 'constraint';
  const modifiers = new Set(profilesIn(extensions.filter(({ path }) => path.endsWith('.modifierExtension'))));
  return {
    authored: findExtension(structure, 'structuredefinition-summary')?.valueMarkdown,
    elements: {
      mandatory: named(({ min = 0 }, parent) => min > 0 && isAlwaysPresent(parent)),
      nestedMandatory: named(({ min = 0 }, parent) => min > 0 && !isAlwaysPresent(parent)),
      mustSupport: named(({ mustSupport }) => mustSupport),
      fixed: named((element) => choiceValue(element, 'fixed')),
      prohibited: named(({ max }) => max === '0'),
    },
    structures: profilesIn(others)
      .filter((url) => !isCoreType(url))
      .map(link),
    extensions: profilesIn(extensions).map((url) => ({ ...link(url), isModifier: modifiers.has(url) })),
    slicings: others.flatMap(({ path, slicing }) => (slicing ? [{ path, slicing }] : [])),
    shape: structure.type === 'Extension' && structure.snapshot ? shapeOf(profile) : undefined,
  };
}

function isAlwaysPresent({ element, parent }: ElementTree): boolean {
  return !parent || ((element.min ?? 0) > 0 && isAlwaysPresent(parent));
}

function profilesIn(elements: ElementDefinition[]): string[] {
  const types = elements.flatMap(({ type = [] }) => type);
  return [...new Set(types.flatMap(({ profile = [], targetProfile = [] }) => [...profile, ...targetProfile]))];
}

function shapeOf({ elements }: ProfileModel): Summary['shape'] {
  const value = extensionValue(elements.map(({ definition }) => definition));
  if (value) return { valueTypes: elements.find(({ definition }) => definition === value)?.types ?? [] };
  return {
    parts: elements.filter(
      ({ definition: { path, sliceName } }) => path === 'Extension.extension' && sliceName !== undefined,
    ),
  };
}

/** Where an extension may be used. */
export function contextsOf({ structure, link }: ProfileModel): ExtensionContext[] {
  return (structure.context ?? []).map(({ type, expression = '' }) => {
    if (type === 'extension') return { type, expression: link(expression) };
    const holder = expression.includes('#') ? expression.split('#')[0] : expression.split('.')[0];
    return {
      type,
      expression: { title: expression, href: type === 'element' && holder ? link(holder).href : undefined },
    };
  });
}
