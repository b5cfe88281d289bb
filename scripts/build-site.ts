// Compiles the site's components into lib/, so that a guide without MDX pages is built without Astro's compiler.
// Also writes there the script of every page, and the JSON Schema of igloo.yaml.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { settingsJsonSchema } from '../src/guide/settings/schema.js';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';
import { Compiler } from '../src/site/build/astro/compiler.js';
import { isPrecompiled, savePrecompiled } from '../src/site/build/astro/precompiled.js';
import { Workspace } from '../src/site/build/astro/workspace.js';
import { PAGE_SCRIPT } from '../src/site/build/output/files.js';

writeFileSync(join(PACKAGE_ROOT, 'lib/igloo.schema.json'), JSON.stringify(settingsJsonSchema(), null, 2));

// A classic script, because browsers refuse to load a module into a page that was opened from disk.
await build({
  entryPoints: [join(PACKAGE_ROOT, 'src/site/browser/main.ts')],
  outfile: PAGE_SCRIPT,
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2022',
});

if (!isPrecompiled()) {
  const workspace = new Workspace();
  const compiler = new Compiler(workspace, true);
  compiler.addPages([]);
  await compiler.finish();
  savePrecompiled(compiler.folder);
  workspace.remove();
}
