// The process in which Astro compiles the components and MDX pages of a build; see compiler.ts.
import { once } from 'node:events';
import { build, type AstroIntegration } from 'astro';
import { configure } from './configure.js';
import { SOURCE_FOLDER } from './node-modules.js';
import type { MdxPage } from './session.js';
import { quietConfig } from './workspace.js';

const mdxPages = once(process, 'message').then(([pages]) => pages as MdxPage[]);
process.once('disconnect', () => process.exit(1));

const RENDERER = `${SOURCE_FOLDER}site/build/astro/renderer.ts`;

const adapter: AstroIntegration = {
  name: 'fhir-igloo',
  hooks: {
    'astro:config:setup': (setup) => {
      configure(setup, () => mdxPages);
      setup.injectRoute({
        pattern: '/page',
        entrypoint: `${SOURCE_FOLDER}site/pages/GivenPage.astro`,
        prerender: false,
      });
      // Astro's own endpoint for images is large, and would never be called.
      setup.updateConfig({ image: { endpoint: { route: '/_image', entrypoint: RENDERER } } });
    },
    'astro:build:setup': ({ target, updateConfig }) => {
      if (target === 'server') updateConfig({ build: { rollupOptions: { treeshake: false } } });
    },
    'astro:config:done': ({ setAdapter }) =>
      setAdapter({
        name: 'fhir-igloo',
        serverEntrypoint: RENDERER,
        exports: ['render'],
        supportedAstroFeatures: { serverOutput: 'stable' },
      }),
  },
};

try {
  await build({ ...quietConfig(process.cwd()), output: 'server', adapter });
  process.exit(0);
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
