import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import sirv from 'sirv';

export const BASE = '/igloo/';
export const REPOSITORY = fileURLToPath(new URL('../../', import.meta.url));
export const IGLOO = join(REPOSITORY, 'lib/cli/main.js');
export const OFFLINE = { ...process.env, IGLOO_REGISTRY: 'off' };

/** Holding back styles and scripts fails a test that acts on a page before it has loaded, as a busy machine would. */
const ASSET_DELAY_MS = Number(process.env.IGLOO_TEST_DELAY ?? 0);

/** Builds a site as a user does, under the base path. */
export async function buildForTests(source: string, out: string): Promise<void> {
  await promisify(execFile)(process.execPath, [IGLOO, 'build', source, '--out', out, '--base', BASE], { env: OFFLINE });
}

/** Serves a site on loopback as GitHub Pages would: under the base path only, and with its own 404 page. */
export async function serveForTests(folder: string): Promise<{ url: string; stop: () => void }> {
  const files = sirv(folder, { dev: true, etag: true, extensions: ['html'] });
  const server = createServer((request, response) => {
    const notFound = () => {
      const page = join(folder, '404.html');
      response.writeHead(404, { 'Content-Type': 'text/html' }).end(existsSync(page) ? readFileSync(page) : '');
    };
    if (!request.url?.startsWith(BASE)) return notFound();
    request.url = request.url.slice(BASE.length - 1);
    const delay = /\.(css|js|woff2)$/.test(request.url) ? ASSET_DELAY_MS : 0;
    setTimeout(() => files(request, response, notFound), delay);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${BASE}`,
    stop: () => server.close().closeAllConnections(),
  };
}
