import type { Issue } from '../issues/issue.js';
import { isError, verdictOf } from '../issues/verdict.js';
import type { Diagnosis, LanguageOptions, LanguageService } from '../language/types.js';

/** Trying a fix is a validation, so only this many errors of a text this short have theirs tried before the verdict. */
const ERRORS_WITH_TRIED_FIXES = 12;
const TEXT_WITH_TRIED_FIXES = 50_000;

export interface CheckSettings extends LanguageOptions {
  /** Reasons, known before the check, why its verdict is incomplete. */
  notes?: Issue[];
  /** The text is in a form that the validator does not read, so the notes are all that can be said of it. */
  isUnreadable?: boolean;
}

export interface CheckResult extends Diagnosis {
  /** For each issue, the titles of its fixes. Their edits are asked for when one is chosen. */
  fixTitles: string[][];
}

/** All that the playground shows about a text. */
export function checkText(
  service: LanguageService,
  text: string,
  { notes = [], isUnreadable, ...options }: CheckSettings,
): CheckResult {
  const diagnosis: Diagnosis = isUnreadable
    ? { profiles: [], issues: [], entries: [], coverage: [], slices: [] }
    : service.diagnose(text, options);
  const issues = [...diagnosis.issues, ...notes];
  let left = text.length <= TEXT_WITH_TRIED_FIXES ? ERRORS_WITH_TRIED_FIXES : 0;
  const fixTitles = issues.map((issue) => {
    const fixes = isError(issue) && left-- > 0 ? service.fixes(text, issue, options) : issue.fixes;
    return (fixes ?? []).map(({ title }) => title);
  });
  // A note may concern any entry, so none is known to be valid.
  const entries = diagnosis.entries.map((entry) =>
    entry.verdict === 'valid' ? { ...entry, verdict: verdictOf(notes) } : entry,
  );
  return { ...diagnosis, issues, entries, fixTitles };
}
