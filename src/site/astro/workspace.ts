import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { AstroInlineConfig } from 'astro';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface Workspace {
  folder: string;
  astro: typeof import('astro');
  config: AstroInlineConfig;
  remove(): void;
}

/** An empty Astro project in a temp folder, which takes all of Astro's and Vite's working files. */
export async function openWorkspace(mode: 'development' | 'production'): Promise<Workspace> {
  // Astro and Vite go by NODE_ENV, which may be set for something else: a test run, a deployment.
  Object.assign(process.env, { NODE_ENV: mode, ASTRO_TELEMETRY_DISABLED: '1', ASTRO_DISABLE_UPDATE_CHECK: 'true' });
  const astro = await import('astro');

  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'igloo-')));
  const remove = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    process.off('exit', remove);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    remove();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  process.once('exit', remove);

  // Astro looks for itself from the project's root.
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(packageFolder('astro'), join(folder, 'node_modules/astro'), 'junction');

  const config: AstroInlineConfig = {
    root: folder,
    configFile: false,
    logLevel: 'silent',
    image: { service: { entrypoint: 'astro/assets/services/noop' } },
    vite: { logLevel: 'silent', css: { postcss: {} } },
  };
  return { folder, astro, config, remove };
}

export function packageFolder(name: string): string {
  return dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
}
