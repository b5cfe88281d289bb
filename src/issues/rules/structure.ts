import { rule } from '../rule.js';

export const RESOURCE_TYPE = {
  missing: rule('resource-type-missing', 'error', 'structure', 'What should be a resource has no `resourceType`.'),
  unknown: rule(
    'resource-type-unknown',
    'error',
    'not-supported',
    'A `resourceType` is not a resource of any FHIR version.',
  ),
  otherRelease: rule(
    'resource-other-release',
    'error',
    'not-supported',
    'A `resourceType` belongs to another FHIR version than the one in use.',
  ),
};

export const UNKNOWN_ELEMENT = {
  unknown: rule('element-unknown', 'error', 'structure', 'A property or XML element is not defined for its type.'),
  otherRelease: rule(
    'element-other-release',
    'error',
    'structure',
    'An element belongs to another FHIR version than the one in use.',
  ),
  undescribed: rule(
    'element-undescribed',
    'unchecked-warning',
    'incomplete',
    "A custom resource type's definition lists no elements.",
  ),
};

export const ELEMENT_ID = {
  repeated: rule('element-id-repeated', 'error', 'duplicate', 'Two elements of one resource have the same `id`.'),
};

export const SHAPE = {
  null: rule('shape-null', 'error', 'structure', 'A JSON value is `null`.'),
  empty: rule('shape-empty', 'error', 'structure', 'An element, array or string has no content (`ele-1`).'),
  array: rule('shape-array', 'error', 'structure', 'A repeating element is not a JSON array, or a single one is.'),
  jsonType: rule('shape-json-type', 'error', 'structure', 'A value is not of the JSON type that its element needs.'),
  companion: rule(
    'shape-companion',
    'error',
    'structure',
    'A `_name` property does not fit the primitive that it belongs to.',
  ),
  choice: rule('shape-choice', 'error', 'structure', 'A choice element is given in more than one of its types.'),
};

export const CARDINALITY = {
  min: rule('cardinality-min', 'error', 'required', 'A required element is missing, or has too few items.'),
  max: rule('cardinality-max', 'error', 'structure', 'An element is ruled out, or has too many items.'),
};
