import { isJsonObject, type JsonPointer } from '../../fhir/types.js';
import { valueAt } from '../../formats/element-path.js';
import type { Issue } from '../../issues/issue.js';
import { isError } from '../../issues/verdict.js';
import type { Report } from '../../validator/checker.js';
import { findBlanks } from '../skeleton/find-blanks.js';

/** Whether an issue is about a blank, or about an empty element in which the user is yet to write a child. */
export function isAboutBlank({ pointer }: Issue, { document: source }: Report): boolean {
  const value = pointer.length > 0 ? valueAt(source.value, pointer) : undefined;
  if (pointer.at(-1) === 'div' && typeof value === 'string') return findBlanks(value).length > 0;
  return value === '' || value === null || (isJsonObject(value) && Object.keys(value).length === 0);
}

/** The errors after a change that were not there before it, apart from those that filling in the blanks will mend. */
export function addedErrors(before: Report, after: Report): Issue[] {
  const earlier = new Map<string, number>();
  for (const issue of errorsOf(before)) earlier.set(identityOf(issue), (earlier.get(identityOf(issue)) ?? 0) + 1);
  return errorsOf(after).filter((issue) => {
    const left = earlier.get(identityOf(issue)) ?? 0;
    earlier.set(identityOf(issue), left - 1);
    return left <= 0;
  });
}

/** The errors that filling in the blanks would not mend. */
export function errorsOf(report: Report): Issue[] {
  return report.issues.filter((issue) => isError(issue) && !isAboutBlank(issue, report));
}

export function isWithin(pointer: JsonPointer, outer: JsonPointer): boolean {
  return outer.every((step, depth) => pointer[depth] === step);
}

/** Without array indexes, since a change may move the items after it. */
function identityOf({ rule, path, source }: Issue): string {
  return [rule, path.replace(/\[\d+\]/g, ''), source?.elementId, source?.constraintKey].join(' ');
}
