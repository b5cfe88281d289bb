import type { Guide, Project } from '../../guide/model.js';
import { guidePages, type GuidePage } from '../../guide/addresses/site-pages.js';
import { changeLabels, siteLabels } from '../../i18n/labels.js';
import type { SitePage } from './page.js';

const TITLES = {
  artifacts: 'artifactIndex',
  toc: 'tableOfContents',
  playground: 'playground',
  qa: 'qaReport',
} as const;

/** Every page of a site, by path. */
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
  return new Map(pages.map((page) => [page.path, page]));
}

export function siteTitle({ home, guides }: Project): string {
  if (guides[0]?.path === '') return guides[0].metadata.title;
  return home?.title ?? siteLabels(guides[0]?.metadata.language ?? 'en').guides;
}

function titleOf(page: GuidePage, { metadata }: Guide): string {
  if (page.kind === 'artifact') return page.artifact.title;
  if (page.kind === 'authored') return page.page.title;
  if (page.kind === 'changes') return changeLabels(metadata.language).title;
  return page.kind === 'home' ? metadata.title : siteLabels(metadata.language)[TITLES[page.kind]];
}
