import { join, resolve } from 'node:path';
import { loadProject, type LoadOptions } from '../../guide/load.js';
import { Compiler, mayHaveMdx } from './astro/compiler.js';
import { Session } from './astro/session.js';
import { Workspace } from './astro/workspace.js';
import { writeDraft, type BuildResult } from './draft.js';
import { basePath, checkOutput, publish } from './output/publish.js';

export interface BuildOptions extends LoadOptions {
  /** A folder, or a package's .tgz file. */
  source: string;
  out: string;
  /** The path under which the site is served, such as `/my-guide/`. Only the 404 page needs it. */
  base?: string;
}

/** Builds a site in a temp folder, and only then puts it in the place of `out`. */
export async function buildSite({ dependencies, onPhase = () => {}, ...options }: BuildOptions): Promise<BuildResult> {
  const base = options.base === undefined ? undefined : basePath(options.base);
  const source = resolve(options.source);
  const out = checkOutput(resolve(options.out), source);
  const workspace = new Workspace();
  try {
    const compiler = new Compiler(workspace, mayHaveMdx(source));
    const session = new Session(await loadProject(source, { dependencies, onPhase }), { base });
    const draft = join(workspace.folder, 'site');
    const result = await writeDraft(session, compiler, draft, onPhase);
    publish(draft, checkOutput(out, source));
    return result;
  } finally {
    workspace.remove();
  }
}
