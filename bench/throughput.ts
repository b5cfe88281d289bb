import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fhirJs from 'fhir-js';
import { figure, library, median, R4_EXAMPLES, type Row } from './measure.js';

const CONFORMANCE =
  /^(StructureDefinition|ValueSet|CodeSystem|ConceptMap|SearchParameter|OperationDefinition|CapabilityStatement|CompartmentDefinition|ImplementationGuide)-/;
const [WARM_UP_ROUNDS, ROUNDS] = [15, 31];

export function smallExamples(): Buffer[] {
  return readdirSync(R4_EXAMPLES)
    .filter((name) => /^[A-Z].*\.json$/.test(name) && !CONFORMANCE.test(name))
    .map((name) => join(R4_EXAMPLES, name))
    .filter((file) => statSync(file).size < 200_000)
    .map((file) => readFileSync(file));
}

/** The contenders take turns in each round, so that a change in the machine's load meets them all. */
export async function throughput(): Promise<Row[]> {
  const examples = smallExamples();
  const { createValidator, loadDefinitions } = await library();
  const { validateWithMedplum } = await import('./peers/medplum.mjs');
  const igloo = createValidator(await loadDefinitions({ fhirVersion: '4.0.1' }));
  const fhir = new fhirJs.Fhir();
  const contenders = Object.entries<(bytes: Buffer) => unknown>({
    Igloo: (bytes) => igloo.validate(bytes),
    'FHIR.js': (bytes) => fhir.validate(JSON.parse(bytes.toString())),
    Medplum: validateWithMedplum,
    'JSON.parse': (bytes) => JSON.parse(bytes.toString()),
  }).map(([name, validate]) => ({ name, validate, rates: [] as number[] }));

  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const { validate, rates } of contenders) {
      const startedAt = performance.now();
      for (const bytes of examples) await validate(bytes);
      if (round >= 0) rates.push((1000 * examples.length) / (performance.now() - startedAt));
    }
  }
  const [ours = NaN, ...peers] = contenders.slice(0, -1).map(({ rates }) => median(rates));
  return [
    ...contenders.map(({ name, rates }): Row => [
      `${name}, ${examples.length} examples`,
      `${figure(median(rates))} a second`,
    ]),
    ['Igloo over the faster peer', `${figure(ours / Math.max(...peers), 2)}×`],
  ];
}
