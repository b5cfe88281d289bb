import type { Settings } from '../../guide/settings/settings.js';
import type { SitePage } from '../pages/page.js';

/** The Content-Security-Policy. Pagefind is WebAssembly; Monaco and Mermaid write styles. */
export function contentPolicy({ kind }: SitePage, { terminology }: Settings): string {
  const server = kind === 'playground' ? terminology?.playgroundServer : undefined;
  return [
    "default-src 'self'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "style-src 'self' 'unsafe-inline'",
    // Authors may show images from the web, but not on the page where people paste data.
    `img-src 'self' data:${kind === 'playground' ? '' : ' https:'}`,
    ...(server ? [`connect-src 'self' ${new URL(server).origin}`] : []),
    "worker-src 'self' blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
}
