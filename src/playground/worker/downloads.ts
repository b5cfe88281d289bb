import type { Reply } from './protocol.js';

const TIMEOUT_MS = 60_000;

/** The site's own files, each fetched once. */
export class Downloads {
  /** The engine may catch what `read` throws and go on, so the first failure is also kept here. */
  failed?: string;
  private readonly files = new Map<string, Uint8Array>();

  /** Fetches side by side what is sure to be needed. */
  async prefetch(paths: readonly string[], cache: RequestCache = 'default'): Promise<void> {
    await Promise.all(
      paths.map(async (path) => {
        try {
          const response = await fetch(urlOf(path), { cache, signal: AbortSignal.timeout(TIMEOUT_MS) });
          if (!response.ok) throw new Error(`HTTP ${response.status}`);
          this.files.set(path, new Uint8Array(await response.arrayBuffer()));
        } catch (error) {
          throw this.fail(path, error);
        }
      }),
    );
  }

  /** Decodes a file, fetching it first if need be. The engine is synchronous, so this blocks: only a worker may. */
  read<T>(path: string, decode: (bytes: Uint8Array) => T): T {
    try {
      const bytes = this.files.get(path) ?? fetchNow(path);
      this.files.set(path, bytes);
      return decode(bytes);
    } catch (error) {
      throw this.fail(path, error);
    }
  }

  private fail(path: string, cause: unknown): Error {
    this.failed ??= path.replace(/\?.*/, '');
    return new Error(`${path} could not be loaded.`, { cause });
  }
}

function fetchNow(path: string): Uint8Array {
  notify({ progress: 'downloading' });
  const request = new XMLHttpRequest();
  request.open('GET', urlOf(path), false);
  request.responseType = 'arraybuffer';
  request.timeout = TIMEOUT_MS;
  request.send();
  notify({ progress: 'working' });
  if (request.status !== 200) throw new Error(`HTTP ${request.status}`);
  return new Uint8Array(request.response as ArrayBuffer);
}

function urlOf(path: string): URL {
  return new URL(path, import.meta.url);
}

export function notify(reply: Reply): void {
  postMessage(reply);
}
