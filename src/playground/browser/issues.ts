import { resultLabels } from '../../i18n/labels.js';
import type { IconName } from '../icons.js';
import type { Issue } from '../../issues/issue.js';
import { MATCHING } from '../../issues/rules/matching.js';
import { element, icon, withCode } from './dom.js';

export const GRADES = ['error', 'warning', 'information'] as const;

/** A severity as readers see it: a fatal issue is an error. */
export type Grade = (typeof GRADES)[number];

const ICONS: Record<Grade, IconName> = { error: 'error', warning: 'warning', information: 'info' };

const t = resultLabels(document.documentElement.lang);

export function gradeOf({ severity }: Issue): Grade {
  return severity === 'fatal' ? 'error' : severity;
}

export function countOf(issues: readonly Issue[], grade: Grade): number {
  return issues.filter((issue) => gradeOf(issue) === grade).length;
}

/** "2 errors", "1 warning": only the grades that occur. */
export function describeCounts(issues: readonly Issue[]): string[] {
  return GRADES.flatMap((grade) => (countOf(issues, grade) > 0 ? t.count[grade](countOf(issues, grade)) : []));
}

export function gradeMark(grade: Grade): HTMLElement {
  return element(
    'span',
    { class: `pg-mark ${grade}`, role: 'img', 'aria-label': t.severity[grade] },
    icon(ICONS[grade]),
  );
}

/** An issue's message without its advice on the command's options, which is of no use in a browser. */
export function messageForReader({ message }: Issue): string {
  return message.replace(/(?<=\.) [A-Z][^.`]*`--[a-z-]+`[^.`]*\./g, '');
}

/** A line of text, with names in backticks, after the mark of its grade. */
export function remark(grade: Grade, text: string): HTMLElement {
  return element('p', { class: 'pg-remark' }, gradeMark(grade), element('span', {}, ...withCode(text)));
}

/** An error is listed as one, even if its cause is that something could not be checked. */
export function isUnchecked(issue: Issue): boolean {
  return issue.unchecked === true && gradeOf(issue) !== 'error';
}

/** Says which profile matching chose, or that it chose none. That is how the check was made, and not a problem. */
export function isMatchingNote({ rule }: Issue): boolean {
  return rule === MATCHING.matched.id || rule === MATCHING.unmatched.id;
}
