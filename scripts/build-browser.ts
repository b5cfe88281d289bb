// Bundles the code that sites copy as it is into lib/browser/. Name bundles as arguments to build only those.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { BROWSER_LABELS } from '../src/i18n/languages.js';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';
import { BROWSER_FOLDER, type BrowserBundle } from '../src/site/build/playground/bundle.js';
import { sushiInBrowser } from './sushi-in-browser.js';
import { trimMonaco } from './trim-monaco.js';

interface OutputFile {
  path: string;
  contents: string | Uint8Array;
}

/** Tells the bundler that labels only declare values, so that it leaves out those that no browser code reads. */
const dropUnusedLabels: Plugin = {
  name: 'drop-unused-labels',
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) =>
      resolveDir.startsWith(join(PACKAGE_ROOT, 'src', 'i18n'))
        ? { path: join(resolveDir, path.replace(/js$/, 'ts')), sideEffects: false }
        : undefined,
    );
  },
};

const { resolve } = createRequire(import.meta.url);

/** Monaco's translation for each of the site's languages that it has one for. It names some with a region: `xx-yy.js`. */
function editorTranslations(): { language: string; file: string }[] {
  const folder = join(dirname(resolve('monaco-editor/editor.js')), 'nls', 'lang');
  const files = readdirSync(folder).filter((file) => file.endsWith('.js'));
  return Object.keys(BROWSER_LABELS).flatMap((language) => {
    const file = files.find((name) => name.split(/[-.]/)[0] === language);
    return file ? [{ language, file: join(folder, file) }] : [];
  });
}

const ENGINE: BuildOptions = {
  // fhirpath's own bundle holds a second copy of the UCUM tables.
  alias: { fhirpath: resolve('fhirpath') },
  // The `browser` builds of the readers' libraries are scripts that set globals.
  mainFields: ['module', 'main'],
};

/** Split by hand into files that stand alone, so that a page can ask for all that it needs at once. */
const PLAYGROUND_PAGE: BuildOptions = {
  ...ENGINE,
  entryPoints: [
    { out: 'playground', in: 'src/playground/page/main.ts' },
    { out: 'playground', in: 'src/playground/styles/playground.css' },
    { out: 'runner', in: 'src/playground/runner/main.ts' },
    { out: 'runner', in: 'src/playground/styles/runner.css' },
    { out: 'fsh', in: 'src/playground/worker/own/fsh.ts' },
    { out: 'early-paste', in: 'src/playground/early-paste.ts' },
    { out: 'editor', in: 'src/playground/editor/editor.ts' },
    ...editorTranslations().map(({ language, file }) => ({ out: `editor-${language}`, in: file })),
    { out: 'editor-worker', in: 'monaco-editor/editor/editor.worker.js' },
  ],
  plugins: [trimMonaco(), sushiInBrowser, dropUnusedLabels],
  define: { EDITOR_LANGUAGES: JSON.stringify(editorTranslations().map(({ language }) => language)) },
};

const PLAYGROUND_WORKER: BuildOptions = {
  ...ENGINE,
  entryPoints: { worker: 'src/playground/worker/main.ts' },
  plugins: [dropUnusedLabels],
  splitting: true,
};

/** Each is a folder, which one or more runs of the bundler fill. */
const BUNDLES: Record<BrowserBundle, BuildOptions[]> = {
  playground: [PLAYGROUND_PAGE, PLAYGROUND_WORKER],
  offline: [{ entryPoints: { offline: 'src/playground/offline/service-worker.ts' } }],
  diagrams: [{ entryPoints: { diagrams: 'src/playground/diagrams.ts' }, splitting: true }],
  highlight: [{ entryPoints: { highlight: 'src/site/browser/highlight.ts' }, splitting: true }],
};

async function bundle(runs: BuildOptions[], outdir: string): Promise<OutputFile[]> {
  const results = await Promise.all(
    runs.map((options) =>
      build({
        ...options,
        absWorkingDir: PACKAGE_ROOT,
        outdir,
        bundle: true,
        minify: true,
        format: 'esm',
        target: 'es2022',
        loader: { '.ttf': 'file' },
        metafile: true,
        write: false,
      }),
    ),
  );
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const notices = { path: join(outdir, 'LICENSES.txt'), contents: licences(inputs) };
  return [...results.flatMap(({ outputFiles }) => outputFiles), notices];
}

/** Every site redistributes the bundled packages, whose licences ask that their notices go with them. */
function licences(inputs: string[]): string {
  const folders = inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const notices = [...new Set(folders)].sort().flatMap((folder) => {
    const files = readdirSync(join(PACKAGE_ROOT, folder)).filter((file) =>
      /^(licen[cs]e|thirdpartynotices)/i.test(file),
    );
    const name = folder.replace(/^.*node_modules\//, '');
    return files.map((file) => `===== ${name}\n\n${readFileSync(join(PACKAGE_ROOT, folder, file), 'utf8')}`);
  });
  return notices.join('\n');
}

/** Each file is put in place in one step, so a site can be built meanwhile. */
function replaceFiles(folder: string, files: OutputFile[]): void {
  mkdirSync(folder, { recursive: true });
  const stale = new Set(readdirSync(folder).map((file) => join(folder, file)));
  const draft = join(BROWSER_FOLDER, `draft.${process.pid}`);
  for (const { path, contents } of files) {
    writeFileSync(draft, contents);
    renameSync(draft, path);
    stale.delete(path);
  }
  for (const file of stale) rmSync(file, { force: true });
}

const wanted = process.argv.slice(2);
for (const [name, runs] of Object.entries(BUNDLES)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const folder = join(BROWSER_FOLDER, name);
  replaceFiles(folder, await bundle(runs, folder));
}
