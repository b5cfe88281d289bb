import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AstroConfig, AstroIntegration } from 'astro';
import { siteFiles } from '../output/files.js';
import { finishSite } from '../output/finish.js';
import { searchFiles } from '../output/search-index.js';
import { pageReader, writeFiles } from '../output/write.js';
import { Compiler } from './compiler.js';
import { configure } from './configure.js';
import { serveSite, type DevOptions } from './dev-server.js';
import { SOURCE_FOLDER, siteModule } from './node-modules.js';
import { withRelativeAssets } from './relative-assets.js';
import type { Session } from './session.js';
import { Workspace } from './workspace.js';

export interface OpenSite extends DevOptions {
  session: Session;
}

/** The hooks behind `igloo()` and `igloo dev`. `open` is given Astro's configuration, and loads the project. */
export function siteIntegration(open: (config: AstroConfig) => OpenSite | Promise<OpenSite>): AstroIntegration {
  let site: (OpenSite & { config: AstroConfig }) | undefined;
  let stopServing: (() => Promise<void>) | undefined;
  return {
    name: 'fhir-igloo',
    hooks: {
      'astro:config:setup': async (setup) => {
        if (setup.command !== 'build' && setup.command !== 'dev') return;
        const { session } = (site = { ...(await open(setup.config)), config: setup.config });
        configure(setup, () => session.mdxPages());
        setup.updateConfig({ vite: { plugins: [siteModule(session)] } });
        setup.injectRoute({
          pattern: '/[...path]',
          entrypoint: `${SOURCE_FOLDER}site/pages/Route.astro`,
          prerender: true,
        });
      },
      'astro:routes:resolved': ({ routes }) => {
        if (!site) return;
        site.session.userRoutes = routes
          .filter(({ origin }) => origin === 'project')
          .map((route) => route.patternRegex);
      },
      'astro:server:setup': ({ server }) => {
        if (site) stopServing = serveSite(server, site.session, site);
      },
      'astro:server:done': () => stopServing?.(),
      'astro:build:done': async ({ dir }) => {
        if (!site) return;
        makeAssetsRelative(site.session, site.config, fileURLToPath(dir));
        await writeBesidePages(site.session, fileURLToPath(dir));
      },
    },
  };
}

function makeAssetsRelative(session: Session, { base, build }: AstroConfig, folder: string): void {
  const absolute = `${base.replace(/\/$/, '')}/${build.assets}/`;
  for (const page of session.ownPages()) {
    const file = join(folder, `${page.path}.html`);
    const relative = `${session.contextOf(page).root}${build.assets}/`;
    writeFileSync(file, withRelativeAssets(readFileSync(file, 'utf8'), absolute, relative));
  }
}

async function writeBesidePages(session: Session, folder: string): Promise<void> {
  const [index] = await Promise.all([searchFiles(session, pageReader(folder)), writeFiles(siteFiles(session), folder)]);
  await writeFiles(index, folder);
  // Astro renders no more pages by now, so a QA page that needs it is rendered as `igloo build` would.
  const workspace = new Workspace();
  await finishSite(session, folder, () => {
    const compiler = new Compiler(workspace, false);
    compiler.addPages([]);
    return compiler.renderer(folder);
  }).finally(workspace.remove);
}
