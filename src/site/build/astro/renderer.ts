// The entry point of the compiled site, in the form that Astro's adapter API asks for. No server is involved.
import type { SSRManifest } from 'astro';
import { App } from 'astro/app';
import type { PageContext } from '../../pages/page.js';

export type Render = (context: PageContext) => Promise<string>;

/** Astro calls this when the compiled site is imported. */
export function createExports(manifest: SSRManifest): { render: Render } {
  const app = new App(manifest, false);
  // Every page is a request for the site's one route, which reads the page to show from `Astro.locals`.
  const request = new Request('http://localhost/page');
  const routeData = app.match(request);
  return {
    render: async (context) => {
      const response = await app.render(request, { routeData, locals: { igloo: context } });
      if (!response.ok) throw new Error(`Astro could not render ${context.page.path}.html.`);
      return response.text();
    },
  };
}
