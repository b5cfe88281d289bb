import type { Artifact, Guide, Page, Project } from '../../guide/model.js';
import type { ArtifactView, GuidePage } from '../../guide/addresses/site-pages.js';

export interface ShownArtifact {
  guide: Guide;
  artifact: Artifact;
  view: ArtifactView;
}

/** One HTML file of the site. */
export type SitePage = {
  /** From the site's root, without `.html`. */
  path: string;
  title: string;
} & (
  | (GuidePage & { guide: Guide })
  | { kind: 'siteHome'; guide?: undefined; page?: Page }
  | { kind: 'notFound'; guide?: Guide }
);

/** What every component can read from `Astro.locals.igloo`. */
export interface PageContext {
  project: Project;
  page: SitePage;
  /** Undefined on the front page and the 404 page of a site with several guides. */
  guide?: Guide;
  language: string;
  /** The URL of the site's root from this page: `''` or `'../'`. */
  root: string;
}

export function pageContext(project: Project, page: SitePage, base: string): PageContext {
  const { guide } = page;
  // The 404 page is served at any depth, so only its links are absolute.
  const root = page.kind === 'notFound' ? base.replace(/\/?$/, '/') : '../'.repeat(page.path.split('/').length - 1);
  return { project, page, guide, root, language: guide?.metadata.language ?? sharedLanguage(project) };
}

function sharedLanguage({ guides }: Project): string {
  const [first, ...others] = guides.map(({ metadata }) => metadata.language);
  return first !== undefined && others.every((language) => language === first) ? first : 'en';
}

/** What to put before a URL that is relative to a guide's folder, so that it works from this page. */
export function guidePrefix({ page, guide: current, root }: PageContext, guide: Guide): string {
  return guide === current && page.kind !== 'notFound' ? '' : root + guide.path;
}

export function isAbsoluteUrl(url: string): boolean {
  return /^([a-z][a-z\d+.-]*:|\/)/i.test(url);
}
