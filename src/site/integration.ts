import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AstroIntegration } from 'astro';
import { loadProject } from '../guide/load.js';
import type { Project } from '../guide/model.js';
import { Session } from './build/astro/session.js';
import { siteIntegration } from './build/astro/site-hooks.js';

export interface IglooOptions {
  /** The folder or package (.tgz) to build from, relative to the Astro project's root, which is the default. */
  source?: string;
  /** Folders and packages that supply the guides' dependencies, as `--ig` does. */
  dependencies?: string[];
}

/** Adds the pages, downloads, playground and search of FHIR implementation guides to an Astro site. */
export function igloo({ source = '.', dependencies }: IglooOptions = {}): AstroIntegration {
  return siteIntegration(async ({ root, base }) => {
    const load = (): Promise<Project> => loadProject(resolve(fileURLToPath(root), source), { dependencies });
    return { session: new Session(await load(), { base }), load };
  });
}

export default igloo;
