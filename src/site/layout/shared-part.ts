import type { Guide } from '../../guide/model.js';
import type { SitePage } from '../pages/page.js';

const parts = new WeakMap<Guide, Map<string, Promise<string>>>();

/** Renders a part of the frame once for all of a guide's artifact pages, and afresh for any other page. */
export function sharedPart(page: SitePage, name: string, render: () => Promise<string>): Promise<string> {
  if (page.kind !== 'artifact') return render();
  const known = parts.get(page.guide) ?? new Map<string, Promise<string>>();
  const part = known.get(name) ?? render();
  parts.set(page.guide, known.set(name, part));
  return part;
}
