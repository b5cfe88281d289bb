import { join } from 'node:path';
import { releaseSite } from '../site/build/release/release.js';
import { runBuild, type BuildOptions } from './build.js';
import { printable } from './terminal.js';

export interface ReleaseOptions extends Omit<BuildOptions, 'out'> {
  site: string;
  preview?: boolean;
}

export function release(source: string, { ig, ...options }: ReleaseOptions): Promise<number> {
  return runBuild(options, async (onPhase) => {
    const { name, latest, notes, ...built } = await releaseSite({ ...options, source, dependencies: ig, onPhase });
    if (name === undefined) return { ...built, notes: ['Nothing was released.'] };
    const root = `The root of ${options.site} shows ${latest ? `version ${latest}` : 'the preview, until there is a release'}.`;
    return { ...built, written: join(options.site, name), notes: [...notes, root].map(printable) };
  });
}
