import { addressOf } from '../../../../guide/addresses/address.js';
import { renderInlineMarkdown } from '../../../../guide/text/markdown.js';
import type { Artifact } from '../../../../guide/model.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { escapeHtml } from '../../../../guide/text/sanitize.js';
import { overviewLabels } from '../../../../i18n/labels.js';
import { withScrollingTables } from '../../authored/tables.js';
import { groupTitle, pageHref } from '../../../layout/navigation.js';
import { findLink } from '../../find-link.js';
import { languageOf } from '../inline.js';
import { contentLabel } from '../../../../requests/content-label.js';
import { nodeOf } from '../resource-page.js';

export interface IndexGroup {
  /** The group's anchor, which is its position, as in the IG Publisher. */
  id: string;
  title: string;
  /** Markdown. */
  description?: string;
  /** A single list, except in the default group of examples, which has a list for each profile. */
  lists: IndexList[];
}

export interface IndexList {
  heading?: { title: string; href?: string };
  entries: IndexEntry[];
}

export interface IndexEntry {
  title: string;
  href: string;
  /** `Type/id`. */
  address: string;
  /** HTML for the first paragraph of the description, or else for an example's `contentLabel`. */
  summary?: string;
  isInvalidOnPurpose: boolean;
}

export function artifactIndex(scope: Scope): IndexGroup[] {
  return scope.guide.groups.map((group, index) => ({
    id: String(index + 1),
    title: groupTitle(group, languageOf(scope)),
    description: 'name' in group.heading ? group.heading.description : undefined,
    lists:
      'kind' in group.heading && group.heading.kind === 'examples'
        ? listsByProfile(group.artifacts, scope)
        : [{ entries: group.artifacts.map((artifact) => entryOf(artifact, scope)) }],
  }));
}

/** Groups examples by their first profile. Those without a profile come last. */
function listsByProfile(examples: readonly Artifact[], scope: Scope): IndexList[] {
  const byProfile = new Map<string, IndexEntry[]>();
  for (const artifact of examples) {
    const [profile = ''] = artifact.example?.profiles ?? [];
    if (!byProfile.has(profile)) byProfile.set(profile, []);
    byProfile.get(profile)?.push(entryOf(artifact, scope));
  }
  const lists = [...byProfile]
    .filter(([profile]) => profile !== '')
    .map(([profile, entries]) => ({ heading: findLink(profile, scope) ?? { title: profile }, entries }))
    .sort((a, b) => a.heading.title.localeCompare(b.heading.title, 'en'));
  const entries = byProfile.get('');
  const heading = lists.length > 0 ? { title: overviewLabels(languageOf(scope)).otherExamples } : undefined;
  return entries ? [...lists, { heading, entries }] : lists;
}

function entryOf(artifact: Artifact, scope: Scope): IndexEntry {
  const { title, resource, description, example } = artifact;
  const opening = description?.split(/\n\s*\n/).find((paragraph) => /^[^#]/.test(paragraph.trim()));
  const node = example && nodeOf(resource, scope);
  const label = node && contentLabel(node);
  // Many examples have only their id as a title. The address already shows the id, so describe the content instead.
  const isUntitled = [resource.id, addressOf(artifact), artifact.fshName].includes(title);
  return {
    title: (isUntitled && label) || title,
    href: pageHref(artifact),
    address: [resource.resourceType, resource.id].filter(Boolean).join('/'),
    summary: opening
      ? withScrollingTables(renderInlineMarkdown(opening.trim(), scope))
      : isUntitled
        ? undefined
        : label && escapeHtml(label),
    isInvalidOnPurpose: example?.invalidOnPurpose ?? false,
  };
}
