import type { Diagnosis, LanguageOptions, LanguageService } from '../language/types.js';

/** Working out fixes must not hold up the verdict, so only this many issues of a text this short get them at once. */
const ISSUES_WITH_FIXES = 12;
const TEXT_WITH_FIXES = 50_000;

export interface CheckResult extends Diagnosis {
  /** For each issue, the titles of its fixes. Their edits are asked for when one is chosen. */
  fixTitles: string[][];
}

/** All that the playground shows about a text. */
export function checkText(service: LanguageService, text: string, options: LanguageOptions): CheckResult {
  const diagnosis = service.diagnose(text, options);
  let left = text.length <= TEXT_WITH_FIXES ? ISSUES_WITH_FIXES : 0;
  const fixTitles = diagnosis.issues.map((issue) => {
    const fixes = issue.severity === 'error' && left-- > 0 ? service.fixes(text, issue, options) : issue.fixes;
    return (fixes ?? []).map(({ title }) => title);
  });
  return { ...diagnosis, fixTitles };
}
