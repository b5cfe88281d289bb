import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PACKAGE_ROOT } from '../../packages/bundled.js';
import type { Render } from './renderer.js';
import type { MdxPage } from './session.js';
import { astroEnvironment, type Workspace } from './workspace.js';

/**
 * Has Astro compile the site in a process of its own, while this one reads and validates the sources. That process
 * also has the workspace as its working directory, where Astro puts files whatever its configuration says.
 */
export class Compiler {
  private readonly process: ChildProcess;
  private readonly exitCode: Promise<unknown>;
  private complaints = '';

  constructor(
    private readonly workspace: Workspace,
    base: string,
  ) {
    this.process = fork(join(PACKAGE_ROOT, 'lib/site/astro/compile-process.js'), [base], {
      cwd: workspace.folder,
      env: { ...process.env, ...astroEnvironment('production') },
      execArgv: [],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.process.stderr?.on('data', (text) => (this.complaints += text));
    this.exitCode = once(this.process, 'close').then(([code]) => code, String);
    workspace.beforeRemoval = () => this.process.kill('SIGKILL');
  }

  /** It cannot finish without them. */
  addPages(pages: MdxPage[]): void {
    // If the process has gone, `finish` says why.
    this.process.send(pages, () => {});
  }

  /** Puts the style sheet, scripts and fonts in the site's folder, and gives the way to render its pages. */
  async finish(site: string): Promise<Render> {
    const code = await this.exitCode;
    if (code !== 0) throw new Error(`The pages could not be compiled: ${this.complaints.trim() || code}`);
    const compiled = join(this.workspace.folder, 'dist');
    cpSync(join(compiled, 'client'), site, { recursive: true });
    const entry = (await import(pathToFileURL(join(compiled, 'server/entry.mjs')).href)) as { render: Render };
    return entry.render;
  }
}
