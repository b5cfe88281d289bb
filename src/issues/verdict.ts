import type { Issue } from './issue.js';
import type { Severity } from './rule.js';

/** `incomplete`: there is no error, but something that could have been one was not decided. */
export type Verdict = 'valid' | 'incomplete' | 'invalid';

export function isError({ severity }: { severity: Severity }): boolean {
  return severity === 'error' || severity === 'fatal';
}

/** The one place that decides a verdict, for the command, the example pages and the playground. */
export function verdictOf(issues: readonly Pick<Issue, 'severity' | 'undecided'>[]): Verdict {
  if (issues.some(isError)) return 'invalid';
  return issues.some(({ undecided }) => undecided) ? 'incomplete' : 'valid';
}
