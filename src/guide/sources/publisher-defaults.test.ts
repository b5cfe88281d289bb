import { beforeEach, expect, it } from 'vitest';
import {
  CLINIC,
  guideFrom,
  implementationGuide,
  patient,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
} from '../../../tests/support/guide-sources.js';

beforeEach(() => void useEmptyCaches());

const CONFIG = { 'sushi-config.yaml': SUSHI_CONFIG };
const base64 = (text: string) => Buffer.from(text).toString('base64');

it("fills in a definition's id, URL and status, and still places its faults", async () => {
  const guide = await guideFrom({
    ...CONFIG,
    'input/resources/a.json': profile('a', undefined, { url: undefined, status: undefined }),
    'input/resources/b.xml': `<ValueSet xmlns="http://hl7.org/fhir">
      <url value="${CLINIC}/ValueSet/wards"/>
      <experimental value="perhaps"/>
    </ValueSet>`,
  });
  expect(guide.artifacts.map(({ resource }) => resource)).toMatchObject([
    { url: `${CLINIC}/StructureDefinition/a`, status: 'draft' },
    { id: 'wards', status: 'draft' },
  ]);
  expect(problems(guide)).toEqual([expect.stringMatching(/ input\/resources\/b.xml:3$/)]);
});

it("drops a narrative that is left to be generated, but only in the Publisher's layout", async () => {
  const example = { 'input/examples/p.json': patient('p', undefined, { text: { status: 'generated' } }) };
  const guide = await guideFrom({ ...CONFIG, ...example });
  expect(guide.artifacts[0]?.resource).not.toHaveProperty('text');
  expect(problems(guide)).toEqual([]);
  expect(problems(await guideFrom({ 'p.json': example['input/examples/p.json'] }))).toEqual([
    'cardinality-min p.json:4',
  ]);
});

it("completes search parameters that are in the specification's shorthand", async () => {
  const parameter = (code: string, fields: object) => ({
    resource: { resourceType: 'SearchParameter', description: 'Finds patients', code, ...fields },
  });
  const component = [1, 2].map(() => ({ definition: 'is-active', expression: 'active' }));
  const entry = [
    parameter('is-active', { type: 'token', expression: 'Patient.active' }),
    parameter('both', { type: 'composite', expression: 'Patient', component }),
  ];
  const guide = await guideFrom({
    ...CONFIG,
    'input/resources/search.json': { resourceType: 'Bundle', id: 'Patient-search-params', entry },
  });
  expect(guide.artifacts[0]?.resource).toMatchObject({
    type: 'collection',
    entry: [{ resource: { name: 'PatientIsActive', base: ['Patient'] } }, {}],
  });
  expect(problems(guide)).toEqual([]);
});

it('loads the files that resources name, and reports one that is not there', async () => {
  const library = (id: string) => ({
    resourceType: 'Library',
    id,
    status: 'draft',
    type: { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/library-type', code: 'logic-library' }] },
    content: [{ id: `ig-loader-${id}.cql`, title: 'Logic' }],
  });
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}parameters:\n  path-binary: input/files\n`,
    'input/cql/rules.cql': 'library Rules',
    'input/cql/cql-options.json': { options: [] },
    'input/files/note.txt': 'A note',
    'input/resources/rules.json': library('rules'),
    'input/resources/absent.json': library('absent'),
    'input/examples/note.json': { resourceType: 'Binary', id: 'note', data: 'ig-loader-note.txt' },
  });
  const resourceOf = (name: string) => guide.artifacts.find(({ slug }) => slug === name)?.resource;
  expect(resourceOf('Library-rules')).toHaveProperty('content', [
    { title: 'Logic', contentType: 'text/cql', data: base64('library Rules') },
  ]);
  expect(resourceOf('Binary-note')).toMatchObject({ contentType: 'text/plain', data: base64('A note') });
  expect(problems(guide)).toEqual(['source-missing input/resources/absent.json:1']);
});

it('makes a Binary of an example that the guide lists with a format, and names a spreadsheet as such', async () => {
  const extension = [
    { url: 'http://hl7.org/fhir/tools/StructureDefinition/implementationguide-resource-format', valueCode: 'text/xml' },
  ];
  const resource = [
    {
      extension,
      reference: { reference: 'Binary/form' },
      name: 'A form',
      exampleCanonical: `${CLINIC}/StructureDefinition/form`,
    },
  ];
  const guide = await guideFrom({
    'ig.ini': '[IG]\nig = input/guide.json\n',
    'input/guide.json': implementationGuide('clinic', { definition: { resource } }),
    'input/models/form.json': {
      ...profile(
        'form',
        {},
        { kind: 'logical', type: `${CLINIC}/StructureDefinition/form`, derivation: 'specialization' },
      ),
      baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Element',
      differential: { element: [{ id: 'form', path: 'form', definition: 'A form' }] },
    },
    'input/examples/Binary-form.xml': '<form/>',
    'input/resources/old-spreadsheet.xml': '<Workbook/>',
  });
  expect(guide.artifacts).toMatchObject([
    {},
    { title: 'A form', resource: { contentType: 'text/xml', data: base64('<form/>') } },
  ]);
  expect(problems(guide)).toEqual(['source-unsupported input/resources/old-spreadsheet.xml:1']);
});

it('gives elements their ids and a form its URL, and demands no date that a build would supply', async () => {
  const identifier = { path: 'Patient.identifier' };
  const element = [
    { ...identifier, slicing: { discriminator: [{ type: 'value', path: 'system' }], rules: 'open' } },
    { ...identifier, sliceName: 'local' },
    { path: 'Patient.identifier.system', min: 1, fixedUri: CLINIC },
    { path: 'Patient.name', min: 1 },
  ];
  const server = { kind: 'requirements', fhirVersion: '4.0.1', format: ['json'], description: 'A server' };
  const guide = await guideFrom({
    ...CONFIG,
    'input/resources/a.json': { ...profile('a'), differential: { element } },
    'input/resources/b.json': { resourceType: 'CapabilityStatement', id: 'b', ...server, rest: [{ mode: 'server' }] },
    'input/resources/c.json': { resourceType: 'Questionnaire', id: 'c' },
  });
  const ids = ['identifier', 'identifier:local', 'identifier:local.system', 'name'];
  expect(guide.artifacts.map(({ resource }) => resource)).toMatchObject([
    { id: 'b' },
    { url: `${CLINIC}/Questionnaire/c` },
    { differential: { element: ids.map((id) => ({ id: `Patient.${id}` })) } },
  ]);
  expect(problems(guide)).toEqual([]);
});

it('fills only gaps from the guide where a parameter says `default-`', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}copyright: Free\nparameters:\n  apply-version: false\n  default-version: true\n  apply-copyright: true\n`,
    'input/resources/a.json': profile('a', undefined, { version: '7' }),
    'input/resources/b.json': profile('b'),
  });
  expect(guide.artifacts.map(({ resource }) => resource)).toMatchObject([
    { version: '7' },
    { version: '1.10', copyright: 'Free' },
  ]);
});

it('finds a listed resource in a subfolder that is named for its type', async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': `${SUSHI_CONFIG}resources:\n  Patient/p:\n    name: A patient\n`,
    'input/examples/patient/p.json': patient('p'),
  });
  expect(guide.artifacts.map(({ title }) => title)).toEqual(['A patient']);
  expect(problems(guide)).toEqual([]);
});
