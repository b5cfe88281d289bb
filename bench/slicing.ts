import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { misspeltResponse, panel, summary, writeDefinitions, type Generated } from './generated.js';
import {
  describeCost,
  figure,
  IGLOO,
  ONE_PASS,
  runProcess,
  typical,
  type Bench,
  type ProcessCost,
  type Row,
} from './measure.js';

const RESULTS = 20_000;
const RUNS = 3;
const [FEW, MANY] = [800, 8000];

/** Whole processes, by turns, on one document with and without a profile that slices its entries. */
export async function slicedDocument({ scratch }: Bench): Promise<Row[]> {
  const cases = [false, true].map((isSliced) => {
    const { definitions, instance } = summary(RESULTS, isSliced);
    const file = join(scratch, `document-${isSliced}.json`);
    writeFileSync(file, JSON.stringify(instance));
    const args = [IGLOO, 'validate', file, '--ig', writeDefinitions(join(scratch, 'summary'), definitions)];
    return { args, costs: [] as ProcessCost[] };
  });
  for (let run = 0; run < RUNS; run++) for (const { args, costs } of cases) costs.push(await runProcess(args));
  const [plain, sliced] = cases.map(({ costs }) => typical(costs)) as [ProcessCost, ProcessCost];
  const [time, memory] = [sliced.seconds / plain.seconds, sliced.megabytes / plain.megabytes];
  return [
    [`A document of ${figure(RESULTS)} results`, describeCost(plain)],
    ['The same, sliced by profile', describeCost(sliced)],
    ['Sliced over plain', `${figure(time, 2)}× the time, ${figure(memory, 2)}× the memory`],
  ];
}

/** Whole processes, so each time includes loading the definitions and making their snapshots, which also grow. */
export async function slicingGrowth({ scratch }: Bench): Promise<Row[]> {
  const secondsFor = async ({ definitions, instance }: Generated): Promise<number> => {
    const file = join(scratch, 'growth.bin');
    writeFileSync(file, `${JSON.stringify(instance)}\0`);
    const args = [ONE_PASS, 'igloo', file, writeDefinitions(join(scratch, 'growth'), definitions)];
    const costs: ProcessCost[] = [];
    for (let run = 0; run < RUNS; run++) costs.push(await runProcess(args));
    return typical(costs).seconds;
  };
  const rows: Row[] = [];
  for (const [what, generate] of Object.entries({ 'slices and items': panel, 'misspelt answers': misspeltResponse })) {
    const [few, many] = [await secondsFor(generate(FEW)), await secondsFor(generate(MANY))];
    const growth = `${figure(few, 2)} s and ${figure(many, 2)} s: ${figure(many / few, 1)}×`;
    rows.push([`${figure(FEW)} and ${figure(MANY)} ${what}`, growth]);
  }
  return rows;
}
