import { fileURLToPath } from 'node:url';
import type { AstroIntegration } from 'astro';
import { reportFiles, siteFiles } from '../output/files.js';
import { searchFiles } from '../output/search-index.js';
import { pageReader, writeFiles } from '../output/write.js';
import { configure } from './configure.js';
import { serveSite, type DevOptions } from './dev-server.js';
import { SOURCE_FOLDER, siteModule } from './node-modules.js';
import type { Session } from './session.js';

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
        const { session } = (site = await open(fileURLToPath(setup.config.root)));
        configure(setup, () => session.mdxPages());
        setup.updateConfig({ vite: { plugins: [siteModule(session, setup.config.base)] } });
        setup.injectRoute({
          pattern: '/[...path]',
          entrypoint: `${SOURCE_FOLDER}site/pages/Route.astro`,
          prerender: true,
        });
      },
      'astro:routes:resolved': ({ routes }) => {
        if (!site) return;
        site.session.ownRoutes = routes.filter(({ origin }) => origin === 'project').map((route) => route.patternRegex);
      },
      'astro:server:setup': ({ server }) => {
        if (site) stopServing = serveSite(server, site.session, site);
      },
      'astro:server:done': () => stopServing?.(),
      'astro:build:done': async ({ dir }) => {
        if (site) await writeBesidePages(site.session, fileURLToPath(dir));
      },
    },
  };
}

async function writeBesidePages(session: Session, folder: string): Promise<void> {
  const files = [...siteFiles(session), ...reportFiles(session)];
  const [index] = await Promise.all([searchFiles(session, pageReader(folder)), writeFiles(files, folder)]);
  await writeFiles(index, folder);
}
