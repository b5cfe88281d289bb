import { rule } from '../rule.js';

export const DEFINITION = {
  unresolved: rule(
    'definition-unresolved',
    'unchecked-warning',
    'not-found',
    'A definition refers to another that is not available.',
  ),
  wrongKind: rule(
    'definition-wrong-kind',
    'error',
    'business-rule',
    'A canonical URL leads to another kind of resource than is needed.',
  ),
  syntax: rule(
    'definition-expression-syntax',
    'error',
    'business-rule',
    'An expression in a definition is not valid FHIRPath, or miscalls a function.',
  ),
  path: rule(
    'definition-expression-path',
    'error',
    'business-rule',
    'An expression names an element or type that cannot be there.',
  ),
  unsupported: rule(
    'definition-expression-unsupported',
    'unchecked-warning',
    'not-found',
    'An expression calls a function that Igloo lacks.',
  ),
};

export const STRUCTURE = {
  snapshot: rule('structure-snapshot', 'error', 'business-rule', 'A differential cannot be applied to its base.'),
  base: rule(
    'structure-base-unavailable',
    'unchecked-warning',
    'not-found',
    'The base of a definition is missing or has no snapshot.',
  ),
  derivation: rule(
    'structure-derivation',
    'error',
    'business-rule',
    'The kind, type or derivation does not fit the base.',
  ),
  elementId: rule(
    'structure-element-id',
    'warning',
    'business-rule',
    'The id of an element does not follow from its path and slice.',
  ),
  order: rule(
    'structure-element-order',
    'warning',
    'business-rule',
    'A differential does not list elements in the order of its base.',
  ),
  type: rule(
    'structure-type',
    'error',
    'business-rule',
    'An element has no type, or a type or content reference that does not exist.',
  ),
  typeProfile: rule(
    'structure-type-profile',
    'error',
    'business-rule',
    'A profile is not one for the type that it is given for.',
  ),
  target: rule(
    'structure-target',
    'error',
    'business-rule',
    'A target profile is not for something that can be referred to.',
  ),
  modifier: rule(
    'structure-modifier',
    'error',
    'business-rule',
    'A modifier extension is placed among ordinary ones, or the reverse.',
  ),
  field: rule(
    'structure-field',
    'error',
    'business-rule',
    'An element states something that its type or its derivation rules out.',
  ),
  value: rule(
    'structure-value',
    'error',
    'business-rule',
    'A fixed or pattern value contradicts the type or the base’s fixed value.',
  ),
  binding: rule(
    'structure-binding',
    'error',
    'business-rule',
    'A binding loosens that of the base, or is on a type without codes.',
  ),
  discriminator: rule(
    'structure-discriminator',
    'error',
    'business-rule',
    'Slicing, or the path of a discriminator, does not fit the element.',
  ),
  sliceCount: rule(
    'structure-slice-count',
    'error',
    'business-rule',
    'Slices need more items than the sliced element allows or needs.',
  ),
  constraintKey: rule(
    'structure-constraint-key',
    'error',
    'business-rule',
    'A constraint reuses a key, or names another definition as its source.',
  ),
  extensionUrl: rule(
    'structure-extension-url',
    'error',
    'business-rule',
    'An extension does not fix `url` to its canonical URL.',
  ),
  context: rule(
    'structure-context',
    'error',
    'business-rule',
    'The context of an extension is not an element, or is not on an extension.',
  ),
  compliance: rule(
    'structure-compliance',
    'error',
    'business-rule',
    'A profile allows more than one that it claims to comply with.',
  ),
  complianceUnchecked: rule(
    'structure-compliance-unchecked',
    'unchecked',
    'incomplete',
    'A profile claims to comply with one whose slices, constraints or other rules it states in another way, if at all.',
  ),
  obligation: rule(
    'structure-obligation',
    'error',
    'business-rule',
    'An obligation profile does more than add obligations.',
  ),
};

export const SEARCH = {
  type: rule(
    'search-parameter-type',
    'warning',
    'business-rule',
    'The type of a search parameter does not suit what it selects.',
  ),
  composite: rule(
    'search-parameter-composite',
    'error',
    'business-rule',
    'The components of a search parameter do not fit its type.',
  ),
  derived: rule(
    'search-parameter-derived',
    'error',
    'business-rule',
    'A search parameter contradicts the one that it derives from.',
  ),
};

export const OPERATION = {
  level: rule('operation-level', 'warning', 'business-rule', 'An operation does not say where it can be invoked.'),
  parameter: rule(
    'operation-parameter',
    'error',
    'business-rule',
    'A parameter is defined twice, or its minimum is above its maximum.',
  ),
  base: rule('operation-base', 'error', 'business-rule', 'An operation derives from itself.'),
  profile: rule(
    'operation-profile',
    'error',
    'business-rule',
    'The input or output profile disagrees with the parameters.',
  ),
};

export const CAPABILITY = {
  profile: rule(
    'capability-profile',
    'error',
    'business-rule',
    'A profile is listed under a resource type that it is not for.',
  ),
  search: rule(
    'capability-search-parameter',
    'error',
    'business-rule',
    'A search parameter is listed unlike its definition.',
  ),
};

export const GUIDE = {
  dependency: rule(
    'implementation-guide-dependency',
    'warning',
    'business-rule',
    'A package id or dependency cannot work as written.',
  ),
  global: rule(
    'implementation-guide-global',
    'error',
    'business-rule',
    'A global profile is not for the type that it is listed under.',
  ),
  duplicate: rule('implementation-guide-duplicate', 'warning', 'business-rule', 'A resource or page is listed twice.'),
};

export const MAP = {
  name: rule(
    'map-name',
    'error',
    'business-rule',
    'A StructureMap uses a variable or group that it lacks, or defines one twice.',
  ),
  element: rule(
    'map-element',
    'error',
    'business-rule',
    'A StructureMap reads or writes an element that does not exist.',
  ),
  call: rule(
    'map-call',
    'error',
    'business-rule',
    'A StructureMap gives a transform or a group the wrong number of parameters.',
  ),
};
