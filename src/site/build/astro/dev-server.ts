import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { lookup } from 'mrmime';
import type { ViteDevServer } from 'vite';
import type { SiteFile } from '../../../guide/addresses/site-file.js';
import type { Project } from '../../../guide/model.js';
import { siteFiles } from '../output/files.js';
import { reportFiles } from '../output/finish.js';
import { SEARCH_FOLDER, searchFiles } from '../output/search-index.js';
import { MDX_MODULE } from './node-modules.js';
import { DEV_NOT_FOUND, type Session } from './session.js';
import { SourceWatcher } from './source-watcher.js';

export interface DevOptions {
  /** Reads the sources again. */
  load?: () => Promise<Project>;
  onReload?: (result: Project | Error) => void;
}

const FULL_RELOAD = { type: 'full-reload' } as const;

/** Serves the site's files beside Astro's pages, and reloads on edits. Returns a function that stops it. */
export function serveSite(server: ViteDevServer, session: Session, options: DevOptions): () => Promise<void> {
  let files = fileLookup(server, session);
  let isLastPageStale = false;

  const reload = async (edited: string[]): Promise<void> => {
    await loadAgain(session, options);
    files = fileLookup(server, session);
    const module = server.moduleGraph.getModuleById(MDX_MODULE);
    if (module) server.moduleGraph.invalidateModule(module);
    // A change event makes Astro list the pages again, and makes Vite compile the named file again.
    const { root } = session.project;
    const pages = session.mdxPages().map(({ file }) => file);
    for (const file of new Set([root, ...edited, ...pages])) server.watcher.emit('change', file);
    isLastPageStale = true;
    server.ws.send(FULL_RELOAD);
  };

  // A page that was still loading during an edit was not listening yet.
  server.ws.on('connection', (socket) => {
    if (isLastPageStale) socket.send(JSON.stringify(FULL_RELOAD));
  });

  const watcher = new SourceWatcher(session.project.root, reload);

  server.middlewares.use((request, response, next) => {
    const respond = (): Promise<boolean> => {
      if (wantsPage(request)) isLastPageStale = false;
      return answer(request, response, session, files);
    };
    watcher.idle.then(respond).then((answered) => answered || next(), next);
  });

  return () => watcher.close();
}

async function loadAgain(session: Session, { load, onReload }: DevOptions): Promise<void> {
  try {
    if (load) session.replace(await load());
    onReload?.(session.project);
  } catch (error) {
    session.failure = (error as Error).message;
    onReload?.(error as Error);
  }
}

function wantsPage(request: IncomingMessage): boolean {
  return request.headers.accept?.includes('text/html') ?? false;
}

type FileLookup = (path: string) => Promise<SiteFile | undefined>;

/** Nothing is listed or indexed until it is asked for, which keeps a reload quick. */
function fileLookup(server: ViteDevServer, session: Session): FileLookup {
  let files: SiteFile[] | undefined;
  let index: Promise<SiteFile[]> | undefined;
  const render = async (path: string): Promise<string> =>
    (await fetch(new URL(encodeURI(path), server.resolvedUrls?.local[0]))).text();
  return async (path) => {
    const candidates = path.startsWith(SEARCH_FOLDER)
      ? await (index ??= searchFiles(session, render))
      : [...(files ??= siteFiles(session)), ...reportFiles(session)];
    return candidates.findLast((file) => file.path === path);
  };
}

/** Sends a file, or else points the request at its page's route, or the 404 page's, and leaves it to Astro. */
async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  session: Session,
  files: FileLookup,
): Promise<boolean> {
  const { pathname, search } = new URL(request.url ?? '/', 'http://localhost');
  const path = decodeURIComponent(pathname).replace(/\/$/, '/index.html').slice(1);
  const page = path.replace(/\.html$/, '');
  if (session.isUserRoute(page)) return false;
  if (page !== path && page !== '404' && session.pages.has(page)) {
    request.url = encodeURI(`/${page}`) + search;
    return false;
  }
  const file = await files(path);
  if (!file) {
    if (wantsPage(request)) request.url = `/${DEV_NOT_FOUND}`;
    return false;
  }
  const body = 'copyFrom' in file ? await readFile(file.copyFrom) : await file.contents();
  response.writeHead(200, { 'Content-Type': lookup(path) ?? 'application/octet-stream', 'Cache-Control': 'no-store' });
  response.end(body);
  return true;
}
