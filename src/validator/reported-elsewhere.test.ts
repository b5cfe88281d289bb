// Kinds of input on which other validators have been reported wrong.
import { describe, expect, it } from 'vitest';
import {
  against,
  CORE,
  errorsOf,
  faultsOf,
  observation,
  patient,
  profile,
  TEST,
} from '../../tests/support/validation.js';

const absent = { extension: [{ url: `${CORE}data-absent-reason`, valueCode: 'unknown' }] };
const xml = (type: string, body: string) => `<${type} xmlns="http://hl7.org/fhir">${body}</${type}>`;

describe('two spellings of one choice', () => {
  it('is an error between complex types', () => {
    const detail = { status: 'scheduled', scheduledPeriod: { start: '2020' }, scheduledTiming: { event: ['2020'] } };
    const plan = {
      resourceType: 'CarePlan',
      status: 'active',
      intent: 'plan',
      subject: { display: 'X' },
      activity: [{ detail }],
    };
    expect(errorsOf(plan)).toMatchObject([
      {
        rule: 'shape-choice',
        path: 'CarePlan.activity[0].detail.scheduled.ofType(Timing)',
        marked: '"scheduledTiming"',
      },
    ]);
  });

  it.each([
    ['primitives', patient({ deceasedBoolean: true, deceasedDateTime: '2020' })],
    ['a value and a companion', patient({ deceasedBoolean: true, _deceasedDateTime: absent })],
    ['XML elements', xml('Patient', '<deceasedBoolean value="true"/><deceasedDateTime value="2020"/>')],
  ])('is an error between %s', (_, input) => {
    expect(faultsOf(input)).toEqual(['shape-choice Patient.deceased.ofType(dateTime)']);
  });

  it('is one error under a profile that allows only one of them', () => {
    const narrow = profile('P', 'Patient', { 'Patient.deceased[x]': { type: [{ code: 'boolean' }] } });
    expect(errorsOf(patient({ deceasedBoolean: true, deceasedDateTime: '2020' }), against(narrow))).toHaveLength(1);
  });
});

describe('a required primitive given only as an extension', () => {
  it('is present for the base type', () => {
    expect(faultsOf(observation({ note: [{ _text: absent }] }))).toEqual([]);
  });

  it.each([
    ['Patient.birthDate', { _birthDate: absent }],
    ['Patient.deceased[x]', { _deceasedBoolean: absent }],
    ['Patient.name.given', { name: [{ _given: [absent] }] }],
    ['Patient.name.given', { name: [{ given: [null], _given: [absent] }] }],
  ])('is present for a profile at %s', (id, elements) => {
    expect(faultsOf(patient(elements), against(profile('P', 'Patient', { [id]: { min: 1 } })))).toEqual([]);
  });
});

describe('a required value that JavaScript takes for false', () => {
  it.each([
    ['Patient.active', { active: false }],
    ['Patient.deceased[x]', { deceasedBoolean: false }],
    ['Patient.multipleBirth[x]', { multipleBirthInteger: 0 }],
  ])('is present at %s', (id, elements) => {
    const setup = against(profile('P', 'Patient', { [id]: { min: 1 } }));
    expect(faultsOf(patient(elements), setup)).toEqual([]);
    expect(faultsOf(patient(), setup)).toEqual(['cardinality-min Patient']);
  });

  it('is present for the base type, and can be fixed', () => {
    expect(faultsOf({ resourceType: 'Group', type: 'person', actual: false })).toEqual([]);
    const setup = against(profile('P', 'Patient', { 'Patient.active': { fixedBoolean: false } }));
    expect(faultsOf(patient({ active: false }), setup)).toEqual([]);
    expect(faultsOf(patient({ active: true }), setup)).toEqual(['value-fixed Patient.active']);
  });
});

describe('a required binding on a CodeableConcept', () => {
  const good = { system: 'http://terminology.hl7.org/CodeSystem/condition-clinical', code: 'active' };
  const local = { system: `${TEST}local`, code: 'a' };
  const condition = (...coding: object[]) => ({
    resourceType: 'Condition',
    subject: { display: 'X' },
    clinicalStatus: { coding },
  });

  it('is met by one good coding, wherever it stands', () => {
    expect(faultsOf(condition(good, local))).toEqual([]);
    expect(faultsOf(condition(local, good))).toEqual([]);
  });

  it('is not met by none', () => {
    expect(faultsOf(condition(local))).toEqual(['binding-required Condition.clinicalStatus']);
  });
});

describe('a nested resource', () => {
  const holder = (id: string) =>
    patient({
      contained: [{ resourceType: 'Organization', id: 'o', name: 'Clinic' }],
      managingOrganization: { reference: `#${id}` },
    });
  const parameters = (...parameter: object[]) => ({ resourceType: 'Parameters', parameter });

  it('may point at its own contained resource', () => {
    expect(faultsOf(parameters({ name: 'a', resource: holder('o') }))).toEqual([]);
    expect(faultsOf(parameters({ name: 'a', part: [{ name: 'b', resource: holder('o') }] }))).toEqual([]);
    expect(
      faultsOf({ resourceType: 'Bundle', type: 'collection', entry: [{ fullUrl: 'urn:x:1', resource: holder('o') }] }),
    ).toEqual([]);
  });

  it("may not point at a neighbour's", () => {
    const neighbour = patient({ managingOrganization: { reference: '#o' } });
    expect(faultsOf(parameters({ name: 'a', resource: holder('o') }, { name: 'b', resource: neighbour }))).toEqual([
      'contained-not-found Parameters.parameter[1].resource.managingOrganization.reference',
    ]);
  });
});

describe('a time of day without a time zone', () => {
  it.each(['STU3', 'R4', 'R4B', 'R5'] as const)('is an error in %s', (release) => {
    expect(errorsOf(observation({ issued: '2020-01-01T10:00:00' }), { release })).toMatchObject([
      {
        rule: 'primitive-format',
        path: 'Observation.issued',
        marked: '"2020-01-01T10:00:00"',
        message: expect.stringContaining('time zone'),
      },
    ]);
    expect(faultsOf(observation({ effectiveDateTime: '2020-01-01T10:00:00' }), { release })).toHaveLength(1);
    expect(faultsOf(observation({ issued: '2020-01-01T10:00:00-03:00' }), { release })).toEqual([]);
  });
});

describe('megabytes of base64', () => {
  const data = 'QUJD'.repeat(2_000_000);

  it('are valid in a Binary and an Attachment', () => {
    expect(faultsOf({ resourceType: 'Binary', contentType: 'text/plain', data })).toEqual([]);
    expect(faultsOf(xml('Binary', `<contentType value="text/plain"/><data value="${data}"/>`))).toEqual([]);
    expect(faultsOf(patient({ photo: [{ contentType: 'image/png', data, size: 6_000_000 }] }))).toEqual([]);
  });

  it('get a short message when one character is wrong', () => {
    const [error] = errorsOf({ resourceType: 'Binary', contentType: 'text/plain', data: `${data}!AAA` });
    expect(error).toMatchObject({ rule: 'primitive-format', path: 'Binary.data' });
    expect(error.message.length).toBeLessThan(400);
  });
});
