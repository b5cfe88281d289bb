import { close, createIndex, type PagefindIndex } from 'pagefind';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import { artifactLabels } from '../../../i18n/labels.js';
import { artifactKind } from '../../pages/artifact/kind.js';
import { structureOf } from '../../pages/artifact/structure.js';
import type { Session } from '../astro/session.js';
import { html, trusted, type Markup } from '../../html.js';
import type { SitePage } from '../../pages/page.js';
import { searchableElements } from '../../pages/structure/searchable.js';

export const SEARCH_FOLDER = 'pagefind/';

/** Pagefind's own user interface, which the site does not use. */
const UNUSED = /^pagefind-(ui|modular-ui|component-ui|highlight)\./;

/** Pagefind would skip these tables, but they are most of a profile's page, so they are not sent to it. */
const PROFILE_TABLES = /<table class="(?:tree|bindings|constraints)".*?<\/table>/gs;

/**
 * Where only styles set two texts apart, such as a code and its badge. Pagefind would join them into one word. `i` is
 * left out because it marks the tokens of highlighted code.
 */
const NEIGHBOURS = /<\/(?!i>)\w+>(?=<\w)|(?<=[\p{L}\p{N}])(?=<(?:abbr|br|code|small|span)\b)/gu;

type ReadPage = (path: string) => string | Promise<string>;

/** How many indexes are being made. They share Pagefind's process, which is closed after the last. */
let indexing = 0;

/** One index for the whole site, whatever its languages. `read` gives a rendered page. */
export async function searchFiles(session: Session, read: ReadPage): Promise<SiteFile[]> {
  const { project } = session;
  const pages = session.ownPages();
  const languages = new Set(project.guides.map(({ metadata }) => metadata.language.slice(0, 2).toLowerCase()));
  indexing++;
  try {
    const { index, errors } = await createIndex({ forceLanguage: languages.size === 1 ? [...languages][0] : 'en' });
    if (!index) throw new Error(`The search index could not be made: ${errors.join('; ')}`);
    await addPages(index, pages, read);
    const { files } = await index.getFiles();
    return files
      .filter(({ path }) => !UNUSED.test(path))
      .map(({ path, content }) => ({ path: SEARCH_FOLDER + path.replaceAll('\\', '/'), contents: () => content }));
  } finally {
    if (--indexing === 0) await close();
  }
}

async function addPages(index: PagefindIndex, pages: SitePage[], read: ReadPage): Promise<void> {
  // One at a time: pages are numbered as they arrive, and the same input must give the same bytes.
  for (const page of pages) {
    // A definition that cannot be read has been reported by its own page.
    const body = await searchableBody(page, read).catch(() => undefined);
    if (!body) continue;
    const language = page.guide?.metadata.language ?? 'en';
    const kind = page.kind === 'artifact' ? artifactKind(page.artifact, language) : undefined;
    const view = page.kind === 'artifact' && page.view !== 'content' && artifactLabels(language).views[page.view];
    const context = [view || kind, page.guide?.metadata.title].filter(Boolean).join(' · ');
    const isExample = page.kind === 'artifact' && page.artifact.example !== undefined;
    const content = html`<html>
      <head>
        <meta data-pagefind-meta="title[content]" content="${page.title}" />
        <meta data-pagefind-meta="context[content]" content="${context}" />
        <meta data-pagefind-filter="role[content]" content="${isExample ? 'example' : 'other'}" />
      </head>
      <body>
        ${trusted(body.text.replace(NEIGHBOURS, '$& '))}
      </body>
    </html>`;
    await index.addHTMLFile({ url: `${page.path}.html`, content: content.text });
  }
}

/** Lists, source views and inherited definitions would only bury the pages that say something. */
export function isSearchedAsRendered(page: SitePage): boolean {
  return page.kind === 'artifact' ? page.view === 'content' : ['authored', 'home', 'siteHome'].includes(page.kind);
}

async function searchableBody(page: SitePage, read: ReadPage): Promise<Markup | undefined> {
  if (page.kind === 'artifact' && page.view === 'definitions') {
    const structure = structureOf(page.artifact, page.guide);
    return structure && searchableElements(structure, page.guide);
  }
  if (!isSearchedAsRendered(page)) return undefined;
  const text = await read(`${page.path}.html`);
  return trusted(text.slice(text.indexOf('<main'), text.lastIndexOf('</main>')).replace(PROFILE_TABLES, ''));
}
