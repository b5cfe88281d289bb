import { join } from 'node:path';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';
import {
  describeCost,
  figure,
  IGLOO,
  R4_EXAMPLES,
  runProcess,
  typical,
  type ProcessCost,
  type Row,
} from './measure.js';

const RUNS = 9;

export async function startUp(): Promise<Row[]> {
  const patient = join(R4_EXAMPLES, 'Patient-example.json');
  const ours: ProcessCost[] = [];
  const theirs: ProcessCost[] = [];
  for (let run = 0; run < RUNS; run++) {
    ours.push(await runProcess([IGLOO, 'validate', patient]));
    theirs.push(await runProcess([join(PACKAGE_ROOT, 'bench/peers/medplum.mjs'), patient]));
  }
  const [igloo, medplum] = [typical(ours), typical(theirs)];
  return [
    ['igloo validate, one Patient', describeCost(igloo)],
    ['Medplum script, the same Patient', describeCost(medplum)],
    ["Igloo's share of Medplum's time", figure(igloo.seconds / medplum.seconds, 2)],
  ];
}
