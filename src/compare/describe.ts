import type { ChangeLabels } from '../i18n/labels.js';
import type { Change } from './change.js';

/** What a change is called: one of the three impacts, or both kinds of breaking. */
export function impactsOf({ breaks }: Pick<Change, 'breaks'>): (keyof ChangeLabels['impacts'])[] {
  return breaks.length > 0 ? [...breaks] : ['compatible'];
}

/** The words and values that say what changed, such as `0 → 1` or `added Quantity`. `mark` formats a value. */
export function describeChange<T>(
  { property, before, after, reason }: Change,
  labels: ChangeLabels,
  mark: (value: string) => T,
): (string | T)[] {
  const name = `${labels.properties[property]}: `;
  if (before !== undefined && after !== undefined) return [name, mark(before), ' → ', mark(after)];
  // These list the fields that differ, not their values.
  const isEdit =
    property === 'documentation' || (property === 'content' && ['undecided', 'noSnapshot'].includes(reason));
  const verb = isEdit ? labels.edited : before === undefined ? labels.added : labels.removed;
  return [name, `${verb} `, mark(before ?? after ?? '')];
}
