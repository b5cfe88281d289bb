import type { Dispatcher } from 'undici';
import { PackageError } from './package.js';

/**
 * A dispatcher that honours `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`, in upper or lower case. Node's own `fetch`
 * ignores them.
 */
export async function openConnections(): Promise<Dispatcher> {
  const { EnvHttpProxyAgent } = await import('undici');
  // Many proxies tunnel only to port 443, so plain HTTP is forwarded without a tunnel.
  return new EnvHttpProxyAgent({
    httpProxy: proxyIn('HTTP_PROXY'),
    httpsProxy: proxyIn('HTTPS_PROXY'),
    noProxy: settingOf('NO_PROXY'),
    proxyTunnel: false,
  });
}

/** Why a request got no answer, as a clause. It never quotes a proxy's address, which may hold a password. */
export function unreachable(error: unknown, peer: string): string {
  const causes: { message: string; code?: unknown }[] = [];
  for (let cause = error; cause instanceof Error; cause = cause.cause) causes.push(cause);
  const status = causes.map(({ message }) => /^Proxy .*\((\d{3})\)/.exec(message)?.[1]).find(Boolean);
  if (status) return `the proxy answered with status ${status}`;
  if (causes.some(({ code }) => /CERT|UNABLE_TO_VERIFY/.test(String(code))))
    return `${peer}'s certificate is not trusted (behind a proxy that signs its own, set \`NODE_EXTRA_CA_CERTS\`)`;
  const setting = ['HTTPS_PROXY', 'HTTP_PROXY'].find(settingOf);
  return `${peer} could not be reached${setting ? ` (\`${setting}\` is set)` : ''}`;
}

function settingOf(name: string): string {
  return (process.env[name.toLowerCase()] || process.env[name] || '').trim();
}

function proxyIn(name: string): string {
  const setting = settingOf(name);
  // Other tools take `host:port` to mean HTTP.
  const url = setting === '' || setting.includes('://') ? setting : `http://${setting}`;
  if (url === '' || (/^https?:/i.test(url) && URL.canParse(url))) return url;
  throw new PackageError(`\`${name}\` is not an http(s) URL`);
}
