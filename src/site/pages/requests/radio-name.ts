import type { PageContext } from '../page.js';

const counts = new WeakMap<PageContext, number>();

/** A name for a runner's radio buttons that no other on the page has, and that is the same in every build. */
export function nextRadioName(context: PageContext): string {
  const count = (counts.get(context) ?? 0) + 1;
  counts.set(context, count);
  return `runner-${count}`;
}
