import type { Rule, Severity } from '../issues/issue.js';

/** `unchecked` is information that something could not be checked; `unchecked-warning` where that matters more. */
type Grade = Severity | 'unchecked' | 'unchecked-warning';

/** Makes the rules of one family, whose ids are `family-name`. */
export function ruleFamily(family: string): (name: string, grade: Grade, code: Rule['code'], summary: string) => Rule {
  return (name, grade, code, summary) => {
    const id = `${family}-${name}`;
    if (grade === 'unchecked') return { id, code, severity: 'information', summary, unchecked: true };
    if (grade === 'unchecked-warning') return { id, code, severity: 'warning', summary, unchecked: true };
    return { id, code, severity: grade, summary };
  };
}
