import type { Artifact, Finding, Guide, Page, Project } from '../../guide/model.js';
import type { ArtifactView, GuidePage } from '../../guide/addresses/site-pages.js';
import type { PackageList } from './history/package-list.js';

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
  | { kind: 'history'; guide?: undefined; packageList: PackageList }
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
  /** The folder of the release that is being built, if one is: a version, or `preview`. */
  release?: string;
  /** What could not be rendered. Components add to this list, and never change the project. */
  faults: Finding[];
}

/** Where a site will be published. */
export interface Placement {
  /** The path under which it is served. The default is the path of `url` in igloo.yaml, or else `/`. */
  base?: string;
  release?: string;
}

export function pageContext(project: Project, page: SitePage, placement: Placement): PageContext {
  const { guide } = page;
  const language = guide?.metadata.language ?? sharedLanguage(project);
  return {
    project,
    page,
    guide,
    language,
    root: rootFrom(page, project, placement),
    release: placement.release,
    faults: [],
  };
}

function rootFrom(page: SitePage, { settings: { url } }: Project, { base, release }: Placement): string {
  // The 404 page is served at any depth, so only its links are absolute.
  if (page.kind === 'notFound') return (base ?? (url ? new URL(url).pathname : '/')).replace(/\/?$/, '/');
  // The history lies beside the releases' folders, and takes its styles from the one that it was rendered with.
  if (page.kind === 'history') return `${release}/`;
  return '../'.repeat(page.path.split('/').length - 1);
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
