import { ruleFamily } from '../rule-family.js';

const rule = ruleFamily('slice');

export const SLICE = {
  missing: rule('missing', 'error', 'required', 'A slice has fewer items than its profile requires.'),
  excess: rule('excess', 'error', 'structure', 'A slice has more items than its profile allows.'),
  closed: rule('closed', 'error', 'structure', 'An item is in no slice, and the slicing is closed.'),
  order: rule('order', 'error', 'structure', 'Items break the order of an ordered or open-at-end slicing.'),
  ambiguous: rule('ambiguous', 'error', 'structure', 'An item matches more than one slice.'),
  unworkable: rule(
    'unworkable',
    'warning',
    'processing',
    "A profile's discriminators cannot tell its slices apart, so items are matched by conformance.",
  ),
  unchecked: rule(
    'unchecked',
    'unchecked',
    'incomplete',
    "An item's slice depends on a resource, profile or value set that is not available.",
  ),
};
