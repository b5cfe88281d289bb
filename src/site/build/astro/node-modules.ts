import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Plugin } from 'vite';
import { PACKAGE_ROOT } from '../../../packages/bundled.js';
import type { MdxPage, Session } from './session.js';

export type MdxPages = () => MdxPage[] | Promise<MdxPage[]>;

export const SOURCE_FOLDER = join(PACKAGE_ROOT, 'src/').replaceAll(sep, '/');
export const LIBRARY_URL = importable(join(PACKAGE_ROOT, 'lib/'));
export const MDX_MODULE = '\0virtual:igloo/mdx';
/** Node can load these as they are; bundling them would be most of Rollup's work. */
export const RUNTIME_MODULES = [
  'astro/app',
  'astro/runtime/server/index.js',
  'astro/compiler-runtime',
  'astro/jsx-runtime',
  '@astrojs/mdx/server.js',
];

const COMPONENTS_ENTRY = `${SOURCE_FOLDER}site/mdx/index.ts`;
/** Stands for the library's URL in imports, because Astro would bundle a module named by its file URL. */
const LIBRARY = 'igloo:lib/';
/** The MDX integration names its renderer by its path. */
const MDX_RENDERER = /^.*@astrojs\/mdx\/dist\/server\.js$/;

const REGISTRY = 'igloo.shared';
const shared = ((globalThis as Record<symbol, unknown[] | undefined>)[Symbol.for(REGISTRY)] ??= []);

export function runtimeUrl(name: string): string {
  return importable(createRequire(import.meta.url).resolve(name));
}

/** A file's URL, escaped so that generated code can put it between single quotes. */
function importable(path: string): string {
  return pathToFileURL(path).href.replaceAll("'", '%27');
}

/** An expression that gives a value of this process to a module that Vite compiles. */
function share(value: unknown): string {
  if (!shared.includes(value)) shared.push(value);
  return `globalThis[Symbol.for('${REGISTRY}')][${shared.indexOf(value)}]`;
}

/**
 * Gives components Igloo's modules as Node loads them from `lib/`, in place of second copies made by Vite. That spares
 * compiling the engine on every build, and keeps its caches.
 */
export function nodeModules(): Plugin {
  let building = false;
  return {
    name: 'igloo:node-modules',
    enforce: 'pre',
    configResolved({ command }) {
      building = command === 'build';
    },
    resolveId(id, _importer, options) {
      if (id === 'fhir-igloo/components') return COMPONENTS_ENTRY;
      if (id.startsWith(LIBRARY)) return { id: LIBRARY_URL + id.slice(LIBRARY.length), external: true };
      const name = id.replace(MDX_RENDERER, '@astrojs/mdx/server.js');
      if (!building || !options.ssr || !RUNTIME_MODULES.includes(name)) return undefined;
      return { id: runtimeUrl(name), external: true };
    },
    async load(id, options) {
      if (!options?.ssr || !id.startsWith(SOURCE_FOLDER) || !/^[^?]+\.ts$/.test(id) || id === COMPONENTS_ENTRY) return;
      const file = `${id.slice(SOURCE_FOLDER.length, -'ts'.length)}js`;
      if (building) return `export * from ${JSON.stringify(LIBRARY + file)};`;
      // The dev server has no way to leave a file to Node.
      const module = (await import(LIBRARY_URL + file)) as object;
      return `export const { ${Object.keys(module).join(', ')} } = ${share(module)};`;
    },
  };
}

export function siteModule(session: Session): Plugin {
  return virtualModule('\0virtual:igloo/site', () => `export const session = ${share(session)};`);
}

/** Each page is imported on its own, so that one that throws does not take the others with it. */
export function mdxModule(pages: MdxPages): Plugin {
  return virtualModule(MDX_MODULE, async () => {
    const files = (await pages()).map(({ file }) => JSON.stringify(file));
    return `export const mdxPages = new Map([${files.map((file) => `[${file}, () => import(${file})]`).join(',\n')}]);`;
  });
}

function virtualModule(resolved: string, code: () => string | Promise<string>): Plugin {
  const name = resolved.slice(1);
  return {
    name,
    resolveId: (id) => (id === name ? resolved : undefined),
    load: (id) => (id === resolved ? code() : undefined),
  };
}
