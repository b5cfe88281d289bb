import type { Finding, Project } from '../../../guide/model.js';
import type { SitePage } from '../../pages/page.js';
import { siteMap } from '../../pages/site-map.js';

/** In dev, Astro keeps `/404` for a page of its own. */
export const DEV_NOT_FOUND = 'igloo-not-found';

export interface MdxPage {
  file: string;
  /** The heading that the site puts above it, if it does. */
  title?: string;
}

/** The project that a build or a dev server is showing. The dev server replaces it after each edit. */
export class Session {
  pages: Map<string, SitePage>;
  /** Dev only: why the latest edit left nothing to build. The previous project stays in place meanwhile. */
  failure?: string;
  /** The patterns of the Astro project's own pages, which come before the guides'. */
  ownRoutes: RegExp[] = [];
  private readonly initialErrors: Set<string>;

  constructor(public project: Project) {
    this.pages = siteMap(project);
    this.initialErrors = new Set(this.errors().map(({ message }) => message));
  }

  replace(project: Project): void {
    this.pages = siteMap(project);
    this.project = project;
    this.failure = undefined;
  }

  isOwnRoute(path: string): boolean {
    const pathname = `/${path.replace(/(^|\/)index$/, '')}`;
    return this.ownRoutes.some((route) => route.test(pathname));
  }

  mdxPages(): MdxPage[] {
    const { home, guides } = this.project;
    return [home, ...guides.flatMap(({ pages }) => pages)].flatMap((page) =>
      page?.body.kind === 'mdx' ? [{ file: page.body.file, title: page === home ? undefined : page.title }] : [],
    );
  }

  errors(): Finding[] {
    return this.project.guides
      .flatMap(({ findings }) => findings)
      .filter(({ severity, suppressed }) => (severity === 'error' || severity === 'fatal') && suppressed === undefined);
  }

  /** The errors that edits have brought since the session began. */
  newErrors(): Finding[] {
    return this.errors().filter(({ message }) => !this.initialErrors.has(message));
  }
}
