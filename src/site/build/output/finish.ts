import { qaFiles } from '../../../guide/checks/qa.js';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { SitePage } from '../../pages/page.js';
import { withRelativeAssets } from '../astro/relative-assets.js';
import type { Render } from '../astro/renderer.js';
import type { Session } from '../astro/session.js';
import { offlineFiles } from '../playground/offline.js';
import { fullIgFiles } from './full-ig.js';
import { writeFiles } from './write.js';

/** A page as a file that is rendered when it is written. The session is given the faults that rendering found. */
export function pageFile(
  session: Session,
  page: SitePage,
  render: Render,
): { path: string; contents(): Promise<string> } {
  const contents = async (): Promise<string> => {
    const context = session.contextOf(page);
    const text = await render(context);
    session.setFaults(page, context.faults);
    return withRelativeAssets(text, '/_astro/', `${context.root}_astro/`);
  };
  return { path: `${page.path}.html`, contents };
}

/** qa.json and qa.txt, with the faults of the pages rendered so far. */
export function reportFiles(session: Session): SiteFile[] {
  return session.withFaults().guides.flatMap(qaFiles);
}

/**
 * The last step of `igloo build` and of `astro build`: writes the files that depend on all the others.
 * `renderer` is asked for only if a page had a fault, which the QA page must then be rendered again to show.
 */
export async function finishSite(session: Session, folder: string, renderer: () => Promise<Render>): Promise<void> {
  if (session.hasFaults) {
    const render = await renderer();
    const reports = session.ownPages().filter(({ kind }) => kind === 'qa');
    await writeFiles(
      reports.map((page) => pageFile(session, page, render)),
      folder,
    );
  }
  await writeFiles(reportFiles(session), folder);
  await writeFiles(offlineFiles(session.project, folder), folder);
  await writeFiles(fullIgFiles(session.project, folder), folder);
}
