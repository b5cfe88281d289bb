import { describe, expect, it } from 'vitest';
import {
  against,
  bundle,
  CORE,
  errorsOf,
  faultsOf,
  observation,
  patient,
  profile,
  slicedBy,
  TEST,
} from '../../../tests/support/validation.js';

const A = `${TEST}alpha`;

describe('a slice with a fixed value', () => {
  const coded = { coding: [{ system: A, code: 'a' }] };
  const setup = against(
    profile('P', 'Observation', {
      'Observation.category': slicedBy('value', '$this'),
      'Observation.category:bare': { fixedCodeableConcept: coded },
      'Observation.category:worded': { fixedCodeableConcept: { ...coded, text: 'A' } },
    }),
  );

  it('takes an item that has more, and refuses what is more', () => {
    expect(errorsOf(observation({ category: [{ ...coded, text: 'B' }] }), setup)).toMatchObject([
      { rule: 'value-fixed', path: 'Observation.category[0].text', marked: '"text"' },
    ]);
  });

  it('leaves an item to the slice that it meets exactly', () => {
    expect(faultsOf(observation({ category: [{ ...coded, text: 'A' }, coded] }), setup)).toEqual([]);
  });
});

describe('a slice for a profile of an extension', () => {
  const url = `${CORE}patient-birthPlace`;
  const setup = against(
    profile('P', 'Patient', {
      'Patient.extension:born': { min: 1, type: [{ code: 'Extension', profile: [`${TEST}BirthCity`] }] },
    }),
    profile('BirthCity', 'Extension', { 'Extension.value[x].city': { min: 1 } }, { baseDefinition: url }),
  );

  it("goes by the extension's URL, not the profile's", () => {
    expect(faultsOf(patient({ extension: [{ url, valueAddress: { city: 'Oslo' } }] }), setup)).toEqual([]);
    expect(faultsOf(patient({ extension: [{ url, valueAddress: { text: 'Oslo' } }] }), setup)).toEqual([
      'cardinality-min Patient.extension[0].value.ofType(Address)',
    ]);
  });
});

describe('a fault in a resource that others refer to', () => {
  it.each([0, 1])('is one error, though it keeps them all out of their slices (minimum %i)', (min) => {
    const entry = (name: string, code: string) => ({ type: [{ code, profile: [TEST + name] }] });
    const setup = against(
      profile('P', 'Bundle', {
        'Bundle.entry': slicedBy('profile', 'resource', { rules: 'closed' }),
        'Bundle.entry:patient': { min: 1 },
        'Bundle.entry:patient.resource': entry('Active', 'Patient'),
        'Bundle.entry:finding': { min },
        'Bundle.entry:finding.resource': entry('Finding', 'Observation'),
      }),
      profile('Active', 'Patient', { 'Patient.active': { min: 1 } }),
      profile('Finding', 'Observation', {
        'Observation.subject': { type: [{ code: 'Reference', targetProfile: [`${TEST}Active`] }] },
      }),
    );
    const resources = [patient({ id: 'p' }), observation({ id: 'o', subject: { reference: 'Patient/p' } })];
    expect(faultsOf(bundle('collection', resources), setup)).toEqual(['slice-missing Bundle']);
  });
});

describe('an item that is malformed where the discriminator looks', () => {
  const coding = [{ system: A, code: 'a' }];
  const setup = against(
    profile('P', 'Observation', {
      'Observation.category': slicedBy('pattern', '$this', { rules: 'closed' }),
      'Observation.category:a': { min: 1, patternCodeableConcept: { coding } },
    }),
  );

  it.each([
    [{ codings: coding }, 'element-unknown Observation.category[0]'],
    [{ coding: [] }, 'shape-empty Observation.category[0].coding'],
    ['a', 'shape-json-type Observation.category[0]'],
  ])('is not also a missing slice: %j', (item, fault) => {
    expect(faultsOf(observation({ category: [item] }), setup)).toEqual([fault]);
  });

  it('is no excuse when the fault lies elsewhere', () => {
    const item = { coding: [{ system: A, code: 'b' }], text: 1 };
    expect(faultsOf(observation({ category: [item] }), setup)).toContain('slice-missing Observation');
  });
});
