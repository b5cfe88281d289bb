// Fictional inputs of any size, with the definitions that they claim, for the benchmarks of slicing and profiles.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Generated {
  definitions: object[];
  instance: object;
}

const BASE = 'https://bench.test/fhir';
const RESULT_KINDS = 10;

const times = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, at) => make(at));
const urlOf = (name: string): string => `${BASE}/StructureDefinition/${name}`;
const entryUrl = (index: number): string => `urn:uuid:00000000-0000-4000-8000-${String(index).padStart(12, '0')}`;
const concept = (index: number): object => ({ coding: [{ system: `${BASE}/CodeSystem/tests`, code: `t${index}` }] });
const claiming = (name: string): object => ({ meta: { profile: [urlOf(name)] } });
const slicedBy = (type: string, path: string): object => ({
  slicing: { discriminator: [{ type, path }], rules: 'open' },
});

function profile(name: string, type: string, elements: [id: string, stated: object][]): object {
  const element = elements.map(([id, stated]) => ({
    id,
    path: id.replace(/:[^.]+/g, ''),
    sliceName: /:([^.]+)$/.exec(id)?.[1],
    ...stated,
  }));
  return {
    resourceType: 'StructureDefinition',
    url: urlOf(name),
    name,
    status: 'draft',
    kind: 'resource',
    abstract: false,
    type,
    baseDefinition: `http://hl7.org/fhir/StructureDefinition/${type}`,
    derivation: 'constraint',
    differential: { element },
  };
}

const resultProfiles = (): object[] =>
  times(RESULT_KINDS, (kind) =>
    profile(`Result${kind}`, 'Observation', [
      ['Observation.code', { patternCodeableConcept: concept(kind) }],
      ['Observation.subject', { min: 1 }],
    ]),
  );

function result(index: number): object {
  return {
    resourceType: 'Observation',
    status: 'final',
    code: concept(index % RESULT_KINDS),
    subject: { reference: entryUrl(1) },
    effectiveDateTime: '2024-03-01',
    valueQuantity: { value: index, system: 'http://unitsofmeasure.org', code: 'mg/dL' },
  };
}

/** Results that each claim one of ten profiles. */
export function profiledResults(count: number): { definitions: object[]; resources: object[] } {
  const resources = times(count, (index) => ({ ...result(index), ...claiming(`Result${index % RESULT_KINDS}`) }));
  return { definitions: resultProfiles(), resources };
}

/** A document of results. Sliced, its entries and its section are sorted by profile, as a patient summary's are. */
export function summary(results: number, isSliced: boolean): Generated {
  const kinds = times(RESULT_KINDS, (kind) => `Result${kind}`);
  const definitions = [
    ...resultProfiles(),
    profile('Summary', 'Composition', [
      ['Composition.section.entry', slicedBy('profile', 'resolve()')],
      ...kinds.map((name): [string, object] => [
        `Composition.section.entry:${name}`,
        { type: [{ code: 'Reference', targetProfile: [urlOf(name)] }] },
      ]),
    ]),
    profile('Document', 'Bundle', [
      ['Bundle.entry', slicedBy('profile', 'resource')],
      ...['Summary', ...kinds].flatMap((name, index): [string, object][] => [
        [`Bundle.entry:${name}`, {}],
        [
          `Bundle.entry:${name}.resource`,
          { type: [{ code: index === 0 ? 'Composition' : 'Observation', profile: [urlOf(name)] }] },
        ],
      ]),
    ]),
  ];
  const composition = {
    resourceType: 'Composition',
    status: 'final',
    type: { text: 'Summary' },
    subject: { reference: entryUrl(1) },
    date: '2024-03-01',
    author: [{ reference: entryUrl(1) }],
    title: 'Summary',
    section: [{ entry: times(results, (index) => ({ reference: entryUrl(index + 2) })) }],
  };
  const resources = [composition, { resourceType: 'Patient', active: true }, ...times(results, result)];
  const instance = {
    resourceType: 'Bundle',
    ...(isSliced && claiming('Document')),
    identifier: { system: 'urn:ietf:rfc:3986', value: entryUrl(0) },
    type: 'document',
    timestamp: '2024-03-01T00:00:00Z',
    entry: resources.map((resource, index) => ({ fullUrl: entryUrl(index), resource })),
  };
  return { definitions, instance };
}

/** As many components as their profile has slices. */
export function panel(slices: number): Generated {
  const elements = times(slices, (index): [string, object][] => [
    [`Observation.component:s${index}`, {}],
    [`Observation.component:s${index}.code`, { patternCodeableConcept: concept(index) }],
  ]);
  const component = times(slices, (index) => ({ code: concept(index), valueBoolean: true }));
  return {
    definitions: [
      profile('Panel', 'Observation', [['Observation.component', slicedBy('pattern', 'code')], ...elements.flat()]),
    ],
    instance: { ...result(0), ...claiming('Panel'), component },
  };
}

/** A response in which every `linkId` is misspelt, so that each gets a suggestion. */
export function misspeltResponse(items: number): Generated {
  const url = `${BASE}/Questionnaire/survey`;
  const questions = times(items, (index) => ({ linkId: `item-${index}`, type: 'boolean' }));
  const answers = times(items, (index) => ({ linkId: `item_${index}`, answer: [{ valueBoolean: true }] }));
  return {
    definitions: [{ resourceType: 'Questionnaire', url, status: 'draft', item: questions }],
    instance: { resourceType: 'QuestionnaireResponse', questionnaire: url, status: 'completed', item: answers },
  };
}

/** Writes the definitions into a new folder, and returns it. */
export function writeDefinitions(folder: string, definitions: readonly object[]): string {
  mkdirSync(folder, { recursive: true });
  definitions.forEach((definition, index) => writeFileSync(join(folder, `${index}.json`), JSON.stringify(definition)));
  return folder;
}
