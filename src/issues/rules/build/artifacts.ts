import { rule } from '../../rule.js';

export const GUIDE_PROFILE = {
  snapshot: rule('profile-snapshot', 'error', 'invalid', 'A profile has no snapshot because of a fault in another.'),
  slicing: rule('profile-slicing', 'warning', 'invalid', "Nothing can tell a profile's slices apart."),
};

export const CANONICAL = {
  unresolved: rule(
    'canonical-unresolved',
    'error',
    'not-found',
    'A base, type or target names nothing; a warning for a value set or any other URL.',
  ),
};

export const ARTIFACT = {
  unchecked: rule(
    'artifact-unchecked',
    'unchecked',
    'incomplete',
    "An artifact was not checked in full: its parent is missing, a profile that applies to it is incomplete, or a Binary's content cannot be read as its logical model.",
  ),
};

export const PACKAGE = {
  metadata: rule(
    'package-metadata',
    'information',
    'business-rule',
    'The package lacks an author or a description, or has a name or a version that a registry would refuse.',
  ),
};

export const EXAMPLE = {
  notInvalid: rule('example-not-invalid', 'error', 'business-rule', 'An example in `invalid/` has no error.'),
  target: rule(
    'example-target',
    'warning',
    'business-rule',
    'A reference leads to another example, which meets none of the profiles that the element asks of its target.',
  ),
  reference: rule(
    'example-reference',
    'information',
    'business-rule',
    'A `Type/id` reference names nothing in the guide.',
  ),
};
