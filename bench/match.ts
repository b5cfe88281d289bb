// What matching and the report cost beside plain validation, and how the cost grows with the data.
import { appendFileSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { objectOf, textsOf } from '../src/fhir/loose-json.js';
import type { JsonObject } from '../src/fhir/types.js';
import { figure, IGLOO, library, runProcess, type Bench, type ProcessCost, type Row } from './measure.js';

const [SMALL, LARGE] = [10_000, 100_000];

/** The same resources, from a guide's examples: once claiming their profiles, and once left to matching. */
export async function matching({ scratch, guide }: Bench): Promise<Row[]> {
  if (!guide) return [['Skipped', 'it needs a guide with resources/ and examples/; see --guide']];
  const { createValidator, loadDefinitions } = await library();
  const validator = createValidator(await loadDefinitions({ sources: [join(guide, 'resources')] }));
  const examples = readdirSync(join(guide, 'examples'))
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(readFileSync(join(guide, 'examples', name), 'utf8')) as JsonObject)
    .filter(({ meta }) => textsOf(objectOf(meta).profile).length > 0);
  const [claiming, bare]: [JsonObject[], JsonObject[]] = [[], []];
  for (const example of examples) {
    const { meta, ...rest } = example;
    const { issue } = await validator.validate(copyOf([example], 0));
    if (issue.some(({ severity }) => severity === 'error' || severity === 'fatal')) continue;
    claiming.push(example);
    bare.push(rest);
  }

  const validate = async (resources: JsonObject[], count: number, options: string[]): Promise<ProcessCost> => {
    const file = join(scratch, 'export.ndjson');
    for (let copy = 0; copy * resources.length < count; copy++)
      appendFileSync(file, copyOf(resources.slice(0, count - copy * resources.length), copy));
    const cost = await runProcess([IGLOO, 'validate', file, '--ig', join(guide, 'resources'), ...options]);
    rmSync(file);
    return cost;
  };
  const reporting = ['--match', '--format', 'summary'];
  const plain = await validate(claiming, LARGE, ['--level', 'error']);
  const [small, large] = [await validate(bare, SMALL, reporting), await validate(bare, LARGE, reporting)];
  return [
    [`${figure(LARGE)} resources that claim their profiles`, describe(plain)],
    [`${figure(LARGE)} matched, with the summary`, describe(large)],
    [`${figure(SMALL)} matched, with the summary`, describe(small)],
    ['Matching and reporting, beside plain validation', ratio(large, plain)],
    ['Ten times the data', ratio(large, small)],
  ];
}

/** Each copy has its own ids, and refers to them, so that the index of ids grows as it does with real data. */
function copyOf(resources: JsonObject[], copy: number): string {
  const renumber = (key: string, value: unknown): unknown =>
    key === 'reference' && typeof value === 'string' && /^\w+\/[\w.-]+$/.test(value) ? numbered(value) : value;
  const numbered = (name: string): string => name.replace(/[^/]+$/, (id) => `${id.slice(0, 58)}-${copy}`);
  return resources.map((each) => `${JSON.stringify({ ...each, id: numbered(String(each.id)) }, renumber)}\n`).join('');
}

function describe({ seconds, cpuSeconds, megabytes }: ProcessCost): string {
  return `${figure(seconds, 1)} s, ${figure(cpuSeconds, 1)} s of CPU, ${figure(megabytes)} MB`;
}

function ratio(cost: ProcessCost, base: ProcessCost): string {
  return `${figure(cost.seconds / base.seconds, 2)}× the time, ${figure(cost.cpuSeconds / base.cpuSeconds, 2)}× the CPU`;
}
