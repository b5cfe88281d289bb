import { resolve } from 'node:path';
import { prepareForEdits } from '../../guide/fsh/cached-compilation.js';
import { loadProject } from '../../guide/load.js';
import type { Project } from '../../guide/model.js';
import { SOURCE_FOLDER } from './astro/node-modules.js';
import { Session } from './astro/session.js';
import { siteIntegration } from './astro/site-hooks.js';
import { astroEnvironment, packageFolder, quietConfig, Workspace } from './astro/workspace.js';

export interface DevOptions {
  source: string;
  dependencies?: string[];
  /** If it is taken, the next free one is used. */
  port?: number;
  onReload?: (result: Project | Error) => void;
}

export interface DevSite {
  url: string;
  project: Project;
  stop(): Promise<void>;
}

const HOST = '127.0.0.1';

/** Serves a site on the loopback address, and reloads it in the browser when its sources change. */
export async function devSite({ source, dependencies, port = 4321, onReload }: DevOptions): Promise<DevSite> {
  const root = resolve(source);
  const load = (): Promise<Project> => loadProject(root, { dependencies });
  const session = new Session(await load(), { base: '/' });
  Object.assign(process.env, astroEnvironment('development'));
  const { dev } = await import('astro');
  const workspace = new Workspace();
  const config = quietConfig(workspace.folder);
  try {
    const server = await dev({
      ...config,
      server: { host: HOST, port },
      integrations: [siteIntegration(() => ({ session, load, onReload }))],
      vite: {
        ...config.vite,
        optimizeDeps: { noDiscovery: true },
        server: { fs: { allow: [workspace.folder, root, SOURCE_FOLDER, packageFolder('astro')] } },
      },
    });
    // A failure here only costs time: the next compile meets it again, and reports it.
    void prepareForEdits().catch(() => {});
    return {
      url: `http://${HOST}:${server.address.port}/`,
      project: session.project,
      stop: () => server.stop().finally(workspace.remove),
    };
  } catch (error) {
    workspace.remove();
    throw error;
  }
}
