import { renderInlineMarkdown } from '../../../../guide/text/markdown.js';
import type { Artifact } from '../../../../guide/model.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { withScrollingTables } from '../../authored/tables.js';
import { groupTitle, pageHref } from '../../../layout/navigation.js';
import { languageOf } from '../inline.js';

export interface IndexGroup {
  /** Its position, which is how the IG Publisher anchors it. */
  id: string;
  title: string;
  /** Markdown. */
  description?: string;
  entries: IndexEntry[];
}

export interface IndexEntry {
  title: string;
  href: string;
  /** `Type/id`. */
  address: string;
  /** HTML of the description's first paragraph. */
  summary?: string;
  isInvalidOnPurpose: boolean;
}

export function artifactIndex(scope: Scope): IndexGroup[] {
  return scope.guide.groups.map((group, index) => ({
    id: String(index + 1),
    title: groupTitle(group, languageOf(scope)),
    description: 'name' in group.heading ? group.heading.description : undefined,
    entries: group.artifacts.map((artifact) => entryOf(artifact, scope)),
  }));
}

function entryOf(artifact: Artifact, scope: Scope): IndexEntry {
  const { title, resource, description, example } = artifact;
  const opening = description?.split(/\n\s*\n/).find((paragraph) => /^[^#]/.test(paragraph.trim()));
  return {
    title,
    href: pageHref(artifact),
    address: [resource.resourceType, resource.id].filter(Boolean).join('/'),
    summary: opening && withScrollingTables(renderInlineMarkdown(opening.trim(), scope)),
    isInvalidOnPurpose: example?.invalidOnPurpose ?? false,
  };
}
