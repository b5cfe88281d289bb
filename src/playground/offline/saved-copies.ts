// A saved copy is one cache that holds one build of one guide. Its file list is stored last, and marks it as whole.
import type { FileList } from './file-list.js';

const PREFIX = 'igloo-offline';
const PARALLEL_DOWNLOADS = 6;

export interface SavedCopy {
  /** The name of its cache. */
  name: string;
  /** The address of its guide's file list. */
  listUrl: string;
  build: string;
  isWhole: boolean;
}

export function copyName(listUrl: string, build: string): string {
  return [PREFIX, listUrl, build].join(' ');
}

/** The copies of this site's guides, newest first. Looking stores nothing. */
export async function savedCopies(siteRoot: URL): Promise<SavedCopy[]> {
  const copies = (await caches.keys()).reverse().map(async (name) => {
    const [prefix, listUrl = '', build = ''] = name.split(' ');
    if (prefix !== PREFIX || !listUrl.startsWith(`${siteRoot.href}_`)) return [];
    return { name, listUrl, build, isWhole: (await caches.match(listUrl, { cacheName: name })) !== undefined };
  });
  return (await Promise.all(copies)).flat();
}

/** What the server has now. Rejects without a network. */
export async function fetchFileList(listUrl: string, signal?: AbortSignal): Promise<FileList> {
  const response = await fetch(listUrl, { cache: 'no-cache', signal });
  if (!response.ok) throw new Error(`HTTP ${response.status}: ${listUrl}`);
  return (await response.json()) as FileList;
}

interface SaveOptions {
  /** An earlier copy, from which unchanged files are taken. */
  previous?: SavedCopy;
  onProgress?: (bytes: number) => void;
  signal?: AbortSignal;
}

/** Saves a build, or goes on with one that was saved in part. Rejects if the site changes meanwhile. */
export async function saveCopy(
  siteRoot: URL,
  listUrl: string,
  list: FileList,
  options: SaveOptions = {},
): Promise<string> {
  const { previous, onProgress, signal } = options;
  const name = copyName(listUrl, list.build);
  const cache = await caches.open(name);
  const earlier = (await (previous && (await caches.match(listUrl, { cacheName: previous.name })))?.json()) as
    FileList | undefined;
  const earlierHashes = new Map(earlier?.files.map(([url, , hash]) => [url, hash]));
  const download = async (url: string, hash: string): Promise<Response> => {
    // Some hosts add to the pages that they serve, so those are not held to their hashes.
    const integrity = url.endsWith('.html') ? '' : `sha256-${hash}`;
    const response = await fetch(`${url}?${list.build}`, { cache: 'no-store', integrity, signal });
    if (!response.ok) throw new Error(`HTTP ${response.status}: ${url}`);
    // A response that was redirected may not be used to answer a navigation, but a copy of it may.
    return new Response(await response.blob(), {
      headers: { 'Content-Type': response.headers.get('Content-Type') ?? '' },
    });
  };
  const waiting = [...list.files];
  let saved = 0;
  const saveNext = async (): Promise<void> => {
    for (let file = waiting.pop(); file; file = waiting.pop()) {
      const [path, bytes, hash] = file;
      const url = new URL(`./${path}`, siteRoot).href;
      const unchanged =
        earlierHashes.get(path) === hash ? await caches.match(url, { cacheName: previous?.name }) : undefined;
      if (!(await cache.match(url))) await cache.put(url, unchanged ?? (await download(url, hash)));
      onProgress?.((saved += bytes));
    }
  };
  await Promise.all(Array.from({ length: PARALLEL_DOWNLOADS }, saveNext)).finally(() => (waiting.length = 0));
  if ((await fetchFileList(listUrl, signal)).build !== list.build)
    throw new Error('The site changed while it was being saved.');
  await cache.put(listUrl, Response.json(list));
  return name;
}
