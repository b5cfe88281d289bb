// A short validation is mostly start-up, and Node takes longer to find and link 200 modules than to run them. So the
// library's entry point and `igloo validate` are bundled, and the libraries that few resources need load on first use.
import { build, type OutputFile, type Plugin } from 'esbuild';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';

/** Small libraries that every validation imports. All others stay outside, where they work as their authors shipped them. */
const BUNDLED_LIBRARIES =
  /^(@noble\/hashes|@rgrove\/parse-xml|bcp-47|currency-codes|fastest-levenshtein|iso-3166|iso-639-2|jsonc-parser|un-m49)(\/|$)/;

/** Stand-ins for what the engine uses of each library. `load` is Node's own `require`. */
const DEFERRED = new Map([
  ['fhirpath', `export default new Proxy({}, { get: (_, name) => load('fhirpath')[name] });`],
  [
    '@lhncbc/ucum-lhc',
    `export const UcumLhcUtils = { getInstance: () => load('@lhncbc/ucum-lhc').UcumLhcUtils.getInstance() };`,
  ],
]);

const deferLibraries: Plugin = {
  name: 'defer-libraries',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind, importer }) => {
      if (DEFERRED.has(path)) return { path, namespace: 'deferred' };
      const isBundled = kind === 'entry-point' || importer.includes('node_modules') || BUNDLED_LIBRARIES.test(path);
      return isBundled ? undefined : { path, external: true };
    });
    bundler.onLoad({ filter: /./, namespace: 'deferred' }, ({ path }) => ({
      contents: `import { createRequire } from 'node:module';\nconst load = createRequire(import.meta.url);\n${DEFERRED.get(path)}`,
      resolveDir: PACKAGE_ROOT,
    }));
    // Reading a whole guide takes long anyway, so that code stays where it is.
    bundler.onResolve({ filter: /\/guide\/load\.js$/ }, () => ({ path: '../guide/load.js', external: true }));
  },
};

/** The files of `lib/validate/`, which is as deep as `lib/packages/` so that the packs are found in the same way. */
export async function bundleValidate(): Promise<OutputFile[]> {
  const { outputFiles } = await build({
    absWorkingDir: PACKAGE_ROOT,
    entryPoints: ['src/index.ts', 'src/cli/validate/command.ts', 'src/cli/validate/worker.ts'],
    entryNames: '[name]',
    outdir: 'lib/validate',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    plugins: [deferLibraries],
    write: false,
  });
  return outputFiles;
}
