import { describe, expect, it } from 'vitest';
import { briefs, issuesOfFamily, profileOf } from '../../../../tests/support/rule-family.js';
import * as terminologyRules from '../../../issues/rules/terminology.js';

const check = issuesOfFamily(terminologyRules);
const CLINICAL = 'http://terminology.hl7.org/CodeSystem/condition-clinical';
const [SCT, UCUM, COLOURS] = ['http://snomed.info/sct', 'http://unitsofmeasure.org', 'http://example.org/colours'];
const colours = {
  resourceType: 'CodeSystem',
  url: COLOURS,
  content: 'complete',
  caseSensitive: false,
  concept: [
    { code: 'red', display: 'Red', designation: [{ language: 'es', value: 'Rojo' }] },
    { code: 'blue', display: 'Blue' },
    { code: 'puce', property: [{ code: 'inactive', valueBoolean: true }] },
  ],
};
const warm = {
  resourceType: 'ValueSet',
  url: 'urn:warm',
  compose: { include: [{ system: COLOURS, concept: [{ code: 'red' }] }] },
};
const condition = (...coding) => ({ resourceType: 'Condition', clinicalStatus: { coding } });
const observation = (more) => ({ resourceType: 'Observation', status: 'final', code: { text: 'A' }, ...more });
const coloured = (code) => observation({ code: { coding: [{ system: COLOURS, code }] } });
const bound = (resource, binding, path = 'Observation.code', release = 'R4') =>
  check(resource, {
    release,
    definitions: [colours, warm, profileOf('urn:p', { path, binding })],
    profiles: ['urn:p'],
  });

describe('bindings', () => {
  it.each(['STU3', 'R4', 'R4B', 'R5'])('says what was meant and what is allowed, in %s', (release) => {
    const [issue, ...more] = check({ resourceType: 'Patient', gender: 'femal' }, { release });
    expect([issue.brief, issue.underlined, more]).toEqual(['error binding-required Patient.gender', '"femal"', []]);
    expect(issue.message).toContain('Did you mean `female`? The codes are `male`, `female`, `other`, `unknown`.');
    expect(issue.fixes.map(({ value }) => value)).toEqual(['female', 'male', 'other', 'unknown']);
  });

  it('is satisfied by one good coding out of two', () => {
    const issues = check(condition({ system: 'urn:local', code: 'a' }, { system: CLINICAL, code: 'active' }));
    expect(briefs(issues)).toEqual(['information code-unchecked Condition.clinicalStatus.coding[0]']);
  });

  it('gives one error for a code that its system lacks too', () => {
    const issues = check(condition({ system: CLINICAL, code: 'activ' }));
    expect(issues).toMatchObject([
      { brief: 'error code-unknown Condition.clinicalStatus.coding[0].code', underlined: '"activ"' },
    ]);
  });

  it('offers the system that a right code lacks', () => {
    const issue = check(condition({ code: 'active', display: 'Active' })).find(
      ({ rule }) => rule === 'binding-required',
    );
    expect(issue.fixes).toMatchObject([
      { pointer: ['clinicalStatus', 'coding', 0], value: { system: CLINICAL, code: 'active', display: 'Active' } },
    ]);
  });

  it('takes neither text nor an extension for a required code', () => {
    const extension = [{ url: 'http://hl7.org/fhir/StructureDefinition/data-absent-reason', valueCode: 'unknown' }];
    expect(briefs(check({ resourceType: 'Condition', clinicalStatus: { text: 'active' } }))).toEqual([
      'error binding-required Condition.clinicalStatus',
    ]);
    expect(briefs(check({ resourceType: 'Patient', _gender: { extension } }))).toEqual([
      'error binding-required Patient.gender',
    ]);
    expect(check({ resourceType: 'Patient', maritalStatus: { extension } })).toEqual([]);
  });

  it.each([
    ['required', ['error binding-required Observation.code']],
    ['extensible', ['warning binding-extensible Observation.code']],
    ['preferred', ['information binding-preferred Observation.code']],
    ['example', []],
  ])('grades a miss by the strength %s', (strength, expected) => {
    expect(briefs(bound(coloured('blue'), { strength, valueSet: 'urn:warm' }))).toEqual(expected);
    expect(bound(coloured('red'), { strength, valueSet: 'urn:warm' })).toEqual([]);
  });

  it('binds a Quantity, a string and a CodeableReference', () => {
    const binding = { strength: 'required', valueSet: 'urn:warm' };
    const quantity = observation({ valueQuantity: { value: 1, system: UCUM, code: 'm' } });
    expect(briefs(bound(quantity, binding, 'Observation.value[x]'))).toEqual([
      'error binding-required Observation.value.ofType(Quantity)',
    ]);
    expect(bound(observation({ valueString: 'red' }), binding, 'Observation.value[x]')).toEqual([]);
    const reason = [{ concept: { coding: [{ system: COLOURS, code: 'blue' }] } }, { reference: { display: 'A' } }];
    expect(briefs(bound({ resourceType: 'Procedure', reason }, binding, 'Procedure.reason', 'R5'))).toEqual([
      'error binding-required Procedure.reason[0]',
    ]);
  });

  it('gives one error where base and profile both bind', () => {
    const issues = bound(
      { resourceType: 'Patient', gender: 'x' },
      { strength: 'required', valueSet: 'urn:warm' },
      'Patient.gender',
    );
    expect(briefs(issues)).toEqual(['error binding-required Patient.gender']);
  });

  it('gives one error where the binding is on the code inside a Coding', () => {
    const issues = bound(
      coloured('pink'),
      { strength: 'required', valueSet: 'urn:warm' },
      'Observation.code.coding.code',
    );
    expect(briefs(issues)).toEqual(['error code-unknown Observation.code.coding[0].code']);
  });

  it('knows the regions of the world as jurisdictions', () => {
    const within = (code) =>
      check({
        resourceType: 'Library',
        jurisdiction: [{ coding: [{ system: 'http://unstats.un.org/unsd/methods/m49/m49.htm', code }] }],
      });
    expect([within('001'), within('419')]).toEqual([[], []]);
    expect(briefs(within('404'))).toEqual(['warning binding-extensible Library.jurisdiction[0]']);
  });

  it('holds a language to its maximum value set', () => {
    expect(check({ resourceType: 'Patient', language: 'sw-KE' })).toEqual([]);
    expect(check({ resourceType: 'Patient', language: 'en_US' })).toMatchObject([
      { brief: 'error binding-maximum Patient.language', fixes: [{ value: 'en-US' }] },
    ]);
  });

  it('applies an additional binding only where its usage holds', () => {
    const category = [{ coding: [{ system: COLOURS, code: 'red' }] }];
    const usage = [{ code: { system: 'urn:p', code: 'Observation.category' }, valueCodeableConcept: category[0] }];
    const binding = {
      strength: 'example',
      valueSet: 'urn:warm',
      additional: [{ purpose: 'required', valueSet: 'urn:warm', usage }],
    };
    const errors = (resource) =>
      briefs(bound(resource, binding, 'Observation.code', 'R5')).filter((brief) => brief.startsWith('error'));
    expect(errors(coloured('blue'))).toEqual([]);
    expect(errors({ ...coloured('blue'), category })).toEqual(['error binding-required Observation.code']);
  });

  it('reads an additional binding from its R4 extension, and lets any one repeat meet it', () => {
    const parts = [
      { url: 'purpose', valueCode: 'required' },
      { url: 'valueSet', valueCanonical: 'urn:warm' },
      { url: 'any', valueBoolean: true },
    ];
    const extension = [{ url: 'http://hl7.org/fhir/tools/StructureDefinition/additional-binding', extension: parts }];
    const errors = (...codes) => {
      const category = codes.map((code) => ({ coding: [{ system: COLOURS, code }] }));
      const issues = bound(
        observation({ category }),
        { strength: 'preferred', valueSet: 'urn:warm', extension },
        'Observation.category',
      );
      return briefs(issues).filter((brief) => brief.startsWith('error'));
    };
    expect(errors('blue', 'red')).toEqual([]);
    expect(errors('blue', 'blue')).toEqual(['error binding-required Observation.category[0]']);
  });

  it('says so when it cannot decide', () => {
    const issues = bound(coloured('red'), { strength: 'required', valueSet: 'urn:absent' });
    expect(issues).toMatchObject([{ brief: 'warning binding-unchecked Observation.code', unchecked: true }]);
  });

  it('allows the format shorthands in a CapabilityStatement only', () => {
    expect(check({ resourceType: 'CapabilityStatement', format: ['json', 'application/fhir+xml'] })).toEqual([]);
    expect(briefs(check({ resourceType: 'Binary', contentType: 'json' }))).toEqual([
      'error binding-required Binary.contentType',
    ]);
  });
});

describe('any coding', () => {
  const supplement = { resourceType: 'CodeSystem', url: 'urn:extra', content: 'complete', supplements: COLOURS };
  const checkOne = (coding, more) =>
    check(observation({ code: { coding: [coding] }, ...more }), { definitions: [colours, warm, supplement] });

  it.each([
    [{ system: COLOURS, code: 'bleu' }, 'error code-unknown', '.code', 'blue'],
    [{ system: COLOURS, code: 'red', display: 'Blue' }, 'error code-display', '.display', 'Red'],
    [{ system: COLOURS, code: 'RED' }, 'information code-case', '.code', 'red'],
    [{ system: COLOURS, code: 'puce' }, 'warning code-status', '.code', undefined],
    [{ system: 'urn:warm', code: 'red' }, 'error code-system', '.system', COLOURS],
    [{ system: 'urn:extra', code: 'red' }, 'error code-system', '.system', COLOURS],
    [{ system: 'loinc.org', code: '8867-4' }, 'error code-system', '.system', 'http://loinc.org'],
    [{ system: 'https://snomed.info/sct/', code: '38341003' }, 'warning code-doubtful', '.system', SCT],
    [
      { system: 'http://hl7.org/fhir/v2/0203', code: 'MR' },
      'warning code-doubtful',
      '.system',
      'http://terminology.hl7.org/CodeSystem/v2-0203',
    ],
    [{ system: SCT, code: '38341004' }, 'warning code-doubtful', '.code', undefined],
    [{ system: 'http://loinc.org', code: '8867-5' }, 'warning code-doubtful', '.code', undefined],
    [{ system: SCT, code: '38341003', display: 'Anything' }, 'information code-unchecked', '', undefined],
    [{ system: 'http://loinc.org', code: '85354-9' }, 'information code-unchecked', '', undefined],
    [
      { system: 'urn:iso:std:iso:3166', code: 'BD', display: 'Australia' },
      'error code-display',
      '.display',
      'Bangladesh',
    ],
    [{ system: 'urn:oid:2.16.840.1.113883.6.96', code: '38341003' }, 'warning code-doubtful', '.system', SCT],
    [{ code: 'red' }, 'warning code-without-system', '', undefined],
  ])('judges %j', (coding, verdict, part, fix) => {
    const issues = checkOne(coding);
    expect(briefs(issues)).toEqual([`${verdict} Observation.code.coding[0]${part}`]);
    expect(issues[0].fixes?.[0].value).toBe(fix);
  });

  it('accepts any of a code’s names, in any case, but minds the resource’s language', () => {
    expect(checkOne({ system: COLOURS, code: 'red', display: 'rojo' })).toEqual([]);
    expect(checkOne({ system: COLOURS, code: 'red', display: 'Red' }, { language: 'es' })).toEqual([]);
    expect(checkOne({ system: 'urn:iso:std:iso:3166', code: 'US', display: 'Estados Unidos' })).toEqual([]);
    expect(briefs(checkOne({ system: COLOURS, code: 'red', display: 'Rojo' }, { language: 'en' }))).toEqual([
      'warning code-display Observation.code.coding[0].display',
    ]);
  });

  it('checks a unit', () => {
    expect(check(observation({ valueQuantity: { value: 80, system: UCUM, code: 'mmHg' } }))).toMatchObject([
      { brief: 'error code-unknown Observation.value.ofType(Quantity).code', fixes: [{ value: 'mm[Hg]' }] },
    ]);
  });
});

it.each([`${UCUM}/`, 'https://unitsofmeasure.org', 'http://hl7.org/fhir/ucum.html', 'http://build.fhir.org/ucum'])(
  'takes %s for no system: an error on its own, a doubt in a CodeableConcept',
  (system) => {
    const coding = { system, code: 'kg' };
    expect(briefs(check(observation({ valueQuantity: coding })))).toEqual([
      'error code-system Observation.value.ofType(Quantity).system',
    ]);
    expect(briefs(check(observation({ code: { coding: [coding] } })))).toEqual([
      'warning code-doubtful Observation.code.coding[0].system',
    ]);
  },
);

it('knows the identifier types that name a country', () => {
  const typed = (code) =>
    observation({ code: { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code }] } });
  expect(check(typed('NNCHL'))).toEqual([]);
  expect(briefs(check(typed('NNZZZ')))).toEqual(['error code-unknown Observation.code.coding[0].code']);
});
