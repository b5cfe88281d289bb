import { compareGuides } from '../../../compare/compare.js';
import type { Guide } from '../../../guide/model.js';

/** Gives a release its Changes page, and the marks on its profiles' changed rows. Call it before the site map is made. */
export function addChanges(guide: Guide, previous: Guide): void {
  guide.changes = compareGuides(previous, guide);
}
