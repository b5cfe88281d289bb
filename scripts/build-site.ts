// Compiles the site's components into lib/, so that a guide without MDX pages is built without Astro's compiler.
import { Compiler } from '../src/site/build/astro/compiler.js';
import { ANY_BASE, isPrecompiled, savePrecompiled } from '../src/site/build/astro/precompiled.js';
import { Workspace } from '../src/site/build/astro/workspace.js';

if (!isPrecompiled()) {
  const workspace = new Workspace();
  const compiler = new Compiler(workspace, ANY_BASE, true);
  compiler.addPages([]);
  await compiler.finish();
  savePrecompiled(compiler.folder);
  workspace.remove();
}
