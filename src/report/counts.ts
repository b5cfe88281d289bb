import type { Issue } from '../issues/issue.js';
import { isError, verdictOf, type Verdict } from '../issues/verdict.js';
import { grouped, plural } from '../issues/wording.js';

/** The totals of a run. `valid`, `incomplete` and `invalid` count resources, and the last seven count issues. */
export interface Counts extends Record<Verdict, number> {
  resources: number;
  /** Files that may hold resources and were not read, or were read only in part. */
  skipped: number;
  errors: number;
  warnings: number;
  notes: number;
  unchecked: number;
  /** The unchecked issues that make a verdict incomplete. */
  undecided: number;
  /** The unchecked issues whose severity is `warning`. */
  uncheckedWarnings: number;
  suppressed: number;
}

export function emptyCounts(): Counts {
  const verdicts = { resources: 0, valid: 0, incomplete: 0, invalid: 0, skipped: 0 };
  const unchecked = { unchecked: 0, undecided: 0, uncheckedWarnings: 0 };
  return { ...verdicts, errors: 0, warnings: 0, notes: 0, ...unchecked, suppressed: 0 };
}

export function addCounts<Key extends string>(
  total: Record<Key, number>,
  part: Record<Key, number>,
  keys?: Key[],
): void {
  for (const key of keys ?? (Object.keys(total) as Key[])) total[key] += part[key];
}

export function countIssues(issues: readonly Issue[], counts: Counts): void {
  for (const issue of issues) {
    const isWarning = issue.severity === 'warning';
    counts[isError(issue) ? 'errors' : issue.unchecked ? 'unchecked' : isWarning ? 'warnings' : 'notes']++;
    if (issue.undecided) counts.undecided++;
    if (issue.unchecked && isWarning) counts.uncheckedWarnings++;
  }
}

/** The verdict of a whole run. It is at best incomplete if a file was skipped or no resource was found. */
export function verdictOfRun({ resources, invalid, incomplete, skipped }: Counts): Verdict {
  const severity = invalid > 0 ? 'error' : 'information';
  return verdictOf([incomplete + skipped > 0 || resources === 0 ? { severity, undecided: true } : { severity }]);
}

export const VERDICT_WORDS: Record<Verdict, string> = { valid: 'Valid', incomplete: 'Incomplete', invalid: 'Invalid' };

/** "3 resources, 2 invalid, 1 incomplete" */
export function describeResources({ resources, invalid, incomplete, skipped }: Counts): string {
  const parts = [plural(resources, 'resource'), `${invalid === 0 ? 'none' : grouped(invalid)} invalid`];
  if (incomplete > 0) parts.push(`${grouped(incomplete)} incomplete`);
  if (skipped > 0) parts.push(`${plural(skipped, 'file')} not read`);
  return parts.join(', ');
}

/** "2 errors, 0 warnings, 1 note, 0 unchecked" */
export function describeIssues({ errors, warnings, notes, unchecked, suppressed }: Counts): string {
  const parts = [plural(errors, 'error'), plural(warnings, 'warning'), plural(notes, 'note')];
  parts.push(`${grouped(unchecked)} unchecked`);
  if (suppressed > 0) parts.push(`${grouped(suppressed)} suppressed`);
  return parts.join(', ');
}
