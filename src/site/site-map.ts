import type { Guide, Project } from '../guide/model.js';
import { artifactViews, viewName } from './artifact/views.js';
import { labels } from './labels.js';
import type { SitePage } from './page.js';

/** Every page of a site, by path, in the order of rendering. */
export function siteMap(project: Project): Map<string, SitePage> {
  const pages = new Map<string, SitePage>();
  const [first, ...others] = project.guides;
  const sole = others.length === 0 && first?.path === '' ? first : undefined;
  const add = (page: SitePage): void => {
    pages.delete(page.path);
    pages.set(page.path, page);
  };
  if (!sole) add({ kind: 'siteHome', path: 'index', title: siteTitle(project), page: project.home });
  // A later page replaces an earlier one of the same name.
  for (const guide of project.guides) guidePages(guide).forEach(add);
  add({ kind: 'notFound', path: '404', title: labels(sole?.metadata.language ?? 'en').notFound, guide: sole });
  // Rendering a page can add a finding, so the reports come last.
  for (const guide of project.guides) {
    add({ kind: 'qa', guide, path: `${guide.path}qa`, title: labels(guide.metadata.language).qaReport });
  }
  return pages;
}

export function siteTitle({ home, guides }: Project): string {
  return home?.title ?? labels(guides[0]?.metadata.language ?? 'en').guides;
}

function guidePages(guide: Guide): SitePage[] {
  const t = labels(guide.metadata.language);
  const at = (name: string): { guide: Guide; path: string } => ({ guide, path: guide.path + name });
  return [
    { kind: 'home', ...at('index'), title: guide.metadata.title },
    ...guide.pages.map((page): SitePage => ({ kind: 'authored', ...at(page.slug), title: page.title, page })),
    ...guide.artifacts.flatMap((artifact) =>
      artifactViews(artifact).map((view): SitePage => ({
        kind: 'artifact',
        ...at(viewName(artifact, view)),
        title: artifact.title,
        artifact,
        view,
      })),
    ),
    { kind: 'artifacts', ...at('artifacts'), title: t.artifactIndex },
    { kind: 'toc', ...at('toc'), title: t.tableOfContents },
    { kind: 'playground', ...at('playground'), title: t.playground },
  ];
}
