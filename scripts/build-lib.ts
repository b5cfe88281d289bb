// Compiles src/ to lib/, a file for a file but for the two bundled entry points. Only changed files are written, each in one step,
// so it is safe to rerun while the library is in use.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';
import { bundleValidate } from './bundle-validate.js';

const [src, lib] = [join(PACKAGE_ROOT, 'src'), join(PACKAGE_ROOT, 'lib')];
const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file));

const transpiled = await build({
  entryPoints: filesIn(src).filter((file) => /(?<!\.test|\.d)\.ts$/.test(file)),
  outbase: src,
  outdir: lib,
  format: 'esm',
  target: 'node20',
  write: false,
});

const command = join(lib, 'cli/validate/command.js');
const index = join(lib, 'index.js');
const outputFiles = [
  ...transpiled.outputFiles.filter(({ path }) => dirname(path) !== dirname(command) && path !== index),
  ...(await bundleValidate()),
  { path: command, text: "export * from '../../validate/command.js';\n" },
  { path: index, text: "export * from './validate/index.js';\n" },
];

for (const { path, text } of outputFiles) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(draft, path);
}

const current = new Set(outputFiles.map(({ path }) => path));
const isStale = (file: string): boolean =>
  file.endsWith('.js') && !current.has(file) && !file.startsWith(join(lib, 'browser'));
for (const file of filesIn(lib).filter(isStale)) rmSync(file, { force: true });
