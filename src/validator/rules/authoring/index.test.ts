import { describe, expect, test } from 'vitest';
import { briefs, issuesOfFamily } from '../../../../tests/support/rule-family.js';
import { structure } from '../../../../tests/support/sample-guide.js';
import { slicedBy, typed } from '../../../../tests/support/snapshots.js';
import * as conformanceRules from '../../../issues/rules/conformance.js';

const CORE = 'http://hl7.org/fhir/';
const issuesOf = issuesOfFamily(conformanceRules);

describe('SearchParameter', () => {
  const parameter = { resourceType: 'SearchParameter', base: ['Patient'], type: 'token', expression: 'Patient.gender' };

  test.each([
    [{}, []],
    [{ base: ['Patient', 'Observation'], expression: 'Patient.gender | (Observation.value as CodeableConcept)' }, []],
    [{ base: ['Resource'], expression: 'Patient.gender | meta.tag' }, []],
    [{ derivedFrom: `${CORE}SearchParameter/individual-gender` }, []],
    [{ expression: 'Patient.gendr' }, ['error definition-expression-path SearchParameter.expression']],
    [{ expression: 'Observation.code' }, ['error definition-expression-path SearchParameter.expression']],
    [{ expression: 'deceased.ofType(Bolean)' }, ['error definition-expression-path SearchParameter.expression']],
    [{ expression: 'telecom.where(value)' }, ['error definition-expression-path SearchParameter.expression']],
    [
      { expression: 'telecom.where(period.exists(start))' },
      ['error definition-expression-path SearchParameter.expression'],
    ],
    [{ expression: "telecom.where(startsWith('0'))" }, ['error definition-expression-path SearchParameter.expression']],
    [{ expression: 'identifier.resolve()' }, ['error definition-expression-path SearchParameter.expression']],
    [{ expression: 'gender.frist()' }, ['error definition-expression-syntax SearchParameter.expression']],
    [{ expression: 'gender.ordinal()' }, ['warning definition-expression-unsupported SearchParameter.expression']],
    [{ type: 'date' }, ['warning search-parameter-type SearchParameter.type']],
    [{ target: ['Group'] }, ['warning search-parameter-type SearchParameter.target[0]']],
    [{ type: 'composite' }, ['error search-parameter-composite SearchParameter']],
    [
      { derivedFrom: `${CORE}SearchParameter/individual-family` },
      ['error search-parameter-derived SearchParameter.type'],
    ],
    [
      { derivedFrom: `${CORE}SearchParameter/Observation-status` },
      ['error search-parameter-derived SearchParameter.base[0]'],
    ],
  ])('%j', (more, expected) => {
    expect(briefs(issuesOf({ ...parameter, ...more }))).toEqual(expected);
  });
});

describe('OperationDefinition', () => {
  const count = { name: 'count', use: 'in', min: 1, max: '1', type: 'integer' };
  const operation = {
    resourceType: 'OperationDefinition',
    system: true,
    type: false,
    instance: false,
    parameter: [count],
  };

  test.each([
    [{}, []],
    [{ system: false }, ['warning operation-level OperationDefinition.system']],
    [{ instance: true }, ['warning operation-level OperationDefinition.instance']],
    [{ parameter: [count, count] }, ['warning operation-parameter OperationDefinition.parameter[1].name']],
    [
      { parameter: [{ ...count, part: [{ ...count, min: 2 }] }] },
      ['error operation-parameter OperationDefinition.parameter[0].part[0].min'],
    ],
    [
      { inputProfile: `${CORE}StructureDefinition/Patient` },
      ['error operation-profile OperationDefinition.inputProfile'],
    ],
  ])('%j', (more, expected) => {
    expect(briefs(issuesOf({ ...operation, ...more }))).toEqual(expected);
  });

  test.each([
    ['count', '1', 'positiveInt', undefined],
    ['total', '1', 'integer', 'has a parameter `total`'],
    ['count', '2', 'integer', 'allows `1..2`'],
    ['count', '1', 'string', 'the type `string`'],
  ])('an input profile with %s 1..%s %s', (name, max, code, fault) => {
    const profile = structure('p', 'Parameters', {
      'Parameters.parameter': slicedBy('name'),
      'Parameters.parameter:a': { min: 1, max },
      'Parameters.parameter:a.name': { fixedString: name },
      'Parameters.parameter:a.value[x]': typed(code),
    });
    const messages = issuesOf({ ...operation, inputProfile: profile.url }, { definitions: [profile] }).map(
      ({ message }) => message,
    );
    expect(messages).toEqual(fault ? [expect.stringContaining(fault)] : []);
  });

  test('a part that the profile leaves looser is a warning', () => {
    const profile = structure('p', 'Parameters', {
      'Parameters.parameter': slicedBy('name'),
      'Parameters.parameter:a': { min: 1, max: '1' },
      'Parameters.parameter:a.name': { fixedString: 'count' },
      'Parameters.parameter:a.part': slicedBy('name'),
      'Parameters.parameter:a.part:b': {},
      'Parameters.parameter:a.part:b.name': { fixedString: 'count' },
    });
    const defined = { ...operation, parameter: [{ ...count, part: [count] }], inputProfile: profile.url };
    expect(briefs(issuesOf(defined, { definitions: [profile] }))).toEqual([
      'warning operation-profile OperationDefinition.inputProfile',
    ]);
  });

  const to = (...types: string[]) => types.map((type) => `${CORE}StructureDefinition/${type}`);
  const referring = (...types: string[]) => ({ type: [{ code: 'Reference', targetProfile: to(...types) }] });
  const allowing = (valueUri: string) => ({ url: to('operationdefinition-allowed-type')[0], valueUri });
  test.each([
    [{ type: 'integer' }, {}, typed('integer', 'string'), 'the type `string`'],
    [{ type: 'Element', extension: [allowing('date'), allowing('time')] }, typed('time'), typed('uri'), 'type `uri`'],
    [{ type: 'Reference', targetProfile: to('Patient') }, referring('Patient'), referring('Patient', 'Group'), 'Group'],
  ])('an input profile keeps to the types of %j', (parameter, fitting, wider, fault) => {
    const messages = (value: object) => {
      const profile = structure('p', 'Parameters', {
        'Parameters.parameter': slicedBy('name'),
        'Parameters.parameter:a': { min: 1, max: '1' },
        'Parameters.parameter:a.name': { fixedString: 'count' },
        'Parameters.parameter:a.value[x]': value,
      });
      const defined = { ...operation, parameter: [{ ...count, ...parameter }], inputProfile: profile.url };
      return issuesOf(defined, { definitions: [profile] }).map(({ message }) => message);
    };
    expect(messages(fitting)).toEqual([]);
    expect(messages(wider)).toEqual([expect.stringContaining(fault)]);
  });
});

test('a CapabilityStatement lists profiles and search parameters as they are defined', () => {
  const searchParam = [
    { name: 'gender', definition: `${CORE}SearchParameter/individual-gender`, type: 'string' },
    { name: '_id', definition: `${CORE}SearchParameter/Resource-id`, type: 'token' },
  ];
  const resource = [
    {
      type: 'Patient',
      profile: `${CORE}StructureDefinition/Patient`,
      supportedProfile: [`${CORE}StructureDefinition/bp`],
      searchParam,
    },
  ];
  expect(briefs(issuesOf({ resourceType: 'CapabilityStatement', rest: [{ mode: 'server', resource }] }))).toEqual([
    'error capability-profile CapabilityStatement.rest[0].resource[0].supportedProfile[0]',
    'error capability-search-parameter CapabilityStatement.rest[0].resource[0].searchParam[0].type',
  ]);
});

test('an ImplementationGuide has usable dependencies, fitting global profiles and no repeats', () => {
  const entry = { reference: { reference: 'Patient/a' } };
  const guide = {
    resourceType: 'ImplementationGuide',
    packageId: 'example.guide',
    dependsOn: [
      { packageId: 'example.other', version: '1.0.x' },
      { packageId: 'Example', version: '1.0.0' },
    ],
    global: [{ type: 'Patient', profile: `${CORE}StructureDefinition/bp` }],
    definition: { resource: [entry, entry] },
  };
  expect(briefs(issuesOf(guide))).toEqual([
    'error implementation-guide-dependency ImplementationGuide.dependsOn[1].packageId',
    'error implementation-guide-global ImplementationGuide.global[0].profile',
    'warning implementation-guide-duplicate ImplementationGuide.definition.resource[1]',
  ]);
});

test('an operation cannot derive from itself, however indirectly', () => {
  const operation = (url: string, base: string) => ({ resourceType: 'OperationDefinition', url, base });
  const issues = issuesOf(operation('urn:a', 'urn:b'), {
    definitions: [operation('urn:b', 'urn:a'), operation('urn:a', 'urn:b')],
  });
  expect(issues).toMatchObject([{ brief: 'error operation-base OperationDefinition.base', underlined: '"urn:b"' }]);
});

test.each([
  [{ packageId: 'core' }, 'packageId'],
  [{ uri: 'http://example.org/ImplementationGuide/core|2.0.0' }, 'version'],
])('a dependency that cannot be loaded as %j says is an error', (more, at) => {
  const dependsOn = [{ packageId: 'example.core', version: '1.0.0', ...more }];
  expect(briefs(issuesOf({ resourceType: 'ImplementationGuide', dependsOn }))).toEqual([
    `error implementation-guide-dependency ImplementationGuide.dependsOn[0].${at}`,
  ]);
});
