import { artifactLabels } from '../../i18n/labels.js';
import type { PageContext, SitePage } from '../pages/page.js';
import { siteTitle } from '../pages/site-map.js';

/** `text` and `wide` have a sidebar; `landing` has none; `app` fills the window. */
export type PageShape = 'text' | 'wide' | 'landing' | 'app';

const DESCRIPTION_LENGTH = 160;

export function pageShape({ kind }: SitePage): PageShape {
  if (kind === 'playground') return 'app';
  if (kind === 'siteHome' || kind === 'notFound' || kind === 'history') return 'landing';
  return ['artifact', 'qa', 'artifacts', 'changes'].includes(kind) ? 'wide' : 'text';
}

export function documentTitle({ project, page, guide, language }: PageContext): string {
  const view = page.kind === 'artifact' && page.view !== 'content' && artifactLabels(language).views[page.view];
  const site = page.kind === 'history' ? siteTitle(project) : guide?.metadata.title;
  return [...new Set([page.title, view, site])].filter(Boolean).join(' · ');
}

export function pageDescription(page: SitePage): string | undefined {
  return excerpt(page.kind === 'artifact' ? page.artifact.description : page.guide?.metadata.description);
}

/** The start of some Markdown, as plain text. */
export function excerpt(markdown: string | undefined, length = DESCRIPTION_LENGTH): string | undefined {
  if (typeof markdown !== 'string') return undefined;
  const text = markdown
    .slice(0, length * 8)
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/[*`#]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\s,.;:]*\S*$/, '')}…`;
}
