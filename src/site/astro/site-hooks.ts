import { fileURLToPath } from 'node:url';
import mdx from '@astrojs/mdx';
import type { AstroIntegration, HookParameters } from 'astro';
import { writeSiteFiles } from '../output/write.js';
import { serveSite, type DevOptions } from './dev-server.js';
import { deferMdxFaults } from './mdx-faults.js';
import { rehypeIgloo, remarkIgloo } from './mdx-syntax.js';
import { nodeModules, SOURCE_FOLDER } from './node-modules.js';
import { componentsOutsideRoot } from './outside-root.js';
import type { Session } from './session.js';

type Setup = HookParameters<'astro:config:setup'>;

export interface OpenSite extends DevOptions {
  session: Session;
}

/** The integration proper. `open` is given Astro's root folder, and loads the project. */
export function siteIntegration(open: (root: string) => OpenSite | Promise<OpenSite>): AstroIntegration {
  let site: OpenSite | undefined;
  let stopServing: (() => Promise<void>) | undefined;
  return {
    name: 'fhir-igloo',
    hooks: {
      'astro:config:setup': async (setup) => {
        if (setup.command !== 'build' && setup.command !== 'dev') return;
        site = await open(fileURLToPath(setup.config.root));
        configure(setup, site.session);
      },
      'astro:server:setup': ({ server }) => {
        if (site) stopServing = serveSite(server, site.session, site);
      },
      'astro:server:done': () => stopServing?.(),
      'astro:build:done': async ({ dir }) => {
        if (site) await writeSiteFiles(site.session, fileURLToPath(dir));
      },
    },
  };
}

function configure({ config, injectRoute, updateConfig }: Setup, session: Session): void {
  injectRoute({ pattern: '/[...path]', entrypoint: `${SOURCE_FOLDER}site/Route.astro`, prerender: true });
  const hasMdx = config.integrations.some(({ name }) => name === '@astrojs/mdx');
  updateConfig({
    integrations: hasMdx ? [] : [mdx({ syntaxHighlight: false })],
    // Astro serialises its configuration, so the session must not be a plugin's option.
    markdown: { remarkPlugins: [() => remarkIgloo(session)], rehypePlugins: [rehypeIgloo] },
    // One page is rendered while others wait for the disk.
    build: { format: 'file', inlineStylesheets: 'never', concurrency: 8 },
    devToolbar: { enabled: false },
    vite: {
      plugins: [nodeModules(session, config.base), deferMdxFaults(), componentsOutsideRoot()],
      // Nothing is inlined: the pages' Content-Security-Policy allows only scripts that are files.
      build: { assetsInlineLimit: 0, rollupOptions: { shimMissingExports: true } },
    },
  });
}
