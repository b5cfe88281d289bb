import { rule } from '../rule.js';

export const LIMIT = {
  issues: rule(
    'limit-issues',
    'unchecked-warning',
    'too-costly',
    'A document has more errors and warnings than are reported for one document.',
  ),
  depth: rule(
    'limit-depth',
    'unchecked-warning',
    'too-costly',
    'A profile was not tried, because it is at the end of a very long chain of profiles that depend on one another.',
  ),
  notices: rule(
    'limit-notices',
    'information',
    'informational',
    'A rule gave more information issues than are listed; this one counts the rest.',
  ),
};

export const OUTCOME = {
  noIssues: rule(
    'outcome-no-issues',
    'information',
    'informational',
    'Nothing was found. An OperationOutcome must have an issue, so it has this one.',
  ),
};
