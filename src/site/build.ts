import { join, resolve } from 'node:path';
import { loadProject } from '../guide/load.js';
import type { Project } from '../guide/model.js';
import { Session, type PhaseListener } from './astro/session.js';
import { siteIntegration } from './astro/site-hooks.js';
import { openWorkspace } from './astro/workspace.js';
import { basePath, checkOutput, publish } from './output/publish.js';

export interface BuildOptions {
  /** A folder, or a package's .tgz file. */
  source: string;
  out: string;
  /** The path under which the site is served, such as `/my-guide/`. */
  base?: string;
  dependencies?: string[];
  onPhase?: PhaseListener;
}

export interface BuildResult {
  project: Project;
  pages: number;
}

let queue: Promise<unknown> = Promise.resolve();

/** Builds a site in a temp folder, and only then puts it in the place of `out`. */
export function buildSite(options: BuildOptions): Promise<BuildResult> {
  // A build changes the working directory, so the builds of one process take turns.
  const result = queue.then(() => build(options));
  queue = result.catch(() => {});
  return result;
}

async function build({ source, dependencies, onPhase, ...target }: BuildOptions): Promise<BuildResult> {
  const base = basePath(target.base);
  const out = checkOutput(resolve(target.out), resolve(source));
  const session = new Session(await loadProject(resolve(source), { dependencies, onPhase }), onPhase);

  onPhase?.('Compiling');
  const workspace = await openWorkspace('production');
  const outDir = join(workspace.folder, 'site');
  const workingDirectory = process.cwd();
  try {
    // Astro works in `.astro/` under the working directory unless its output lies within that directory.
    process.chdir(workspace.folder);
    await workspace.astro.build({
      ...workspace.config,
      base,
      outDir,
      integrations: [siteIntegration(() => ({ session }))],
    });
    publish(outDir, checkOutput(out, session.project.root));
  } finally {
    process.chdir(workingDirectory);
    workspace.remove();
  }
  return { project: session.project, pages: session.pages.size };
}
