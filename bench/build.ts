import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isResource } from '../src/fhir/types.js';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';
import { describeCost, figure, IGLOO, runProcess, typical, type Bench, type ProcessCost, type Row } from './measure.js';

const [RUNS, COPIES] = [5, 10];
const NO_GUIDE: Row[] = [['Skipped', 'name a folder of JSON resources with --guide']];

/** The floor includes Astro's compiler, which Igloo runs only for MDX pages. So the guide is also built with one such page. */
export async function build({ guide, scratch }: Bench): Promise<Row[]> {
  if (!guide) return NO_GUIDE;
  const mdxGuide = withMdxPage(guide, join(scratch, 'mdx-guide'));
  const costs: Record<'plain' | 'unflagged' | 'mdx' | 'floor', ProcessCost[]> = {
    plain: [],
    unflagged: [],
    mdx: [],
    floor: [],
  };
  let site = { pages: 0, bytes: 0 };
  for (let run = 0; run < RUNS; run++) {
    const built = await buildGuide(guide, scratch);
    site = built;
    costs.plain.push(built.cost);
    costs.unflagged.push(await buildWithoutFlags(guide, scratch));
    costs.mdx.push((await buildGuide(mdxGuide, scratch)).cost);
    costs.floor.push(await buildEmptyPages(site.pages, scratch));
  }
  const [plain, mdx, floor] = [typical(costs.plain), typical(costs.mdx), typical(costs.floor)];
  return [
    [`igloo build ${basename(guide)}, ${figure(site.pages)} pages, precompiled`, describeCost(plain)],
    ["The same without the command's V8 flags", describeCost(typical(costs.unflagged))],
    ['The same with an MDX page, so that Astro compiles', describeCost(mdx)],
    ['Astro, compiling and rendering as many empty pages', describeCost(floor)],
    ['Igloo over that floor, when both compile', `${figure(mdx.seconds / floor.seconds, 2)}×`],
    ['Igloo over that floor, precompiled', `${figure(plain.seconds / floor.seconds, 2)}×`],
    ['The size of the site', `${figure(site.bytes / 1e6)} MB`],
  ];
}

function withMdxPage(guide: string, into: string): string {
  cpSync(guide, join(into, 'profiles/guide'), { recursive: true });
  mkdirSync(join(into, 'content'));
  writeFileSync(join(into, 'content/index.mdx'), '<Callout>A page for the compiler.</Callout>\n');
  return into;
}

export async function buildScaling({ guide, scratch }: Bench): Promise<Row[]> {
  if (!guide) return NO_GUIDE;
  const small = await buildGuide(guide, scratch);
  const large = await buildGuide(multiply(guide, join(scratch, 'large-guide')), scratch);
  return [
    [`${basename(guide)}, ${figure(small.pages)} pages`, describeCost(small.cost)],
    [`${COPIES} copies in one guide, ${figure(large.pages)} pages`, describeCost(large.cost)],
    ['Growth in time', `${figure(large.cost.seconds / small.cost.seconds, 1)}×`],
  ];
}

async function buildGuide(
  guide: string,
  scratch: string,
): Promise<{ cost: ProcessCost; pages: number; bytes: number }> {
  const out = join(scratch, 'site');
  const cost = await runProcess([IGLOO, 'build', guide, '--out', out]);
  const pages = filesIn(out, '.html').length;
  const files = filesIn(out, '').map((file) => statSync(join(out, file)));
  const bytes = files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
  rmSync(out, { recursive: true });
  return { cost, pages, bytes };
}

/** Calls what the command calls, and so leaves out only the flags that the command sets. */
async function buildWithoutFlags(source: string, scratch: string): Promise<ProcessCost> {
  const [script, out] = [join(scratch, 'build.mjs'), join(scratch, 'site')];
  const module = JSON.stringify(pathToFileURL(join(PACKAGE_ROOT, 'lib/site/build/build.js')).href);
  writeFileSync(script, `await (await import(${module})).buildSite(${JSON.stringify({ source, out })});`);
  const cost = await runProcess([script]);
  rmSync(out, { recursive: true });
  return cost;
}

async function buildEmptyPages(count: number, scratch: string): Promise<ProcessCost> {
  const root = mkdtempSync(join(scratch, 'empty-'));
  mkdirSync(join(root, 'src/pages'), { recursive: true });
  symlinkSync(join(PACKAGE_ROOT, 'node_modules'), join(root, 'node_modules'), 'junction');
  writeFileSync(join(root, 'astro.config.mjs'), "export default { build: { format: 'file' }, cacheDir: './cache' };");
  writeFileSync(
    join(root, 'src/pages/[page].astro'),
    `---\nexport const getStaticPaths = () => Array.from({ length: ${count} }, (_, page) => ({ params: { page } }));\n---\n<html><body></body></html>`,
  );
  return runProcess([join(PACKAGE_ROOT, 'node_modules/astro/astro.js'), 'build', '--silent'], root);
}

/** Each copy has ids of its own, in its canonical URLs and references too, so no work can be shared between them. */
function multiply(guide: string, into: string): string {
  const files = filesIn(guide, '.json').map((file) => ({ file, text: readFileSync(join(guide, file), 'utf8') }));
  const resources = files.map(({ text }): unknown => JSON.parse(text)).filter(isResource);
  const known = new Set(resources.map(({ resourceType, id }) => `${resourceType}/${id}`));
  for (let copy = 0; copy < COPIES; copy++) {
    const renamed = (id: string): string => `${copy}${id}`.slice(0, 64);
    for (const { file, text } of files) {
      const linked = text.replace(/\b([A-Z]\w+)\/([\w.-]+)/g, (link, type, id) =>
        known.has(link) ? `${type}/${renamed(id)}` : link,
      );
      const resource: unknown = JSON.parse(linked);
      if (!isResource(resource)) continue;
      const target = join(into, dirname(file), `${copy}-${basename(file)}`);
      mkdirSync(dirname(target), { recursive: true });
      writeFileSync(target, JSON.stringify({ ...resource, id: renamed(resource.id ?? '') }, undefined, 2));
    }
  }
  return into;
}

function filesIn(folder: string, ending: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith(ending));
}
