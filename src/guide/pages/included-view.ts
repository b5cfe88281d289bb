// An include such as `ValueSet-x-expansion.xhtml` leaves a mark in the page's HTML. The site puts there what the
// artifact's own page shows, so the two cannot disagree.
import type { Artifact } from '../model.js';

/** The IG Publisher's names for the parts of an artifact's page, and the type of artifact that has each. */
const INCLUDED_VIEWS = {
  html: undefined,
  diff: 'StructureDefinition',
  snapshot: 'StructureDefinition',
  'snapshot-by-key': 'StructureDefinition',
  summary: 'StructureDefinition',
  content: 'CodeSystem',
  cld: 'ValueSet',
  expansion: 'ValueSet',
} as const;

export type IncludedView = keyof typeof INCLUDED_VIEWS;

export const INCLUDED_VIEW_NAMES = Object.keys(INCLUDED_VIEWS) as IncludedView[];

// It uses only attributes that the sanitiser keeps.
const MARK = new RegExp(`<div class="included-view" title="([\\w.-]+) (${INCLUDED_VIEW_NAMES.join('|')})"></div>`);

/** Undefined if the artifact has no such view. */
export function markForView(
  { slug, resource, example, snapshotError }: Artifact,
  view: IncludedView,
): string | undefined {
  const type = INCLUDED_VIEWS[view];
  if (type !== undefined && resource.resourceType !== type) return undefined;
  if (type === 'StructureDefinition' && (example || (snapshotError && view.startsWith('snapshot')))) return undefined;
  return `<div class="included-view" title="${slug} ${view}"></div>`;
}

/** A page's HTML in order, as runs of text and the views that stand between them. */
export function splitAtViews(html: string): (string | { slug: string; view: IncludedView })[] {
  const parts = html.split(MARK);
  return parts.flatMap((part, index): ReturnType<typeof splitAtViews> => {
    if (index % 3 === 0) return [part];
    return index % 3 === 1 ? [{ slug: part, view: parts[index + 1] as IncludedView }] : [];
  });
}
