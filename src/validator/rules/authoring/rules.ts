import type { Rule, Severity } from '../../../issues/issue.js';

function rule(id: string, severity: Severity, summary: string): Rule {
  return { id, code: 'business-rule', severity, summary };
}

function unchecked(id: string, summary: string): Rule {
  return { id, code: 'not-found', severity: 'warning', summary, unchecked: true };
}

export const DEFINITION = {
  unresolved: unchecked('definition-unresolved', 'A definition refers to another that is not available.'),
  wrongKind: rule(
    'definition-wrong-kind',
    'error',
    'A canonical URL leads to another kind of resource than is needed.',
  ),
  syntax: rule(
    'definition-expression-syntax',
    'error',
    'An expression in a definition is not valid FHIRPath, or miscalls a function.',
  ),
  path: rule('definition-expression-path', 'error', 'An expression names an element or type that cannot be there.'),
  unsupported: unchecked('definition-expression-unsupported', 'An expression calls a function that Igloo lacks.'),
};

export const STRUCTURE = {
  snapshot: rule('structure-snapshot', 'error', 'A differential cannot be applied to its base.'),
  base: unchecked('structure-base-unavailable', 'The base of a definition is missing or has no snapshot.'),
  derivation: rule('structure-derivation', 'error', 'The kind, type or derivation does not fit the base.'),
  elementId: rule('structure-element-id', 'warning', 'The id of an element does not follow from its path and slice.'),
  order: rule('structure-element-order', 'warning', 'A differential does not list elements in the order of its base.'),
  type: rule('structure-type', 'error', 'An element has no type, or a type or content reference that does not exist.'),
  typeProfile: rule('structure-type-profile', 'error', 'A profile is not one for the type that it is given for.'),
  target: rule('structure-target', 'error', 'A target profile is not for something that can be referred to.'),
  modifier: rule('structure-modifier', 'error', 'A modifier extension is placed among ordinary ones, or the reverse.'),
  field: rule('structure-field', 'error', 'An element states something that its type or its derivation rules out.'),
  value: rule('structure-value', 'error', 'A fixed or pattern value contradicts the type or the base’s fixed value.'),
  binding: rule('structure-binding', 'error', 'A binding loosens that of the base, or is on a type without codes.'),
  discriminator: rule(
    'structure-discriminator',
    'error',
    'Slicing, or the path of a discriminator, does not fit the element.',
  ),
  sliceCount: rule('structure-slice-count', 'error', 'Slices need more items than the sliced element allows or needs.'),
  constraintKey: rule(
    'structure-constraint-key',
    'error',
    'A constraint reuses a key, or names another definition as its source.',
  ),
  extensionUrl: rule('structure-extension-url', 'error', 'An extension does not fix `url` to its canonical URL.'),
  context: rule(
    'structure-context',
    'error',
    'The context of an extension is not an element, or is not on an extension.',
  ),
  compliance: rule('structure-compliance', 'error', 'A profile allows more than one that it claims to comply with.'),
  obligation: rule('structure-obligation', 'error', 'An obligation profile does more than add obligations.'),
};

export const SEARCH = {
  type: rule('search-parameter-type', 'warning', 'The type of a search parameter does not suit what it selects.'),
  composite: rule('search-parameter-composite', 'error', 'The components of a search parameter do not fit its type.'),
  derived: rule('search-parameter-derived', 'error', 'A search parameter contradicts the one that it derives from.'),
};

export const OPERATION = {
  level: rule('operation-level', 'warning', 'An operation does not say where it can be invoked.'),
  parameter: rule('operation-parameter', 'error', 'A parameter is defined twice, or its minimum is above its maximum.'),
  base: rule('operation-base', 'error', 'An operation derives from itself.'),
  profile: rule('operation-profile', 'error', 'The input or output profile disagrees with the parameters.'),
};

export const CAPABILITY = {
  profile: rule('capability-profile', 'error', 'A profile is listed under a resource type that it is not for.'),
  search: rule('capability-search-parameter', 'error', 'A search parameter is listed unlike its definition.'),
};

export const GUIDE = {
  dependency: rule('implementation-guide-dependency', 'warning', 'A package id or dependency cannot work as written.'),
  global: rule('implementation-guide-global', 'error', 'A global profile is not for the type that it is listed under.'),
  duplicate: rule('implementation-guide-duplicate', 'warning', 'A resource or page is listed twice.'),
};

export const MAP = {
  name: rule('map-name', 'error', 'A StructureMap uses a variable or group that it lacks, or defines one twice.'),
  element: rule('map-element', 'error', 'A StructureMap reads or writes an element that does not exist.'),
  call: rule('map-call', 'error', 'A StructureMap gives a transform or a group the wrong number of parameters.'),
};

export const AUTHORING_RULES: readonly Rule[] = [
  DEFINITION,
  STRUCTURE,
  SEARCH,
  OPERATION,
  CAPABILITY,
  GUIDE,
  MAP,
].flatMap((family) => Object.values(family));
