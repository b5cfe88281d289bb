import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  describeCost,
  figure,
  IGLOO,
  library,
  median,
  runProcess,
  type Bench,
  type ProcessCost,
  type Row,
} from './measure.js';
import { smallExamples } from './throughput.js';

/** `JSON.parse` shows how much of the growth is the garbage collector's, once a document outlives its young generation. */
export async function bundleScaling(): Promise<Row[]> {
  const { createValidator, loadDefinitions } = await library();
  const validator = createValidator(await loadDefinitions({ fhirVersion: '4.0.1' }));
  const validate = async (bytes: Buffer): Promise<void> => {
    const { issue } = await validator.validate(bytes);
    const error = issue.find(({ severity }) => severity === 'error' || severity === 'fatal');
    if (error) throw new Error(`The benchmark's Bundle is invalid: ${error.details?.text}`);
  };
  const rows: Row[] = [];
  for (const entries of [1000, 10_000, 100_000]) {
    const bytes = Buffer.from(JSON.stringify(crossReferringBundle(entries)));
    // Warming up on a larger Bundle would leave V8 expecting long-lived objects, and slow the smallest.
    if (rows.length === 0) for (let run = 0; run < 50; run++) await validate(bytes);
    const ours = await medianTime(() => validate(bytes));
    const parsing = await medianTime(() => JSON.parse(bytes.toString()));
    rows.push([`${figure(entries)} entries`, `${figure(ours)} ms; JSON.parse ${figure(parsing, 1)} ms`]);
  }
  return rows;
}

async function medianTime(work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 11; run++) {
    const startedAt = performance.now();
    await work();
    times.push(performance.now() - startedAt);
  }
  return median(times);
}

export async function ndjsonScaling({ scratch }: Bench): Promise<Row[]> {
  const block = await validLines();
  const file = join(scratch, 'export.ndjson');
  const validate = async (bytes: number): Promise<ProcessCost> => {
    for (let written = 0; written < bytes; written += block.length) appendFileSync(file, block);
    const cost = await runProcess([IGLOO, 'validate', file]);
    rmSync(file);
    return cost;
  };
  const [small, large] = [await validate(1e8), await validate(1e9)];
  return [
    ['100 MB', describeCost(small)],
    ['1 GB', describeCost(large)],
    ['Growth in time', `${figure(large.seconds / small.seconds, 1)}×`],
    ['Cores busy, on 1 GB', figure(large.cpuSeconds / large.seconds, 2)],
  ];
}

async function validLines(): Promise<Buffer> {
  const { createValidator, loadDefinitions } = await library();
  const validator = createValidator(await loadDefinitions({ fhirVersion: '4.0.1' }));
  let lines = '';
  for (const bytes of smallExamples()) {
    const line = JSON.stringify(JSON.parse(bytes.toString()));
    const { issue } = await validator.validate(line);
    if (!issue.some(({ severity }) => severity === 'error' || severity === 'fatal')) lines += `${line}\n`;
  }
  return Buffer.from(lines);
}

/** Patients and Observations by turns; each Observation refers to its Patient and to the Observation before it. */
function crossReferringBundle(entries: number): object {
  const url = (index: number): string => `urn:uuid:00000000-0000-4000-8000-${String(index).padStart(12, '0')}`;
  const text = { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml">Test</div>' };
  const resource = (index: number): object =>
    index % 2 === 0
      ? { resourceType: 'Patient', text, link: [{ type: 'seealso', other: { reference: url((index + 2) % entries) } }] }
      : {
          resourceType: 'Observation',
          text,
          status: 'final',
          code: { text: 'Test' },
          subject: { reference: url(index - 1) },
          derivedFrom: [{ reference: url((index + entries - 2) % entries) }],
        };
  const entry = Array.from({ length: entries }, (_, index) => ({ fullUrl: url(index), resource: resource(index) }));
  return { resourceType: 'Bundle', type: 'collection', entry };
}
