import type { Finding, Guide, Project } from '../../../guide/model.js';
import { pageContext, type PageContext, type Placement, type SitePage } from '../../pages/page.js';
import { siteMap } from '../../pages/site-map.js';

/** The route of the 404 page in dev, where Astro keeps `/404` for a page of its own. */
export const DEV_NOT_FOUND = 'igloo-not-found';

export interface MdxPage {
  file: string;
  /** The heading that the site puts above the page, if it puts one. */
  title?: string;
}

/** The project that a build or a dev server is showing, with its pages and the faults found in rendering them. */
export class Session {
  pages: Map<string, SitePage>;
  /** Dev only: why the latest edit left nothing to build. The previous project stays in place meanwhile. */
  failure?: string;
  /** The patterns of the routes that the user's Astro project has. They take the place of a guide's pages. */
  userRoutes: RegExp[] = [];
  private readonly faults = new Map<string, readonly Finding[]>();
  private readonly initialErrors: Set<string>;

  constructor(
    public project: Project,
    readonly placement: Placement = {},
  ) {
    this.pages = siteMap(project);
    this.initialErrors = new Set(this.errors().map(({ message }) => message));
  }

  /** The dev server calls this after each edit. */
  replace(project: Project): void {
    this.pages = siteMap(project);
    this.project = project;
    this.failure = undefined;
    this.faults.clear();
  }

  isUserRoute(path: string): boolean {
    const pathname = `/${path.replace(/(^|\/)index$/, '')}`;
    return this.userRoutes.some((route) => route.test(pathname));
  }

  /** The pages that Igloo renders, which are all but those that the user's Astro project has a route for. */
  ownPages(): SitePage[] {
    return [...this.pages.values()].filter(({ path }) => !this.isUserRoute(path));
  }

  mdxPages(): MdxPage[] {
    const { home, guides } = this.project;
    return [home, ...guides.flatMap(({ pages }) => pages)].flatMap((page) =>
      page?.body.kind === 'mdx' ? [{ file: page.body.file, title: page === home ? undefined : page.title }] : [],
    );
  }

  contextOf(page: SitePage): PageContext {
    const shown = page.kind === 'qa' ? { ...page, guide: this.guideWithFaults(page.guide) } : page;
    return pageContext(this.project, shown, this.placement);
  }

  /** Replaces the faults of any earlier rendering of the page. */
  setFaults({ path }: SitePage, faults: readonly Finding[]): void {
    this.faults.set(path, faults);
  }

  get hasFaults(): boolean {
    return [...this.faults.values()].some((faults) => faults.length > 0);
  }

  /** A copy of the project whose findings include the faults of the pages rendered so far. */
  withFaults(): Project {
    return { ...this.project, guides: this.project.guides.map((guide) => this.guideWithFaults(guide)) };
  }

  errors(): Finding[] {
    return this.withFaults()
      .guides.flatMap(({ findings }) => findings)
      .filter(({ severity, suppressed }) => (severity === 'error' || severity === 'fatal') && suppressed === undefined);
  }

  /** The errors that edits have brought since the session began. */
  newErrors(): Finding[] {
    return this.errors().filter(({ message }) => !this.initialErrors.has(message));
  }

  /** The faults of a page that is in no guide go to the first guide. The order is that of the pages, not of rendering. */
  private guideWithFaults(guide: Guide): Guide {
    const pages = [...this.pages.values()].filter((page) => (page.guide ?? this.project.guides[0]) === guide);
    const faults = pages.flatMap(({ path }) => this.faults.get(path) ?? []);
    // Each view of an artifact may fail for the same cause.
    const distinct = new Map(faults.map((fault) => [JSON.stringify(fault), fault]));
    return distinct.size === 0 ? guide : { ...guide, findings: [...guide.findings, ...distinct.values()] };
  }
}
