import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Plugin } from 'vite';
import { PACKAGE_ROOT } from '../../packages/bundled.js';
import type { Session } from './session.js';

export const SOURCE_FOLDER = join(PACKAGE_ROOT, 'src/').replaceAll(sep, '/');
export const COMPONENTS_ENTRY = `${SOURCE_FOLDER}site/mdx/index.ts`;
export const SITE_MODULE = '\0virtual:igloo/site';

const REGISTRY = 'igloo.shared';
/** Node can load these as they are; bundling them would be most of Rollup's work. */
const ASTRO_RUNTIME =
  /^astro\/(app|runtime\/server\/index\.js|compiler-runtime|jsx-runtime)$|@astrojs\/mdx\/dist\/server\.js$/;
const shared = ((globalThis as Record<symbol, unknown[] | undefined>)[Symbol.for(REGISTRY)] ??= []);

/** An expression that gives a value of this process to a module that Vite compiles. */
function share(value: unknown): string {
  if (!shared.includes(value)) shared.push(value);
  return `globalThis[Symbol.for('${REGISTRY}')][${shared.indexOf(value)}]`;
}

/**
 * Gives components the modules that Node has already loaded, in place of second copies made by Vite. That spares
 * compiling the engine on every build, and keeps its caches and the loaded project.
 */
export function nodeModules(session: Session, base: string): Plugin {
  let building = false;
  return {
    name: 'igloo:node-modules',
    enforce: 'pre',
    configResolved({ command }) {
      building = command === 'build';
    },
    resolveId(id, _importer, options) {
      if (id === SITE_MODULE.slice(1)) return SITE_MODULE;
      if (id === 'fhir-igloo/components') return COMPONENTS_ENTRY;
      if (!building || !options.ssr || !ASTRO_RUNTIME.test(id)) return undefined;
      const url = id.startsWith('file:') ? id : pathToFileURL(createRequire(import.meta.url).resolve(id)).href;
      return { id: url, external: true };
    },
    async load(id, options) {
      if (id === SITE_MODULE) return siteModule(session, base);
      if (!options?.ssr || !id.startsWith(SOURCE_FOLDER) || !/^[^?]+\.ts$/.test(id) || id === COMPONENTS_ENTRY) return;
      const compiled = new URL(`../../${id.slice(SOURCE_FOLDER.length, -'ts'.length)}js`, import.meta.url);
      const module = (await import(compiled.href)) as object;
      return `export const { ${Object.keys(module).join(', ')} } = ${share(module)};`;
    },
  };
}

function siteModule(session: Session, base: string): string {
  const loaders = [...session.mdxPages().keys()].map(
    (file) => `[${JSON.stringify(file)}, () => import(${JSON.stringify(file)})]`,
  );
  return `
    export const session = ${share(session)};
    export const base = ${JSON.stringify(base)};
    export const mdxPages = new Map([${loaders.join(',\n')}]);`;
}
