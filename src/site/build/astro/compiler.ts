import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PACKAGE_ROOT } from '../../../packages/bundled.js';
import { restorePrecompiled } from './precompiled.js';
import type { Render } from './renderer.js';
import type { MdxPage } from './session.js';
import { astroEnvironment, type Workspace } from './workspace.js';

/** A quick look, before the sources are read, that lets Astro start early. */
export function mayHaveMdx(source: string): boolean {
  try {
    return readdirSync(join(source, 'content'), { recursive: true, encoding: 'utf8' }).some((name) =>
      /\.mdx$/i.test(name),
    );
  } catch {
    return false;
  }
}

/**
 * Has Astro compile the site in a process of its own, while this one reads and validates the sources. That process
 * also has the workspace as its working directory, where Astro puts files whatever its configuration says.
 */
export class Compiler {
  /** Where Astro writes. */
  readonly folder: string;
  private running?: { process: ChildProcess; exitCode: Promise<unknown> };
  private errorOutput = '';

  /** Astro starts at once if `expectsMdx`. Otherwise the precompiled components are used, unless MDX pages turn up. */
  constructor(
    private readonly workspace: Workspace,
    expectsMdx: boolean,
  ) {
    this.folder = join(workspace.folder, 'dist');
    if (expectsMdx || !restorePrecompiled(this.folder)) this.start();
  }

  /** Tells Astro which MDX pages to compile. It waits for this call, even if there are none. */
  addPages(pages: MdxPage[]): void {
    if (pages.length > 0 && !this.running) this.start();
    // Sending fails if the process has ended, and `finish` then reports its error.
    this.running?.process.send(pages, () => {});
  }

  async finish(): Promise<void> {
    const code = this.running ? await this.running.exitCode : 0;
    if (code !== 0) throw new Error(`The pages could not be compiled: ${this.errorOutput.trim() || code}`);
  }

  /** Copies the compiled styles and images to the site's folder, and returns the function that renders a page. */
  async renderer(site: string): Promise<Render> {
    await this.finish();
    cpSync(join(this.folder, 'client'), site, { recursive: true });
    const entry = (await import(pathToFileURL(join(this.folder, 'server/entry.mjs')).href)) as { render: Render };
    return entry.render;
  }

  private start(): void {
    const child = fork(join(PACKAGE_ROOT, 'lib/site/build/astro/compile-process.js'), [], {
      cwd: this.workspace.folder,
      env: { ...process.env, ...astroEnvironment('production') },
      // This process's own options, such as a debugger's port, are not for the child.
      execArgv: [],
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    child.stderr?.on('data', (text) => (this.errorOutput += text));
    this.running = { process: child, exitCode: once(child, 'close').then(([code]) => code, String) };
    this.workspace.beforeRemoval = () => child.kill('SIGKILL');
  }
}
