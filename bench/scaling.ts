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

export async function bundleScaling(): Promise<Row[]> {
  const { createValidator, loadDefinitions } = await library();
  const validator = createValidator(await loadDefinitions({ fhirVersion: '4.0.1' }));
  const time = async (entries: number): Promise<number> => {
    const bytes = Buffer.from(JSON.stringify(crossReferringBundle(entries)));
    const times: number[] = [];
    for (let run = 0; run < 11; run++) {
      const startedAt = performance.now();
      const { issue } = await validator.validate(bytes);
      times.push(performance.now() - startedAt);
      const error = issue.find(({ severity }) => severity === 'error' || severity === 'fatal');
      if (error) throw new Error(`The benchmark's Bundle is invalid: ${error.details?.text}`);
    }
    return median(times);
  };
  // The large one goes first, so that the small one does not pay for warming up.
  const [large, small] = [await time(10_000), await time(1000)];
  return [
    ['1,000 entries', `${figure(small)} ms`],
    ['10,000 entries', `${figure(large)} ms`],
    ['Growth in time', `${figure(large / small, 1)}×`],
  ];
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
