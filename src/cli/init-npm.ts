// The files of npm and git that a guide needs. A folder may have them already, so each function takes the present text,
// if there is any, and adds only what is missing.
import { UsageError } from './exit.js';
import { PACKAGE_NAME, specIn, type Manifest } from './own-install.js';

const SCRIPTS = { dev: 'igloo dev', build: 'igloo build --strict' };

const isMapping = (value: unknown): boolean => typeof value === 'object' && value !== null && !Array.isArray(value);

export function readManifest(text: string, file: string): Manifest {
  try {
    const manifest = JSON.parse(text.replace(/^\uFEFF/, '')) as Manifest;
    if (isMapping(manifest) && [manifest.scripts ?? {}, manifest.devDependencies ?? {}].every(isMapping))
      return manifest;
    throw new Error('it, and its `scripts` and `devDependencies`, must be objects');
  } catch (error) {
    throw new UsageError(`${file} cannot be read, so nothing was written: ${(error as Error).message}`);
  }
}

/** A script whose name is taken by another tool's is added as `igloo:<name>`. The file keeps its indentation. */
export function withIgloo(text: string, manifest: Manifest, spec: string): string {
  const scripts = { ...manifest.scripts };
  for (const [name, command] of Object.entries(SCRIPTS)) {
    const isThere = Object.values(scripts).some((script) => String(script).includes(`igloo ${name}`));
    if (!isThere) scripts[name in scripts ? `igloo:${name}` : name] ??= command;
  }
  const dependency = !specIn(manifest) && { devDependencies: { ...manifest.devDependencies, [PACKAGE_NAME]: spec } };
  const completed = { ...manifest, scripts, ...dependency };
  if (JSON.stringify(completed) === JSON.stringify(manifest)) return text;
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? 2;
  return `${JSON.stringify(completed, undefined, indent)}\n`.replaceAll('\n', lineEndOf(text));
}

/** npm 12 installs nothing from git or from a URL unless the project allows it. `root` allows only direct dependencies. */
export function withAllowedSource(npmrc: string, spec: string): string {
  const isGit = /^(git[+:@]|(github|gitlab|bitbucket):|\w[\w.-]*\/[\w.-]+(#|$))|\.git(#|$)/.test(spec);
  const setting = isGit ? 'allow-git' : /^https?:/.test(spec) && 'allow-remote';
  return !setting || new RegExp(`^\\s*${setting}\\s*=`, 'm').test(npmrc) ? npmrc : withLine(npmrc, `${setting}=root`);
}

export function withIgnoredFolders(gitignore: string): string {
  const isIgnored = (name: string): boolean => new RegExp(`^(\\*\\*)?/?${name}/?\\s*$`, 'm').test(gitignore);
  return ['node_modules', 'dist'].reduce(
    (text, name) => (isIgnored(name) ? text : withLine(text, `${name}/`)),
    gitignore,
  );
}

function withLine(text: string, line: string): string {
  const end = lineEndOf(text);
  return (text === '' || text.endsWith('\n') ? text : text + end) + line + end;
}

function lineEndOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}
