import { rule } from '../rule.js';

export const INVARIANT = {
  failed: rule(
    'invariant-failed',
    'error',
    'invariant',
    'A FHIRPath constraint is not met. The issue has the severity that the constraint states.',
  ),
  bestPractice: rule(
    'invariant-best-practice',
    'information',
    'invariant',
    'A constraint that its author marks as best practice is not met.',
  ),
  unchecked: rule(
    'invariant-unchecked',
    'unchecked',
    'incomplete',
    'A constraint has no expression, or needs a reference, value set or profile that is not available offline.',
  ),
  unusable: rule(
    'invariant-unusable',
    'unchecked-warning',
    'processing',
    'The expression of a constraint cannot be evaluated.',
  ),
};
