import { EventEmitter, once } from 'node:events';
import type { Finding, Page, Project } from '../../guide/model.js';
import type { SitePage } from '../page.js';
import { siteMap } from '../site-map.js';

export type PhaseListener = (name: string, done?: number, total?: number) => void;

/** The project that a build or a dev server is showing. The route reads it; the dev server replaces it. */
export class Session {
  pages: Map<string, SitePage>;
  /** Dev only: why the latest edit left nothing to build. The previous project stays in place meanwhile. */
  failure?: string;
  private readonly initialErrors: Set<string>;
  private readonly rendering = new Set<SitePage>();
  private readonly events = new EventEmitter();
  private begun = 0;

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

  /** Any page may add a finding as it is rendered, so a QA report waits for those that began before it. */
  async begin(page: SitePage): Promise<void> {
    this.onPhase('Rendering pages', ++this.begun, this.pages.size);
    while (page.kind === 'qa' && this.rendering.size > 0) await once(this.events, 'finish');
    this.rendering.add(page);
  }

  finish(page: SitePage): void {
    this.rendering.delete(page);
    this.events.emit('finish');
  }

  /** The MDX pages, by file. */
  mdxPages(): Map<string, Page> {
    const authored = [this.project.home, ...this.project.guides.flatMap(({ pages }) => pages)];
    return new Map(authored.flatMap((page) => (page?.body.kind === 'mdx' ? [[page.body.file, page]] : [])));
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
