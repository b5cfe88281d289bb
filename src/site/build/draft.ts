import type { Project } from '../../guide/model.js';
import type { PhaseListener } from '../../guide/assemble.js';
import type { SitePage } from '../pages/page.js';
import type { Compiler } from './astro/compiler.js';
import type { Session } from './astro/session.js';
import { siteFiles } from './output/files.js';
import { finishSite, pageFile } from './output/finish.js';
import { isSearchedAsRendered, searchFiles } from './output/search-index.js';
import { pageReader, writeFiles } from './output/write.js';

export interface BuildResult {
  /** Its findings include the faults of rendering. */
  project: Project;
  pages: number;
}

/**
 * Writes a whole site to a new folder. The order of the steps keeps a second core busy: first with Astro's compiler,
 * then with the search indexer.
 */
export async function writeDraft(
  session: Session,
  compiler: Compiler,
  folder: string,
  onPhase: PhaseListener,
): Promise<BuildResult> {
  compiler.addPages(session.mdxPages());
  const files = siteFiles(session);
  await writeFiles(files, folder, counter(onPhase, 'Writing files', files.length));

  onPhase('Compiling');
  const render = await compiler.renderer(folder);
  const countPage = counter(onPhase, 'Rendering pages', session.pages.size);
  const writePages = (pages: SitePage[]): Promise<void> =>
    writeFiles(
      pages.map((page) => pageFile(session, page, render)),
      folder,
      countPage,
    );
  const pages = session.ownPages();
  await writePages(pages.filter(isSearchedAsRendered));
  const [index] = await Promise.all([
    searchFiles(session, pageReader(folder)),
    writePages(pages.filter((page) => !isSearchedAsRendered(page))).then(() => onPhase('Indexing for search')),
  ]);
  await writeFiles(index, folder);
  await finishSite(session, folder, () => Promise.resolve(render));
  return { project: session.withFaults(), pages: pages.length };
}

function counter(onPhase: PhaseListener, name: string, total: number): () => void {
  let done = 0;
  onPhase(name, done, total);
  return () => onPhase(name, ++done, total);
}
