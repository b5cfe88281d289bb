import { rule } from '../../rule.js';

export const DEPENDENCY = {
  missing: rule('dependency-missing', 'warning', 'not-found', 'A package could not be had.'),
  version: rule(
    'dependency-version',
    'information',
    'not-found',
    'A supplied package stands in for another version, or is for another FHIR release.',
  ),
};
