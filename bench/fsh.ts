import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';
import { figure, type Bench, type Row } from './measure.js';

/** What an author waits for in a guide that is written in FSH, each beside SUSHI's own compile of all of it. */
export async function fsh({ fshGuide, scratch }: Bench): Promise<Row[]> {
  if (!fshGuide) return [['Skipped', 'name a SUSHI project with --fsh-guide']];
  const folder = join(scratch, 'fsh-guide');
  cpSync(fshGuide, folder, { recursive: true, filter: (path) => basename(path) !== '.git' });
  const env = { ...process.env, IGLOO_REGISTRY: 'off', IGLOO_CACHE: join(scratch, 'fsh-cache') };
  const run = (...args: string[]): number[] => {
    const script = ['--import', 'tsx', join(PACKAGE_ROOT, 'bench/fsh-process.ts'), folder, ...args];
    return JSON.parse(execFileSync(process.execPath, script, { env, encoding: 'utf8' })) as number[];
  };
  const [profileFile, exampleFile] = filesToEdit(folder);
  const profileEdit = [profileFile, '* ^purpose = "Edit #"'];
  const exampleEdit = [exampleFile, '* meta.versionId = "#"'];
  const [byItem = NaN] = run('load');
  const [whole = NaN] = run('sushi');
  const beside = ([seconds = NaN]: number[]): string => `${figure(seconds, 1)} s, ${figure(seconds / whole, 2)}×`;
  const builds = [run('load', ...profileEdit), run('load', ...exampleEdit)];
  const [first = NaN, profile = NaN, example = NaN] = run('reload', ...profileEdit, ...exampleEdit);
  return [
    [`SUSHI on all of ${basename(fshGuide)}`, `${figure(whole, 1)} s`],
    ['Igloo, with nothing cached', beside([byItem])],
    [`A build's compile after an edit to ${basename(profileFile)}`, beside(builds[0] ?? [])],
    [`A build's compile after an edit to ${basename(exampleFile)}`, beside(builds[1] ?? [])],
    ['igloo dev, reloading the guide after the first edit', beside([first])],
    ['igloo dev, after a later edit to the profile', beside([profile])],
    ['igloo dev, after an edit to the example', beside([example])],
  ];
}

/** A file that ends with a profile from which nothing derives, and one that ends with an example: those of median size. */
function filesToEdit(folder: string): [profile: string, example: string] {
  const files = readdirSync(join(folder, 'input/fsh'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.fsh'))
    .map((name) => ({ name: join('input/fsh', name), text: readFileSync(join(folder, 'input/fsh', name), 'utf8') }))
    .sort((a, b) => a.text.length - b.text.length);
  const lastItem = (text: string): string[] =>
    [
      ...text.matchAll(
        /^(Profile|Instance|Extension|Logical|ValueSet|CodeSystem|Invariant|Mapping|RuleSet|Alias): *(\S+)/gm,
      ),
    ].at(-1) ?? [];
  const isParent = (name = ''): boolean => files.some(({ text }) => new RegExp(`^Parent: *${name}\\s`, 'm').test(text));
  const middle = (some: typeof files): string => some[Math.floor(some.length / 2)]?.name ?? '';
  return [
    middle(files.filter(({ text }) => lastItem(text)[1] === 'Profile' && !isParent(lastItem(text)[2]))),
    middle(
      files.filter(
        ({ text }) =>
          lastItem(text)[1] === 'Instance' &&
          !/#(definition|inline)\b[^]*$/.test(text.slice(text.lastIndexOf('Instance:'))),
      ),
    ),
  ];
}
