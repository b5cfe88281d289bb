import { rule } from '../rule.js';

export const REFERENCE = {
  form: rule(
    'reference-form',
    'error',
    'value',
    'A reference is not a URL, `Type/id`, `#id` or a search. Outside a Bundle, an unusual relative URL is a warning.',
  ),
  typeConflict: rule(
    'reference-type-conflict',
    'error',
    'invalid',
    "A Reference's URL, its `type` and its target disagree about the type.",
  ),
  ambiguous: rule(
    'reference-ambiguous',
    'error',
    'multiple-matches',
    'A reference matches several entries of its Bundle.',
  ),
  notInBundle: rule(
    'reference-not-in-bundle',
    'warning',
    'not-found',
    'A reference looks meant for an entry of its Bundle, but reaches none.',
  ),
};

export const REFERENCE_TARGET = {
  type: rule(
    'reference-target-type',
    'error',
    'structure',
    'A reference or canonical points at a type that its element does not allow. Where only the URL shows the type, this is a warning.',
  ),
  profile: rule(
    'reference-target-profile',
    'error',
    'structure',
    'The resource that a reference leads to meets none of the profiles that its element lists.',
  ),
  aggregation: rule(
    'reference-aggregation',
    'error',
    'structure',
    'A target is contained, bundled or elsewhere, against what a profile says.',
  ),
  versioning: rule(
    'reference-versioning',
    'error',
    'structure',
    'A reference names a version, or none, against what a profile says.',
  ),
};

export const CONTAINED = {
  id: rule('contained-id', 'error', 'structure', 'A contained resource has no `id`, or the same as another.'),
  unused: rule(
    'contained-unused',
    'error',
    'invariant',
    'Nothing refers to a contained resource, nor does it refer to its container (`dom-3`).',
  ),
  notFound: rule(
    'contained-not-found',
    'error',
    'not-found',
    'A `#id` reference names no contained resource (`ref-1`). In a `uri` or `url`, this is a warning.',
  ),
};
