import type { SSRManifest, SSRResult } from 'astro';
import { App } from 'astro/app';
import {
  createComponent,
  renderTemplate,
  renderToString,
  type AstroComponentFactory,
} from 'astro/runtime/server/index.js';
import type { PageContext } from '../../pages/page.js';

/** For one page at a time. */
export type Render = (context: PageContext) => Promise<string>;

interface Route {
  page: AstroComponentFactory;
  /** Astro's state while it renders a request. */
  result: SSRResult;
  /** The parts of it that rendering a page uses up, as they were before. */
  unused: Pick<SSRResult, 'styles' | '_metadata'>;
}

/**
 * Astro calls this when the compiled site is imported. No server is involved, and all pages share one request, since a
 * request and a response cost more than most pages do.
 */
export function createExports(manifest: SSRManifest): { render: Render } {
  const locals: Partial<App.Locals> = {};
  const opened = openRoute(manifest, locals);
  return {
    render: async (context) => {
      const { page, result, unused } = await opened;
      locals.igloo = context;
      Object.assign(result, structuredClone(unused));
      return String(await renderToString(result, page, {}, {}, true));
    },
  };
}

/** Has Astro answer a request for the site's one route, with a stand-in for its page that keeps the state. */
async function openRoute(manifest: SSRManifest, locals: object): Promise<Route> {
  const request = new Request(new URL(`${manifest.base.replace(/\/$/, '')}/page`, 'http://localhost'));
  // Astro's router would not match a base with a letter that a URL escapes.
  const routeData = manifest.routes.find(({ routeData }) => routeData.route === '/page')?.routeData;
  const module = routeData && (await manifest.pageMap?.get(routeData.component)?.());
  if (!module) throw new Error('The compiled site has no route for its pages.');
  const page = (await module.page()).default;
  let result: SSRResult | undefined;
  const standIn = createComponent((given) => {
    result = given;
    return renderTemplate``;
  }, page.moduleId);
  manifest.pageMap?.set(routeData.component, async () => ({ ...module, page: async () => ({ default: standIn }) }));
  await new App(manifest, false).render(request, { routeData, locals });
  if (!result) throw new Error('Astro did not render the route of the site’s pages.');
  return { page, result, unused: { styles: result.styles, _metadata: result._metadata } };
}
