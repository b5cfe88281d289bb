// One measurement of FSH in a process of its own, since users pay for loading SUSHI and for its cold start too.
// Arguments: the guide's folder, and `sushi`, `load` or `reload` with the files to edit. It prints seconds.
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';

const [folder = '', mode, ...edits] = process.argv.slice(2);
const built = (file: string): Promise<unknown> => import(pathToFileURL(join(PACKAGE_ROOT, 'lib', file)).href);
const { loadProject } = (await built('guide/load.js')) as typeof import('../src/guide/load.js');

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The time of a load's FSH phase alone. */
async function load(): Promise<number> {
  const starts: [phase: string, time: number][] = [];
  await loadProject(folder, { onPhase: (phase) => starts.push([phase, performance.now()]) });
  const at = starts.findIndex(([phase]) => phase === 'Compiling FSH');
  return at < 0 ? 0 : ((starts[at + 1]?.[1] ?? NaN) - (starts[at]?.[1] ?? NaN)) / 1000;
}

/** A whole compile by SUSHI as it is. */
async function compile(): Promise<number> {
  const [guide] = (await loadProject(folder)).guides;
  if (!guide) throw new Error(`${folder} has no guide.`);
  const { Definitions } = (await built('fhir/definitions.js')) as typeof import('../src/fhir/definitions.js');
  const { memorySource } = (await built('fhir/source.js')) as typeof import('../src/fhir/source.js');
  const written = guide.artifacts.filter(({ fshName, url }) => url && !fshName).map(({ resource }) => resource);
  const own = memorySource({ name: 'own', origin: 'local' }, written);
  const { release, sources } = guide.definitions;
  const definitions = new Definitions(release, [own, ...sources.slice(1)], guide.definitions);
  const names = readdirSync(join(folder, 'input/fsh'), { recursive: true, encoding: 'utf8' });
  const files = names
    .filter((name) => name.endsWith('.fsh'))
    .map((name) => ({ name, text: readFileSync(join(folder, 'input/fsh', name), 'utf8') }));
  const input = { files, settings: { ...guide.metadata, id: guide.metadata.packageId, options: {} } };
  return timed(async () => {
    const { runSushi } = (await built('guide/fsh/sushi.js')) as typeof import('../src/guide/fsh/sushi.js');
    runSushi(input, definitions);
  });
}

/** An edit is a file and a rule to add to its last item. Each `#` in the rule becomes a new number. */
function edit(index: number): void {
  const [file = '', rule = ''] = edits.slice(index * 2);
  appendFileSync(join(folder, file), `\n${rule.replaceAll('#', String(Date.now()))}\n`);
}

/** As `igloo dev` does it: the whole guide is loaded again in the same process. */
async function reloads(): Promise<number[]> {
  await loadProject(folder);
  const cache = (await built(
    'guide/fsh/cached-compilation.js',
  )) as typeof import('../src/guide/fsh/cached-compilation.js');
  await cache.prepareForEdits();
  const seconds: number[] = [];
  for (const index of [0, 0, 1]) {
    edit(index);
    seconds.push(await timed(() => loadProject(folder)));
  }
  return seconds;
}

if (mode === 'load' && edits.length > 0) edit(0);
console.log(JSON.stringify(mode === 'load' ? [await load()] : mode === 'reload' ? await reloads() : [await compile()]));
