import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fhirJs from 'fhir-js';
import { PACKAGE_ROOT } from '../src/packages/bundled.js';
import { profiledResults, writeDefinitions } from './generated.js';
import {
  describeCost,
  figure,
  library,
  median,
  ONE_PASS,
  R4_EXAMPLES,
  runProcess,
  typical,
  type Bench,
  type ProcessCost,
  type Row,
} from './measure.js';

/** Resources as bytes, and the definitions that Igloo is to load for them. FHIR.js checks no profiles. */
interface Workload {
  texts: Buffer[];
  sources: string[];
}

type Contenders = Record<string, (bytes: Buffer) => unknown>;

const CONFORMANCE =
  /^(StructureDefinition|ValueSet|CodeSystem|ConceptMap|SearchParameter|OperationDefinition|CapabilityStatement|CompartmentDefinition|ImplementationGuide)-/;
const BULK_EXPORT = join(PACKAGE_ROOT, '../shared/bulk-export');

export function smallExamples(): Buffer[] {
  return readdirSync(R4_EXAMPLES)
    .filter((name) => /^[A-Z].*\.json$/.test(name) && !CONFORMANCE.test(name))
    .map((name) => join(R4_EXAMPLES, name))
    .filter((file) => statSync(file).size < 200_000)
    .map((file) => readFileSync(file));
}

export async function firstRun({ scratch }: Bench): Promise<Row[]> {
  return firstPass({ texts: smallExamples(), sources: [] }, scratch, 7);
}

export async function throughput(): Promise<Row[]> {
  const { validateWithMedplum } = await import('./peers/medplum.mjs');
  const others = { Medplum: validateWithMedplum, 'JSON.parse': (bytes: Buffer) => JSON.parse(bytes.toString()) };
  return warmPasses({ texts: smallExamples(), sources: [] }, { warmUp: 15, timed: 31 }, others);
}

/** A bulk export against the guide's profiles, which its resources claim; without the two, generated results. */
export async function bulkExport({ scratch, guide }: Bench): Promise<Row[]> {
  const isReal = guide !== undefined && existsSync(BULK_EXPORT);
  const workload = isReal ? { texts: exportedLines(), sources: [guide] } : generatedWorkload(scratch);
  return [
    ['Input', `${figure(workload.texts.length)} ${isReal ? 'exported' : 'generated'} resources, with profiles`],
    ...(await firstPass(workload, scratch, 3)),
    ...(await warmPasses(workload, { warmUp: 2, timed: 5 })),
  ];
}

function exportedLines(): Buffer[] {
  return readdirSync(BULK_EXPORT)
    .filter((name) => name.endsWith('.ndjson.gz'))
    .flatMap((name) =>
      gunzipSync(readFileSync(join(BULK_EXPORT, name)))
        .toString()
        .split('\n'),
    )
    .flatMap((line) => (line ? [Buffer.from(line)] : []));
}

function generatedWorkload(scratch: string): Workload {
  const { definitions, resources } = profiledResults(7000);
  const texts = resources.map((resource) => Buffer.from(JSON.stringify(resource)));
  return { texts, sources: [writeDefinitions(join(scratch, 'results'), definitions)] };
}

/** Whole processes, by turns: from their start, through loading and one pass over the resources, to their exit. */
async function firstPass({ texts, sources }: Workload, scratch: string, runs: number): Promise<Row[]> {
  const file = join(scratch, 'texts.bin');
  writeFileSync(file, Buffer.concat(texts.flatMap((text) => [text, Buffer.alloc(1)])));
  const ours: ProcessCost[] = [];
  const theirs: ProcessCost[] = [];
  for (let run = 0; run < runs; run++) {
    ours.push(await runProcess([ONE_PASS, 'igloo', file, ...sources]));
    theirs.push(await runProcess([ONE_PASS, 'fhir-js', file]));
  }
  const [igloo, peer] = [typical(ours), typical(theirs)];
  return [
    [`Igloo, first pass over ${figure(texts.length)} resources`, describeCost(igloo)],
    ['FHIR.js, first pass', describeCost(peer)],
    ["Igloo's time over FHIR.js's, first pass", `${figure(igloo.seconds / peer.seconds, 2)}×`],
  ];
}

/** The contenders take turns in each round, so that a change in the machine's load meets them all. */
async function warmPasses(
  { texts, sources }: Workload,
  rounds: { warmUp: number; timed: number },
  others: Contenders = {},
): Promise<Row[]> {
  const { createValidator, loadDefinitions } = await library();
  const igloo = createValidator(await loadDefinitions({ fhirVersion: '4.0.1', sources }));
  const fhir = new fhirJs.Fhir();
  const contenders = Object.entries<Contenders[string]>({
    Igloo: (bytes) => igloo.validate(bytes),
    'FHIR.js': (bytes) => fhir.validate(JSON.parse(bytes.toString())),
    ...others,
  }).map(([name, validate]) => ({ name, validate, rates: [] as number[] }));

  for (let round = -rounds.warmUp; round < rounds.timed; round++) {
    for (const { validate, rates } of contenders) {
      const startedAt = performance.now();
      for (const bytes of texts) await validate(bytes);
      if (round >= 0) rates.push((1000 * texts.length) / (performance.now() - startedAt));
    }
  }
  const [ours = NaN, peer = NaN] = contenders.map(({ rates }) => median(rates));
  return [
    ...contenders.map(({ name, rates }): Row => [`${name}, warm`, `${figure(median(rates))} resources a second`]),
    ["Igloo's rate over FHIR.js's, warm", `${figure(ours / peer, 2)}×`],
  ];
}
