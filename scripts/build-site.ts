// Compiles the site's components into lib/, so that a guide without MDX pages is built without Astro's compiler.
// Also writes the JSON Schema of igloo.yaml there, for editors.
import { writeFileSync } from 'node:fs';
import { settingsJsonSchema } from '../src/guide/settings/schema.js';
import { Compiler } from '../src/site/build/astro/compiler.js';
import { ANY_BASE, isPrecompiled, savePrecompiled } from '../src/site/build/astro/precompiled.js';
import { Workspace } from '../src/site/build/astro/workspace.js';

writeFileSync(new URL('../lib/igloo.schema.json', import.meta.url), JSON.stringify(settingsJsonSchema(), null, 2));

if (!isPrecompiled()) {
  const workspace = new Workspace();
  const compiler = new Compiler(workspace, ANY_BASE, true);
  compiler.addPages([]);
  await compiler.finish();
  savePrecompiled(compiler.folder);
  workspace.remove();
}
