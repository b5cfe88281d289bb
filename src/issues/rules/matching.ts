import { rule } from '../rule.js';

export const MATCHING = {
  matched: rule(
    'profile-matched',
    'information',
    'informational',
    'Matching chose a profile for a resource. The message says why, and `diagnostics` holds its URL.',
  ),
  unmatched: rule(
    'profile-unmatched',
    'information',
    'informational',
    'Matching found that no loaded profile is meant for a resource.',
  ),
  ambiguous: rule(
    'profile-ambiguous',
    'unchecked-warning',
    'incomplete',
    'Matching cannot tell which profile is meant for a resource, and the verdict depends on it.',
  ),
};

export const INPUT = {
  skipped: rule(
    'input-skipped',
    'unchecked-warning',
    'incomplete',
    'A file that may hold resources, or a part of one, could not be read.',
  ),
};
