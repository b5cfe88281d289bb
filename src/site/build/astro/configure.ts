import mdx from '@astrojs/mdx';
import type { HookParameters } from 'astro';
import { deferMdxFaults } from './mdx-faults.js';
import { rehypeIgloo, remarkIgloo } from './mdx-syntax.js';
import { mdxModule, nodeModules, type MdxPages } from './node-modules.js';
import { componentsOutsideRoot } from './outside-root.js';

/** What Igloo's components need of Astro and Vite, whichever route renders them. */
export function configure({ config, updateConfig }: HookParameters<'astro:config:setup'>, mdxPages: MdxPages): void {
  const hasMdx = config.integrations.some(({ name }) => name === '@astrojs/mdx');
  updateConfig({
    integrations: hasMdx ? [] : [mdx({ syntaxHighlight: false })],
    markdown: { remarkPlugins: [() => remarkIgloo(mdxPages)], rehypePlugins: [rehypeIgloo] },
    build: { format: 'file', inlineStylesheets: 'never' },
    devToolbar: { enabled: false },
    vite: {
      plugins: [nodeModules(), mdxModule(mdxPages), deferMdxFaults(), componentsOutsideRoot()],
      // Nothing is inlined: the pages' Content-Security-Policy allows only scripts that are files.
      build: { assetsInlineLimit: 0, rollupOptions: { shimMissingExports: true } },
    },
  });
}
