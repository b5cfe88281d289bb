// `igloo validate` on one file is mostly start-up, and Node takes longer to find and link its 200 modules than to run
// them. So that one command is bundled, and the libraries that few resources need are loaded on first use.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build, type OutputFile, type Plugin } from 'esbuild';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';

const FHIRPATH_PARSER = join(dirname(createRequire(import.meta.url).resolve('fhirpath')), 'parser/index.js');

/** Stand-ins for what the engine uses of each library. `load` is Node's own `require`. */
const DEFERRED = new Map([
  [
    'fhirpath',
    `import { parse } from ${JSON.stringify(FHIRPATH_PARSER)};
     export default new Proxy({}, { get: (_, name) => (name === 'parse' ? parse : load('fhirpath')[name]) });`,
  ],
  [
    '@lhncbc/ucum-lhc',
    `export const UcumLhcUtils = { getInstance: () => load('@lhncbc/ucum-lhc').UcumLhcUtils.getInstance() };`,
  ],
]);

const deferLibraries: Plugin = {
  name: 'defer-libraries',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path }) =>
      DEFERRED.has(path) ? { path, namespace: 'deferred' } : undefined,
    );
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
    entryPoints: ['src/cli/validate/command.ts', 'src/cli/validate/worker.ts'],
    outdir: 'lib/validate',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    external: ['tar', 'fhir-package-loader', 'undici', 'picocolors'],
    plugins: [deferLibraries],
    write: false,
  });
  return outputFiles;
}
