import { expect, it } from 'vitest';
import { InstanceNode } from '../fhir/instance-node.js';
import { memorySource } from '../fhir/source.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { compareCapabilities, SEARCH_COMBINATION } from './capabilities.js';
import { MemoryServer } from './server.js';

const verb = (valueCode: string) => ({
  url: 'http://hl7.org/fhir/StructureDefinition/capabilitystatement-expectation',
  valueCode,
});
const expected = (valueCode: string, fields: object) => ({ extension: [verb(valueCode)], ...fields });
const statement = (kind: string, resource: object[], fields: object = {}) => ({
  resourceType: 'CapabilityStatement',
  kind,
  rest: [{ mode: 'server', resource }],
  ...fields,
});
const required = (...names: string[]) => names.map((valueString) => ({ url: 'required', valueString }));

const asked = statement(
  'requirements',
  [
    {
      type: 'Patient',
      extension: [{ url: SEARCH_COMBINATION, extension: [verb('SHALL'), ...required('name', 'birthdate')] }],
      interaction: [
        expected('SHALL', { code: 'read' }),
        expected('SHOULD', { code: 'vread' }),
        expected('MAY', { code: 'delete' }),
      ],
      searchParam: [{ name: 'name' }, expected('MAY', { name: 'birthdate' })],
      supportedProfile: ['https://clinic.test/patient|1.0.0'],
      searchRevInclude: ['Provenance:target'],
    },
    expected('SHALL', { type: 'Encounter', interaction: [{ code: 'read' }] }),
    expected('MAY', { type: 'Goal', interaction: [{ code: 'read' }] }),
  ],
  {
    url: 'https://clinic.test/server',
    title: 'Clinic server',
    format: ['json'],
    imports: ['https://clinic.test/absent'],
  },
);
const definitions = bundledDefinitions('R4').with([memorySource({ name: 'clinic', origin: 'local' }, [asked])]);
const compare = (resource: object) =>
  compareCapabilities(InstanceNode.ofResource(definitions.model, resource)!, definitions);

it('lists the SHALLs and SHOULDs that a server does not declare, and what it could not compare', () => {
  const patient = {
    type: 'Patient',
    profile: 'https://clinic.test/patient',
    interaction: [{ code: 'read' }],
    searchParam: [{ name: 'name' }],
    searchRevInclude: ['*'],
  };
  const [comparison] = compare(statement('instance', [patient], { format: ['application/fhir+json'] }));
  expect(comparison).toMatchObject({ title: 'Clinic server', unavailable: ['https://clinic.test/absent'] });
  expect(
    comparison!.gaps.map(({ expectation, resource, kind, name }) => `${expectation} ${resource} ${kind} ${name}`),
  ).toEqual([
    'SHALL Patient combination name+birthdate',
    'SHALL Encounter resource Encounter',
    'SHOULD Patient interaction vread',
  ]);
});

it.each([
  ['SHALL', ['SHALL Goal', 'SHALL Device']],
  ['SHOULD', ['SHALL Goal', 'SHOULD Device']],
  ['MAY', ['SHALL Goal']],
])('takes what is imported as a %s no more strictly than that, even in a circle', (strength, gaps) => {
  const [own, other] = ['https://clinic.test/own', 'https://clinic.test/other'];
  const importing = { url: own, imports: [other], _imports: [expected(strength, {})] };
  const imported = statement('requirements', [{ type: 'Goal' }, { type: 'Device' }], { url: other, imports: [own] });
  const guide = bundledDefinitions('R4').with([
    memorySource({ name: 'clinic', origin: 'local' }, [statement('requirements', [{ type: 'Goal' }], importing)]),
    memorySource({ name: 'region', origin: 'local' }, [imported]),
  ]);
  const [comparison] = compareCapabilities(InstanceNode.ofResource(guide.model, statement('instance', []))!, guide);
  expect(comparison!.gaps.map(({ expectation, name }) => `${expectation} ${name}`)).toEqual(gaps);
});

it('compares no statement of requirements, and no other resource', () => {
  expect([compare(asked), compare({ resourceType: 'Patient' })]).toEqual([[], []]);
});

it('answers `metadata` with the guide’s statement', () => {
  expect(new MemoryServer(definitions, 'https://clinic.test').answer('[base]/metadata', []).body).toBe(asked);
});
