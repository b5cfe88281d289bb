import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { AstroInlineConfig } from 'astro';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** An empty Astro project in a temp folder, which takes all of Astro's and Vite's working files. */
export class Workspace {
  readonly folder: string;
  /** Called before the folder is removed, to stop a process that may still be writing to it. */
  beforeRemoval?: () => void;

  constructor() {
    for (const signal of SIGNALS) process.once(signal, this.interrupt);
    // The folder is made after the handlers are set, so that no signal can leave it behind.
    this.folder = realpathSync(mkdtempSync(join(tmpdir(), 'igloo-')));
    process.once('exit', this.remove);
    // Astro looks for itself from the project's root.
    mkdirSync(join(this.folder, 'node_modules'));
    symlinkSync(packageFolder('astro'), join(this.folder, 'node_modules/astro'), 'junction');
  }

  readonly remove = (): void => {
    for (const signal of SIGNALS) process.off(signal, this.interrupt);
    process.off('exit', this.remove);
    this.beforeRemoval?.();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  };

  private readonly interrupt = (signal: NodeJS.Signals): void => {
    this.remove();
    process.kill(process.pid, signal);
  };
}

export function quietConfig(root: string): AstroInlineConfig {
  return {
    root,
    configFile: false,
    logLevel: 'silent',
    image: { service: { entrypoint: 'astro/assets/services/noop' } },
    vite: { logLevel: 'silent', css: { postcss: {} } },
  };
}

/** Astro and Vite go by NODE_ENV, which may be set for something else: a test run, a deployment. */
export function astroEnvironment(mode: 'development' | 'production'): NodeJS.ProcessEnv {
  return { NODE_ENV: mode, ASTRO_TELEMETRY_DISABLED: '1', ASTRO_DISABLE_UPDATE_CHECK: 'true' };
}

export function packageFolder(name: string): string {
  return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
}
