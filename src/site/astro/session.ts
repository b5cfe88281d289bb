import type { Finding, Project } from '../../guide/model.js';
import type { SitePage } from '../page.js';
import { siteMap } from '../site-map.js';

export type PhaseListener = (name: string, done?: number, total?: number) => void;

/** The project that a build or a dev server is showing. The route reads it; the dev server replaces it. */
export class Session {
  pages: Map<string, SitePage>;
  /** Dev only: why the latest edit left nothing to build. The previous project stays in place meanwhile. */
  failure?: string;
  private readonly initialErrors: Set<string>;
  private rendered = 0;

  constructor(
    public project: Project,
    readonly onPhase: PhaseListener = () => {},
  ) {
    this.pages = siteMap(project);
    this.initialErrors = new Set(this.errors().map(({ message }) => message));
  }

  replace(project: Project): void {
    this.pages = siteMap(project);
    this.project = project;
    this.failure = undefined;
  }

  countPage(): void {
    this.onPhase('Rendering pages', ++this.rendered, this.pages.size);
  }

  mdxFiles(): string[] {
    const authored = [this.project.home, ...this.project.guides.flatMap(({ pages }) => pages)];
    return authored.flatMap((page) => (page?.body.kind === 'mdx' ? [page.body.file] : []));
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
