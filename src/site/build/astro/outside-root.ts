import { existsSync } from 'node:fs';
import type { Plugin } from 'vite';

/**
 * Astro takes a component's absolute path for one relative to the project's root when the two share no folder, as
 * with a root in the temp folder, and then cannot find its styles and scripts. It understands Vite's `/@fs` prefix.
 */
export function componentsOutsideRoot(): Plugin {
  return {
    name: 'igloo:components-outside-root',
    configResolved({ plugins }) {
      const astro = plugins.find(({ name }) => name === 'astro:build');
      const load = astro?.load;
      if (!astro || typeof load !== 'function') return;
      astro.load = function (id, options) {
        const file = /^(\/.*\.astro)\?/.exec(id)?.[1];
        return load.call(this, file && existsSync(file) ? `/@fs${id}` : id, options);
      };
    },
  };
}
