import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished, vi } from 'vitest';

export type Route = Buffer | object | ((response: ServerResponse, request: IncomingMessage) => void);

export function useNoProxy() {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy'].flatMap((each) => [each, each.toUpperCase()]))
    vi.stubEnv(name, '');
}

export async function listening(server: Server) {
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** A registry on the loopback interface. Returns the paths that were asked for. */
export async function mockRegistry(routes: Record<string, Route>) {
  const asked: string[] = [];
  const server = createServer((request, response) => {
    const { url = '' } = request;
    asked.push(url);
    const route = routes[url];
    if (typeof route === 'function') route(response, request);
    else response.writeHead(route ? 200 : 404).end(Buffer.isBuffer(route) ? route : JSON.stringify(route));
  });
  vi.stubEnv('IGLOO_REGISTRY', `http://${await listening(server)}/`);
  return asked;
}
