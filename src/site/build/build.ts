import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import type { SiteFile } from '../../guide/addresses/site-file.js';
import { loadProject } from '../../guide/load.js';
import type { Project } from '../../guide/model.js';
import { Compiler } from './astro/compiler.js';
import { Session } from './astro/session.js';
import { Workspace } from './astro/workspace.js';
import { reportFiles, siteFiles } from './output/files.js';
import { basePath, checkOutput, publish } from './output/publish.js';
import { isSearchedAsRendered, searchFiles } from './output/search-index.js';
import { pageReader, writeFiles } from './output/write.js';
import { pageContext, type SitePage } from '../pages/page.js';

export type PhaseListener = (name: string, done?: number, total?: number) => void;

export interface BuildOptions {
  /** A folder, or a package's .tgz file. */
  source: string;
  out: string;
  /** The path under which the site is served, such as `/my-guide/`. */
  base?: string;
  dependencies?: string[];
  onPhase?: PhaseListener;
}

export interface BuildResult {
  project: Project;
  pages: number;
}

interface Draft {
  folder: string;
  base: string;
  onPhase: PhaseListener;
}

/**
 * A build runs much code a few times each. Inlining it costs V8's optimiser seconds of the other core and wins little,
 * and by default the heap may grow to four times what is live.
 */
const V8_FLAGS = ['--no-turbo-inlining', '--heap-growing-percent=60'];

/** Builds a site in a temp folder, and only then puts it in the place of `out`. */
export async function buildSite({ dependencies, onPhase = () => {}, ...options }: BuildOptions): Promise<BuildResult> {
  V8_FLAGS.forEach((flag) => setFlagsFromString(flag));
  const base = basePath(options.base);
  const source = resolve(options.source);
  const out = checkOutput(resolve(options.out), source);
  const workspace = new Workspace();
  try {
    const compiler = new Compiler(workspace, base, existsSync(join(source, 'content')));
    const session = new Session(await loadProject(source, { dependencies, onPhase }));
    compiler.addPages(session.mdxPages());
    const folder = join(workspace.folder, 'site');
    await writeDraft(session, compiler, { folder, base, onPhase });
    publish(folder, checkOutput(out, source));
    return { project: session.project, pages: session.pages.size };
  } finally {
    workspace.remove();
  }
}

/** The order keeps a second core busy: first with Astro's compiler, then with the search indexer. */
async function writeDraft(session: Session, compiler: Compiler, { folder, base, onPhase }: Draft): Promise<void> {
  const files = siteFiles(session);
  await writeFiles(files, folder, counter(onPhase, 'Writing files', files.length));

  onPhase('Compiling');
  const render = await compiler.renderer(folder);
  const countPage = counter(onPhase, 'Rendering pages', session.pages.size);
  const fileOf = (page: SitePage): SiteFile => ({
    path: `${page.path}.html`,
    contents: () => render(pageContext(session.project, page, base)),
  });
  const pages = [...session.pages.values()];
  await writeFiles(pages.filter(isSearchedAsRendered).map(fileOf), folder, countPage);
  const others = pages.filter((page) => !isSearchedAsRendered(page)).map(fileOf);
  const [index] = await Promise.all([
    searchFiles(session, pageReader(folder)),
    writeFiles(others, folder, countPage).then(() => onPhase('Indexing for search')),
  ]);
  await writeFiles([...index, ...reportFiles(session)], folder);
}

function counter(onPhase: PhaseListener, name: string, total: number): () => void {
  let done = 0;
  onPhase(name, done, total);
  return () => onPhase(name, ++done, total);
}
