// Bundles the code that sites copy as it is into lib/browser/. Name bundles as arguments to build only those.
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build, type BuildOptions, type OutputFile, type Plugin } from 'esbuild';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';
import { BROWSER_FOLDER, type BrowserBundle } from '../src/playground/bundle.js';

/**
 * Monaco's core imports these whether or not they are used: diff views, GPU rendering, the command palette, trees,
 * and the hovers of features that are left out. The browser tests use every feature that is left in.
 */
const UNUSED_MONACO = new Map([
  ['diffEditorWidget.js', ['DiffEditorWidget']],
  ['multiDiffEditorWidget.js', ['MultiDiffEditorWidget']],
  ['linesDiffComputers.js', ['linesDiffComputers']],
  ['viewGpuContext.js', ['ViewGpuContext']],
  ['viewLinesGpu.js', ['ViewLinesGpu']],
  ['rulersGpu.js', ['RulersGpu']],
  ['gpuMark.js', ['GpuMarkOverlay']],
  ['goToDefinitionAtPosition.js', ['GotoDefinitionAtPositionEditorContribution']],
  ['hoverColorPickerParticipant.js', ['ColorHover', 'HoverColorPickerParticipant']],
  ['nativeEditContext.js', ['NativeEditContext']],
  ['standaloneQuickInputService.js', ['StandaloneQuickInputService']],
  ['abstractTree.js', ['TreeFindMode', 'TreeFindMatchType']],
  ['asyncDataTree.js', ['AsyncDataTree', 'CompressibleAsyncDataTree']],
  ['dataTree.js', ['DataTree']],
  ['objectTree.js', ['ObjectTree', 'CompressibleObjectTree']],
  ['inlayHintsHover.js', ['InlayHintsHover']],
]);

const trimMonaco: Plugin = {
  name: 'trim-monaco',
  setup(bundler) {
    bundler.onLoad({ filter: /monaco-editor.*\.js$/ }, ({ path }) => {
      const names = UNUSED_MONACO.get(basename(path));
      return names && { contents: names.map((name) => `export class ${name} {}`).join('\n') };
    });
  },
};

const BUNDLES: Record<BrowserBundle, BuildOptions> = {
  // Split by hand into files that stand alone, so that a page can ask for all that it needs at once.
  playground: {
    entryPoints: [
      { out: 'playground', in: 'src/playground/page/main.ts' },
      { out: 'playground', in: 'src/playground/styles/playground.css' },
      { out: 'runner', in: 'src/playground/runner/main.ts' },
      { out: 'runner', in: 'src/playground/styles/runner.css' },
      { out: 'worker', in: 'src/playground/worker/main.ts' },
      { out: 'editor', in: 'src/playground/editor/editor.ts' },
      { out: 'editor-es', in: 'monaco-editor/nls/lang/es.js' },
      { out: 'editor-worker', in: 'monaco-editor/editor/editor.worker.js' },
    ],
    plugins: [trimMonaco],
    // fhirpath's own bundle holds a second copy of the UCUM tables.
    alias: { fhirpath: createRequire(import.meta.url).resolve('fhirpath') },
    // The `browser` builds of the readers' libraries are scripts that set globals.
    mainFields: ['module', 'main'],
  },
  diagrams: { entryPoints: { diagrams: 'src/playground/diagrams.ts' }, splitting: true },
  highlight: { entryPoints: { highlight: 'src/site/browser/highlight.ts' }, splitting: true },
};

async function bundle(options: BuildOptions, outdir: string): Promise<OutputFile[]> {
  const { outputFiles } = await build({
    ...options,
    absWorkingDir: PACKAGE_ROOT,
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.ttf': 'file' },
    write: false,
  });
  return outputFiles;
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
for (const [name, options] of Object.entries(BUNDLES)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const folder = join(BROWSER_FOLDER, name);
  replaceFiles(folder, await bundle(options, folder));
}
