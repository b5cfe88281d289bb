import { rule } from '../rule.js';

export const SLICE = {
  missing: rule('slice-missing', 'error', 'required', 'A slice has fewer items than its profile requires.'),
  excess: rule('slice-excess', 'error', 'structure', 'A slice has more items than its profile allows.'),
  closed: rule('slice-closed', 'error', 'structure', 'An item is in no slice, and the slicing is closed.'),
  order: rule('slice-order', 'error', 'structure', 'Items break the order of an ordered or open-at-end slicing.'),
  ambiguous: rule('slice-ambiguous', 'error', 'structure', 'An item matches more than one slice.'),
  unworkable: rule(
    'slice-unworkable',
    'warning',
    'processing',
    "A profile's discriminators cannot tell its slices apart, so items are matched by conformance.",
  ),
  unchecked: rule(
    'slice-unchecked',
    'unchecked',
    'incomplete',
    "An item's slice depends on a resource, profile or value set that is not available, or on slicing that cannot work.",
  ),
};
