import { describe, expect, it } from 'vitest';
import { pageOf } from '../../../../../tests/support/resource-pages.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const expecting = (valueCode: string) => ({
  extension: [{ url: `${CORE}capabilitystatement-expectation`, valueCode }],
});

describe('an operation', () => {
  const operation = {
    resourceType: 'OperationDefinition',
    id: 'merge',
    url: 'https://api.example/merge',
    kind: 'operation',
    code: 'merge',
    resource: ['Patient'],
  };

  it('has a URL for each level at which it is invoked', () => {
    const facts = pageOf({ ...operation, system: true, type: false, instance: true }).facts('invocation');
    expect(facts).toEqual({ URL: '[base]/$merge [base]/Patient/[id]/$merge', 'HTTP method': 'POST' });
    expect(pageOf({ ...operation, kind: 'query', type: true }).facts('invocation').URL).toBe(
      '[base]/Patient?_query=merge',
    );
  });

  it('offers GET only if it changes nothing and needs no body', () => {
    const method = (more: object, release: 'R4' | 'STU3' = 'R4') =>
      pageOf({ ...operation, ...more }, { release }).facts('invocation')['HTTP method'];
    expect(method({ affectsState: false })).toBe('GET or POST');
    expect(method({ idempotent: true }, 'STU3')).toBe('GET or POST');
    expect(method({ affectsState: false, parameter: [{ name: 'who', use: 'in', min: 1, type: 'Patient' }] })).toBe(
      'POST',
    );
  });

  it.each([
    ['STU3', { valueSetReference: { reference: 'https://api.example/kinds' } }],
    ['R4B', { valueSet: 'https://api.example/kinds' }],
  ] as const)('indents the parts of a parameter in %s', (release, valueSet) => {
    const part = [
      { name: 'kind', use: 'in', min: 1, max: '1', type: 'code', binding: { strength: 'required', ...valueSet } },
    ];
    const page = pageOf(
      { ...operation, parameter: [{ name: 'pair', use: 'in', min: 0, max: '*', documentation: 'A *pair*', part }] },
      { release },
    );
    expect(page.rows('parameters')).toEqual([
      ['pair', 'in', '0..*', '', '', 'A pair'],
      ['kind', 'in', '1..1', 'code', 'https://api.example/kinds required', ''],
    ]);
    expect(page.tables('parameters')[0]?.rows.map(({ depth }) => depth)).toEqual([0, 1]);
  });

  it('lets a table in its notes scroll', () => {
    const { html } = pageOf({ ...operation, comment: '| a |\n| - |\n| b |' });
    expect(html).toContain('<div class="table-scroll" tabindex="0"><table>');
  });

  it('lists what its own sections leave out', () => {
    expect(pageOf({ ...operation, overload: [{ parameterName: ['pair'] }] }).text('details')).toBe(
      'overload parameterName pair',
    );
  });
});

it('shows how to write a search parameter, and what the guide expects of it', () => {
  const page = pageOf({
    resourceType: 'SearchParameter',
    id: 'born',
    url: 'https://api.example/born',
    code: 'born',
    base: ['Patient'],
    type: 'date',
    expression: 'Patient.birthDate',
    multipleOr: false,
    comparator: ['ge', 'le'],
    _comparator: [expecting('SHALL'), null],
  });
  expect(page.facts('definition')).toEqual({
    Request: 'GET [base]/Patient?born=[prefix][date]',
    Code: 'born',
    Type: 'date',
    Resources: 'Patient',
    Expression: 'Patient.birthDate',
    'Several values (or)': 'No',
    Comparators: 'SHALL ge le',
  });
});

describe('a capability statement', () => {
  const statement = (resource: object) => ({
    resourceType: 'CapabilityStatement',
    id: 'server',
    url: 'https://api.example/server',
    rest: [{ mode: 'server', resource: [resource] }],
  });

  it('summarises its resources, then gives each in full', () => {
    const required = ['name', 'birthdate'].map((valueString) => ({ url: 'required', valueString }));
    const combination = {
      url: `${CORE}capabilitystatement-search-parameter-combination`,
      extension: [...expecting('SHOULD').extension, ...required],
    };
    const page = pageOf(
      statement({
        extension: [...expecting('SHALL').extension, combination],
        type: 'Patient',
        versioning: 'versioned',
        interaction: [{ code: 'read', ...expecting('SHALL') }, { code: 'delete' }],
        searchParam: [{ name: 'name', type: 'string', ...expecting('MAY') }],
        operation: [{ name: 'everything', definition: 'https://api.example/everything' }],
      }),
    );
    expect(page.rows('rest1')).toEqual([['Patient', 'SHALL', 'SHALL read delete', 'name', '$everything']]);
    expect(page.html).toContain('href="#Patient1-1"');
    expect(page.facts('Patient1-1')).toMatchObject({
      Interactions: 'SHALL read delete',
      'Search combinations': 'SHOULD name+birthdate',
    });
    expect(page.rows('Patient1-1')).toEqual([['name', 'MAY', 'string']]);
    expect(page.text('Patient1-1')).toContain('versioning versioned');
  });

  it("reads STU3's profile, which is a Reference", () => {
    const page = pageOf(statement({ type: 'Patient', profile: { reference: 'https://api.example/patient' } }), {
      release: 'STU3',
    });
    expect(page.facts('Patient1-1')['Base profile']).toBe('https://api.example/patient');
  });
});
