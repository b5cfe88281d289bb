// Serves saved guides. Each page is tied to one build when it opens, and it and its workers get files of that build only.
import { copyName, fetchFileList, saveCopy, savedCopies, type SavedCopy } from './saved-copies.js';

/** How long a page waits to hear whether there is a newer build, before it opens from the saved one. */
const PATIENCE_MS = 2500;

// TypeScript's types for service workers cannot be loaded beside those for pages, so these are the parts in use.
interface LongEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}
interface FetchEvent extends LongEvent {
  request: Request;
  clientId: string;
  resultingClientId: string;
  respondWith(response: Promise<Response>): void;
}
interface AdoptEvent extends LongEvent {
  /** The name of the copy that the page has just saved. */
  data: string;
  source: { id: string };
  ports: MessagePort[];
}
declare const clients: { claim(): Promise<void>; get(id: string): Promise<unknown> };
declare function skipWaiting(): Promise<void>;

const SITE_ROOT = new URL('./', location.href);

/** The browser stops an idle service worker, so a client's tie to a copy is kept as an entry of that copy's cache. */
const TIE = `${location.href}?client=`;

const updates = new Map<string, Promise<void>>();

addEventListener('install', () => void skipWaiting());

addEventListener('message', (event) => {
  const adoption = event as unknown as AdoptEvent;
  const { data, source, ports } = adoption;
  adoption.waitUntil(
    Promise.all([tie(source.id, data), clients.claim()]).finally(() => ports[0]?.postMessage(undefined)),
  );
});

addEventListener('fetch', (event) => {
  const asked = event as FetchEvent;
  const { method, url, mode } = asked.request;
  if (method === 'GET' && url.startsWith(SITE_ROOT.href))
    asked.respondWith(mode === 'navigate' ? openPage(asked) : serveFile(asked));
});

async function openPage(event: FetchEvent): Promise<Response> {
  const whole = (await savedCopies(SITE_ROOT)).filter(({ isWhole }) => isWhole);
  for (const copy of whole) {
    const saved = await find(event.request, copy.name);
    if (!saved) continue;
    const latest = await fetchFileList(copy.listUrl, AbortSignal.timeout(PATIENCE_MS)).catch(() => undefined);
    if (!latest || latest.build === copy.build) {
      await tie(event.resultingClientId, copy.name);
      event.waitUntil(removeUnused());
      return saved;
    }
    const name = copyName(copy.listUrl, latest.build);
    await tie(event.resultingClientId, name);
    // If this fails, the earlier copy stays whole, and the next page that opens tries again.
    const update =
      updates.get(name) ??
      saveCopy(SITE_ROOT, copy.listUrl, latest, { previous: copy })
        .then(removeUnused, () => undefined)
        .finally(() => updates.delete(name));
    updates.set(name, update);
    event.waitUntil(update);
    return fetch(event.request, { cache: 'no-cache' });
  }
  return fetch(event.request);
}

async function serveFile({ request, clientId, resultingClientId }: FetchEvent): Promise<Response> {
  const name = await (await caches.match(TIE + clientId))?.text();
  const isFileList = request.url.endsWith('/offline.json');
  // A page that saves a copy asks for what the server has.
  if (name === undefined || isFileList || request.cache === 'no-store') return fetch(request);
  if (resultingClientId) await tie(resultingClientId, name);
  // The browser's own cache may still hold the file of an earlier build.
  return (await find(request, name)) ?? fetch(request, { cache: 'no-cache' });
}

async function find({ url }: Request, cacheName: string): Promise<Response | undefined> {
  const { origin, pathname } = new URL(url);
  const file = origin + pathname.replace(/\/$/, '/index.html');
  // Hosts serve `page.html` at `page` too.
  return (await caches.match(file, { cacheName })) ?? caches.match(`${file}.html`, { cacheName });
}

async function tie(client: string, name: string): Promise<void> {
  await (await caches.open(name)).put(TIE + client, new Response(name));
}

/** Removes the ties of closed pages, and each copy that a newer whole one has replaced and no open page uses. */
async function removeUnused(): Promise<void> {
  const copies = await savedCopies(SITE_ROOT);
  const isReplaced = (copy: SavedCopy, index: number): boolean =>
    copies.slice(0, index).some(({ listUrl, isWhole }) => isWhole && listUrl === copy.listUrl);
  for (const [index, copy] of copies.entries()) {
    const cache = await caches.open(copy.name);
    let isInUse = false;
    for (const { url } of await cache.keys(location.href, { ignoreSearch: true })) {
      if (await clients.get(url.slice(TIE.length))) isInUse = true;
      else await cache.delete(url);
    }
    if (!isInUse && isReplaced(copy, index)) await caches.delete(copy.name);
  }
}
