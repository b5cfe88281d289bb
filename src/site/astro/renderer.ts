import type { SSRManifest } from 'astro';
import { App } from 'astro/app';
import type { PageContext } from '../page.js';

export type Render = (context: PageContext) => Promise<Uint8Array>;

/** Astro calls this when the compiled site is imported. No server is involved: pages are rendered straight to bytes. */
export function createExports(manifest: SSRManifest): { render: Render } {
  const app = new App(manifest, false);
  const request = new Request(new URL(`${manifest.base.replace(/\/$/, '')}/page`, 'http://localhost'));
  const routeData = app.match(request);
  return {
    render: async (context) => {
      const response = await app.render(request, { routeData, locals: { igloo: context } });
      if (!response.ok) throw new Error(`The page ${context.page.path}.html could not be rendered.`);
      return new Uint8Array(await response.arrayBuffer());
    },
  };
}
