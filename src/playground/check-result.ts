import type { Issue } from '../issues/issue.js';
import { ARTIFACT } from '../issues/rules/build/artifacts.js';
import { isError } from '../issues/verdict.js';
import type { Diagnosis, LanguageOptions, LanguageService } from '../language/types.js';
import { inputIssue } from '../validator/findings.js';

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

/** All that the playground shows about a text. `gapsIn` says why some of the profiles that were applied lack rules. */
export function checkText(
  service: LanguageService,
  text: string,
  { notes = [], isUnreadable, ...options }: CheckSettings,
  gapsIn: (profiles: string[]) => string[] = () => [],
): CheckResult {
  const diagnosis: Diagnosis = isUnreadable
    ? { profiles: [], issues: [], entries: [], coverage: [], slices: [] }
    : service.diagnose(text, options);
  const applied = [diagnosis, ...diagnosis.entries].flatMap(({ profiles }) => profiles.map(({ url }) => url));
  // An example's notes already say what its profiles lack.
  const gaps = notes.length > 0 ? [] : gapsIn(applied).map((message) => inputIssue(ARTIFACT.unchecked, message));
  const issues = [...diagnosis.issues, ...notes, ...gaps];
  let left = text.length <= TEXT_WITH_TRIED_FIXES ? ERRORS_WITH_TRIED_FIXES : 0;
  const fixTitles = issues.map((issue) => {
    const fixes = isError(issue) && left-- > 0 ? service.fixes(text, issue, options) : issue.fixes;
    return (fixes ?? []).map(({ title }) => title);
  });
  return { ...diagnosis, issues, fixTitles };
}
