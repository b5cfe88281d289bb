import { describe, expect, it } from 'vitest';
import { errorsOf, faultsOf, observation, patient } from '../../../../tests/support/validation.js';

describe('the shape of JSON', () => {
  it.each([
    [{ active: null }, 'shape-null', 'Patient.active', 'null', 'remove'],
    [{ name: [null] }, 'shape-null', 'Patient.name', 'null', 'remove'],
    [{ name: [{ given: ['A', null] }] }, 'shape-null', 'Patient.name[0].given', 'null', 'remove'],
    [{ name: [] }, 'shape-empty', 'Patient.name', '"name"', 'remove'],
    [{ maritalStatus: {} }, 'shape-empty', 'Patient.maritalStatus', '"maritalStatus"', 'remove'],
    [{ maritalStatus: { id: 'a' } }, 'shape-empty', 'Patient.maritalStatus', '"maritalStatus"', 'remove'],
    [{ _active: { id: 'a' } }, 'shape-empty', 'Patient.active', '"_active"', 'remove'],
    [{ active: true, _active: {} }, 'shape-empty', 'Patient.active', '"_active"', 'remove'],
    [{ gender: '' }, 'shape-empty', 'Patient.gender', '""', 'remove'],
    [{ name: { family: 'A' } }, 'shape-array', 'Patient.name', '"name"', 'wrap'],
    [{ gender: ['male'] }, 'shape-array', 'Patient.gender', '"gender"', 'unwrap'],
    [{ gender: ['male', 'other'] }, 'cardinality-max', 'Patient.gender', '"gender"', undefined],
    [{ active: 'true' }, 'shape-json-type', 'Patient.active', '"true"', 'set'],
    [{ birthDate: 2020 }, 'shape-json-type', 'Patient.birthDate', '2020', 'set'],
    [
      { managingOrganization: 'Organization/1' },
      'shape-json-type',
      'Patient.managingOrganization',
      '"Organization/1"',
      'set',
    ],
    [{ _maritalStatus: { id: 'a' } }, 'shape-companion', 'Patient.maritalStatus', '"_maritalStatus"', 'remove'],
    [{ active: true, _active: 'x' }, 'shape-companion', 'Patient.active', '"_active"', undefined],
    [{ name: [{ given: ['A'], _given: { id: 'a' } }] }, 'shape-companion', 'Patient.name[0].given', '"_given"', 'wrap'],
    [{ name: [{ given: ['A'], _given: [null, null] }] }, 'shape-null', 'Patient.name[0].given', 'null', 'remove'],
  ])('%j is one error', (elements, rule, path, marked, fix) => {
    const errors = errorsOf(patient(elements));
    expect(errors).toMatchObject([{ rule, path, marked }]);
    expect(errors[0].fixes?.[0]?.kind).toBe(fix);
  });

  it('accepts arrays and companions that are in step', () => {
    expect(faultsOf(patient({ name: [{ given: ['A', 'B'], _given: [null, { id: 'b' }] }] }))).toEqual([]);
  });

  it('does not also call a null or empty required element missing', () => {
    expect(faultsOf(observation({ status: null }))).toEqual(['shape-null Observation.status']);
    expect(faultsOf(patient({ link: [{}] }))).toEqual(['shape-empty Patient.link[0]']);
  });

  it('refuses an element id that is used twice in one resource', () => {
    expect(
      faultsOf(
        patient({
          name: [
            { id: 'a', text: 'A' },
            { id: 'a', text: 'B' },
          ],
        }),
      ),
    ).toEqual(['element-id-repeated Patient.name[1].id']);
  });
});

describe('unknown names', () => {
  it('suggests the name, and does not also call it missing', () => {
    expect(errorsOf(observation({ status: undefined, staus: 'final' }))).toMatchObject([
      {
        rule: 'element-unknown',
        path: 'Observation',
        marked: '"staus"',
        message: expect.stringContaining('Did you mean `status`?'),
        fixes: [{ kind: 'rename', to: 'status' }, { kind: 'remove' }],
      },
    ]);
  });

  it('takes elements that belong one level down for one mistake', () => {
    const coding = { system: 'http://loinc.org', code: '718-7' };
    expect(errorsOf(observation({ code: { ...coding, text: 'Hb' } }))).toMatchObject([
      {
        rule: 'element-unknown',
        path: 'Observation.code',
        marked: '"system"',
        fixes: [{ value: { text: 'Hb', coding: [coding] } }],
      },
    ]);
    expect(errorsOf(patient({ family: 'A', given: ['B'] }))).toMatchObject([
      { message: expect.stringContaining('of its `name`') },
    ]);
  });

  it('lists the spellings of a choice', () => {
    expect(errorsOf(patient({ deceasedFlag: true }))[0].message).toContain('`deceasedBoolean` or `deceasedDateTime`');
  });

  it.each(['__proto__', 'constructor', 'toString'])('takes %s for just another', (name) => {
    expect(errorsOf(`{"resourceType": "Patient", "${name}": {"active": true}}`)).toMatchObject([
      { rule: 'element-unknown', marked: `"${name}"` },
    ]);
    expect(errorsOf({ resourceType: name })).toMatchObject([{ rule: 'resource-type-unknown' }]);
  });

  it('recognises an element and a resource of another FHIR version', () => {
    expect(errorsOf(patient({ animal: { species: { text: 'Dog' } } }))).toMatchObject([
      {
        rule: 'element-other-release',
        marked: '"animal"',
        message: expect.stringContaining('in FHIR STU3, but not in R4'),
      },
    ]);
    expect(errorsOf({ resourceType: 'Transport' })).toMatchObject([
      {
        rule: 'resource-other-release',
        severity: 'fatal',
        marked: '"Transport"',
        message: expect.stringContaining('FHIR R5'),
      },
    ]);
  });

  it.each([
    [{ resourceType: 'patient' }, 'resource-type-unknown', { kind: 'set', value: 'Patient' }],
    [{ resourcetype: 'Patient' }, 'resource-type-missing', { kind: 'rename', to: 'resourceType' }],
  ])('mends the resource type of %j', (input, rule, fix) => {
    expect(errorsOf(input)).toMatchObject([{ rule, fixes: [fix] }]);
  });

  it.each(['Resource', 'Nothing', undefined])('refuses a nested resource of type %s', (resourceType) => {
    const [error, ...others] = errorsOf(patient({ contained: [{ resourceType, id: 'a', name: 'A' }] }));
    expect([error.path, others]).toEqual(['Patient.contained[0]', []]);
  });
});

describe('a misspelt element', () => {
  it('does not also fail the binding or invariant that would have read it', () => {
    const coding = [{ system: 'http://terminology.hl7.org/CodeSystem/condition-clinical', code: 'active' }];
    const condition = { resourceType: 'Condition', subject: { display: 'A' }, clinicalStatus: { codings: coding } };
    expect(faultsOf(condition)).toEqual(['element-unknown Condition.clinicalStatus']);
    const extension = [{ url: 'http://hl7.org/fhir/StructureDefinition/patient-nationality', extensions: [] }];
    expect(faultsOf(patient({ extension }))).toEqual(['element-unknown Patient.extension[0]']);
  });
});

describe('a common mistake', () => {
  const subject = { reference: 'Patient/p' };
  const named = patient({ id: 'p', active: true, name: [{ family: 'A' }] });
  const parameters = (more: object) => ({ resourceType: 'Parameters', parameter: [{ name: 'a', ...more }] });

  it.each([
    [observation({ value: 'high' }), 'Did you mean `valueString`?'],
    [observation({ value: { coding: [{ display: 'High' }] } }), 'Did you mean `valueCodeableConcept`?'],
    [{ resourceType: 'Condition', patient: subject }, 'Did you mean `subject`?'],
    [parameters({ valueResource: named }), 'Did you mean `resource`?'],
    [patient({ phone: '555' }), 'put the data in an extension'],
    [patient({ name: 'A' }), 'must be an array of `HumanName`'],
    [patient({ gender: { coding: [{ code: 'male' }] } }), 'Write the code alone'],
    [patient({ birthDate: { extension: [] } }), 'in `_birthDate`'],
    [patient({ meta: { tag: [{ coding: [{ code: 'a' }] }] } }), 'belongs directly in the `Coding`'],
    [{ fullUrl: 'urn:oid:1.2.3.4', resource: named }, 'holds one in `resource`'],
    ['<Patient xmlns="http://hl7.org/fhir"><contained/></Patient>', 'such as `<Patient>`'],
    [observation({ subject: named }), 'is a whole `Patient`, but must be a `Reference`'],
    [observation({ subject: { id: 'p' } }), 'Name the target in `reference`'],
    [{ resourceType: 'Bundle', type: 'collection', entry: [named] }, 'Put it in a `resource` property'],
    [observation({ subject: { reference: '#p' }, contained: [{ ...named, id: '#p' }] }), 'Did you mean `p`?'],
    [
      patient({ extension: [{ url: 'https://hl7.org/fhir/R4/extension-patient-birthplace.html', valueString: 'A' }] }),
      'Did you mean `http://hl7.org/fhir/StructureDefinition/patient-birthPlace`?',
    ],
  ])('is one error that says how to mend it: %j', (input, advice) => {
    expect(errorsOf(input)).toMatchObject([{ message: expect.stringContaining(advice) }]);
  });
});
