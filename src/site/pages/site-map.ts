import type { Guide, Project } from '../../guide/model.js';
import { guidePages, type GuidePage } from '../../guide/addresses/site-pages.js';
import { siteLabels } from '../../i18n/labels.js';
import type { SitePage } from './page.js';

const TITLES = {
  artifacts: 'artifactIndex',
  toc: 'tableOfContents',
  playground: 'playground',
  qa: 'qaReport',
} as const;

/** Every page of a site, by path, in the order of rendering. */
export function siteMap(project: Project): Map<string, SitePage> {
  const [first, ...others] = project.guides;
  const sole = others.length === 0 && first?.path === '' ? first : undefined;
  const pages: SitePage[] = project.guides.flatMap((guide) =>
    guidePages(guide).map((page) => ({ ...page, guide, path: guide.path + page.name, title: titleOf(page, guide) })),
  );
  if (!sole) pages.unshift({ kind: 'siteHome', path: 'index', title: siteTitle(project), page: project.home });
  pages.push({
    kind: 'notFound',
    path: '404',
    title: siteLabels(sole?.metadata.language ?? 'en').notFound,
    guide: sole,
  });
  // Rendering a page can add a finding, so the reports come last.
  pages.sort((a, b) => Number(a.kind === 'qa') - Number(b.kind === 'qa'));
  return new Map(pages.map((page) => [page.path, page]));
}

export function siteTitle({ home, guides }: Project): string {
  return home?.title ?? siteLabels(guides[0]?.metadata.language ?? 'en').guides;
}

function titleOf(page: GuidePage, { metadata }: Guide): string {
  if (page.kind === 'artifact') return page.artifact.title;
  if (page.kind === 'authored') return page.page.title;
  return page.kind === 'home' ? metadata.title : siteLabels(metadata.language)[TITLES[page.kind]];
}
