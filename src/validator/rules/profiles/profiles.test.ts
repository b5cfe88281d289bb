import { describe, expect, it } from 'vitest';
import {
  against,
  bundle,
  checkerFor,
  CORE,
  errorsOf,
  faultsOf,
  issuesOf,
  observation,
  patient,
  profile,
  TEST,
} from '../../../../tests/support/validation.js';

const named = profile('Named', 'Patient', { 'Patient.name': { min: 1, max: '2' }, 'Patient.photo': { max: '0' } });
const claiming = (url: string, more: object = {}) => patient({ meta: { profile: [url] }, ...more });
const UCUM = 'http://unitsofmeasure.org';

describe('cardinality', () => {
  it('names the profile, and offers to add what is missing', () => {
    expect(errorsOf(patient(), against(named))).toMatchObject([
      {
        rule: 'cardinality-min',
        path: 'Patient',
        marked: '"Patient"',
        message: '`Patient.name` is missing; the profile `Named` requires at least one. Add `name`.',
        source: { profile: named.url, elementId: 'Patient.name' },
        fixes: [{ kind: 'add', elementId: 'Patient.name', pointer: [] }],
      },
    ]);
  });

  it('points at what is too much', () => {
    const name = [{ text: 'A' }, { text: 'B' }, { text: 'C' }];
    expect(errorsOf(patient({ name, photo: [{ title: 'A' }] }), against(named))).toMatchObject([
      { rule: 'cardinality-max', pointer: ['name', 2] },
      { rule: 'cardinality-max', marked: '"photo"' },
    ]);
  });

  it('does not also fail an invariant that reads the missing element', () => {
    const setup = against(profile('P', 'Patient', { 'Patient.telecom.system': { min: 1 } }));
    expect(faultsOf(patient({ telecom: [{ value: '1' }] }))).toEqual(['invariant-failed Patient.telecom[0]']);
    expect(faultsOf(patient({ telecom: [{ value: '1' }] }), setup)).toEqual(['cardinality-min Patient.telecom[0]']);
  });

  it('says once what several profiles say', () => {
    const derived = profile('Derived', 'Patient', {}, { baseDefinition: named.url });
    expect(faultsOf(claiming(named.url), against(derived, named))).toEqual(['cardinality-min Patient']);
  });
});

describe('which profiles apply', () => {
  it('follows meta.profile at any depth', () => {
    const inner = bundle('collection', [{ ...claiming(named.url), id: 'a' }], { id: 'b' });
    expect(faultsOf(bundle('collection', [inner]), { definitions: [named] })).toEqual([
      'cardinality-min Bundle.entry[0].resource.entry[0].resource',
    ]);
  });

  it('takes the version that is named', () => {
    const definitions = [{ ...named, version: '1.0.0' }, profile('Named', 'Patient', {}, { version: '2.0.0' })];
    expect(faultsOf(claiming(`${named.url}|1.0.0`), { definitions })).toHaveLength(1);
    expect(faultsOf(claiming(named.url), { definitions })).toEqual([]);
  });

  it('says when a claimed version is checked with a copy that states none', () => {
    const notes = (claim: string) =>
      issuesOf(claiming(claim), { definitions: [{ ...named, version: undefined }] })
        .filter(({ rule }) => rule === 'profile-other-version')
        .map(({ severity, path }) => `${severity} ${path}`);
    expect(notes(`${named.url}|1.0.0`)).toEqual(['information Patient.meta.profile[0]']);
    expect(notes(named.url)).toEqual([]);
  });

  it('leaves a claimed profile that is not loaded unchecked, and suggests one that is', () => {
    expect(issuesOf(claiming(`${TEST}Nammed`), { definitions: [named] })).toContainEqual(
      expect.objectContaining({
        rule: 'profile-unchecked',
        severity: 'warning',
        unchecked: true,
        path: 'Patient.meta.profile[0]',
        fixes: [expect.objectContaining({ value: named.url })],
      }),
    );
  });

  it('refuses to pass a resource when the profile that was asked for is missing or unusable', () => {
    expect(faultsOf(patient(), { profiles: [`${TEST}Other`] })).toEqual(['profile-not-found Patient']);
    const orphan = profile('Orphan', 'Patient', {}, { baseDefinition: `${TEST}Gone` });
    expect(errorsOf(patient(), against(orphan))[0].message).toContain('Gone');
  });

  it('refuses a profile of another type', () => {
    expect(faultsOf(observation(), against(named))).toEqual(['profile-wrong-type Observation']);
  });

  it('applies imposed profiles, even in a circle', () => {
    const imposing = (url: string) => ({
      extension: [{ url: `${CORE}structuredefinition-imposeProfile`, valueCanonical: url }],
    });
    const first = profile('First', 'Patient', {}, imposing(named.url));
    expect(faultsOf(patient(), against(first, { ...named, ...imposing(first.url) }))).toEqual([
      'cardinality-min Patient',
    ]);
  });

  it("applies what a profile's base imposes", () => {
    const extension = [{ url: `${CORE}structuredefinition-imposeProfile`, valueCanonical: named.url }];
    const base = profile('Imposing', 'Patient', {}, { extension });
    const derived = profile('Derived', 'Patient', {}, { baseDefinition: base.url });
    expect(faultsOf(patient(), against(derived, base, named))).toEqual(['cardinality-min Patient']);
  });

  it("applies a guide's global profiles", () => {
    const guide = {
      resourceType: 'ImplementationGuide',
      url: `${TEST}guide`,
      global: [{ type: 'Patient', profile: named.url }],
    };
    expect(checkerFor({ definitions: [named, guide] }).check(patient()).profiles).toEqual([named.url]);
  });

  it('holds a vital sign to its profile from R4 on, and says why', () => {
    const weight = observation({ code: { coding: [{ system: 'http://loinc.org', code: '29463-7' }] } });
    const issues = issuesOf(weight);
    expect(issues).toContainEqual(
      expect.objectContaining({
        rule: 'slice-missing',
        source: expect.objectContaining({ profile: `${CORE}bodyweight` }),
      }),
    );
    expect(issues).toContainEqual(expect.objectContaining({ rule: 'profile-implied', marked: '"29463-7"' }));
    expect(faultsOf(weight, { release: 'STU3' })).toEqual([]);
  });
});

describe('types', () => {
  it('narrows a choice', () => {
    const setup = against(profile('P', 'Observation', { 'Observation.valueQuantity': { min: 1 } }));
    expect(errorsOf(observation({ valueString: '1' }), setup)).toMatchObject([
      { rule: 'type-not-allowed', marked: '"valueString"' },
    ]);
  });

  it('applies a datatype profile, or any one of several', () => {
    const [withCity, withText] = ['city', 'text'].map((name) =>
      profile(name, 'Address', { [`Address.${name}`]: { min: 1 } }),
    );
    const using = (...urls: string[]) =>
      against(
        profile('P', 'Patient', { 'Patient.address': { type: [{ code: 'Address', profile: urls }] } }),
        withCity,
        withText,
      );
    const address = (elements: object) => patient({ address: [elements] });
    expect(faultsOf(address({ text: 'A' }), using(withCity.url))).toEqual(['cardinality-min Patient.address[0]']);
    expect(faultsOf(address({ text: 'A' }), using(withCity.url, withText.url))).toEqual([]);
    expect(faultsOf(address({ state: 'A' }), using(withCity.url, withText.url))).toEqual([
      'type-no-profile Patient.address[0]',
    ]);
  });

  it('applies one element of a profile, even to itself', () => {
    const named = {
      extension: [{ url: `${CORE}elementdefinition-profile-element`, valueString: 'Composition.section' }],
    };
    const element = (path: string, more: object) => ({ id: path, path, ...more });
    const type = [{ code: 'BackboneElement', profile: [`${TEST}P`], _profile: [named] }];
    const elements = [
      element('Composition', {}),
      element('Composition.section', { type }),
      element('Composition.section.title', { min: 1 }),
      element('Composition.section.section', { type }),
    ];
    const note = {
      resourceType: 'Composition',
      status: 'final',
      type: { text: 'A' },
      date: '2020',
      title: 'A',
      author: [{ display: 'A' }],
    };
    const section = [{ title: 'A', section: [{ entry: [{ display: 'B' }] }] }];
    const setup = against(profile('P', 'Composition', {}, { snapshot: { element: elements } }));
    expect(faultsOf({ ...note, section }, setup)).toEqual(['cardinality-min Composition.section[0].section[0]']);
  });

  it("applies the base type's own type profiles", () => {
    expect(errorsOf(observation({ referenceRange: [{ low: { value: 1, comparator: '<' } }] }))).toMatchObject([
      { rule: 'cardinality-max', marked: '"comparator"' },
    ]);
  });
});

describe('fixed values and patterns', () => {
  const coding = { system: `${TEST}codes`, code: 'a' };
  const stating = (key: string) =>
    against(profile('P', 'Observation', { 'Observation.code': { [key]: { coding: [coding] } } }));
  const coded = (code: object) => observation({ code });

  it('lets a pattern be exceeded, but not a fixed value', () => {
    const more = coded({
      coding: [
        { system: `${TEST}other`, code: 'b' },
        { ...coding, display: 'A' },
      ],
      text: 'A',
    });
    expect(faultsOf(more, stating('patternCodeableConcept'))).toEqual([]);
    expect(faultsOf(coded({ coding: [coding] }), stating('fixedCodeableConcept'))).toEqual([]);
    expect(errorsOf(coded({ coding: [coding], text: 'A' }), stating('fixedCodeableConcept'))).toMatchObject([
      { rule: 'value-fixed', path: 'Observation.code.text', marked: '"text"', fixes: [{ kind: 'remove' }] },
    ]);
  });

  it('underlines the one value that differs', () => {
    expect(errorsOf(coded({ coding: [{ ...coding, code: 'b' }] }), stating('patternCodeableConcept'))).toMatchObject([
      {
        rule: 'value-pattern',
        marked: '"b"',
        message: expect.stringContaining('`coding[0].code` is `b`, not `a`'),
        fixes: [{ kind: 'set', value: 'a' }],
      },
    ]);
  });

  it('gives one error for a code that also fails its binding', () => {
    const setup = against(profile('P', 'Observation', { 'Observation.status': { fixedCode: 'final' } }));
    expect(errorsOf(observation({ status: 'finall' }), setup)).toHaveLength(1);
  });
});

describe('limits on values', () => {
  const limit = (url: string, value: object) => ({ extension: [{ url: CORE + url, ...value }] });
  const kilograms = (value: number, code = 'kg') => ({ value, system: UCUM, code });
  const absent = { extension: [{ url: `${CORE}data-absent-reason`, valueCode: 'unknown' }] };

  it.each([
    ['valueString', { maxLength: 2 }, '😀😀', 'abc', 'value-length'],
    ['valueString', limit('minLength', { valueInteger: 2 }), 'ab', 'a', 'value-length'],
    ['valueString', limit('regex', { valueString: '\\d+|x' }), '12', '12x', 'value-regex'],
    ['valueInteger', { minValueInteger: 0 }, 0, -1, 'value-range'],
    ['valueDateTime', { maxValueDateTime: '2020-06' }, '2020-06-30', '2020-07-01', 'value-range'],
    ['valueDateTime', { minValueQuantity: { value: 1, system: UCUM, code: 'a' } }, '2999', '2000', 'value-range'],
    ['valueTime', { maxValueTime: '12:00:00' }, '12:00:00', '12:00:01', 'value-range'],
    [
      'valueQuantity',
      { maxValueQuantity: kilograms(10) },
      kilograms(10_000, 'g'),
      kilograms(10_001, 'g'),
      'value-range',
    ],
    ['valueQuantity', { maxValueQuantity: kilograms(10) }, kilograms(1), kilograms(1, 'm'), 'value-range-unit'],
    [
      'valueQuantity',
      limit('maxDecimalPlaces', { valueInteger: 1 }),
      kilograms(1.5),
      kilograms(1.55),
      'value-decimal-places',
    ],
  ])('%s with %j', (key, stated, good, bad, rule) => {
    const setup = against(profile('P', 'Observation', { [`Observation.${key}`]: stated }));
    expect(faultsOf(observation({ [key]: good }), setup)).toEqual([]);
    expect(errorsOf(observation({ [key]: bad }), setup)).toMatchObject([{ rule }]);
  });

  it.each([
    [limit('maxSize', { valueDecimal: 2 }), 'value-size'],
    [limit('mimeType', { valueCode: 'image/png' }), 'value-mime-type'],
  ])('Attachment with %j', (stated, rule) => {
    const setup = against(profile('P', 'Patient', { 'Patient.photo': stated }));
    expect(faultsOf(patient({ photo: [{ contentType: 'image/png', data: 'YWI=' }] }), setup)).toEqual([]);
    expect(errorsOf(patient({ photo: [{ contentType: 'image/gif', data: 'YWJj' }] }), setup)).toMatchObject([{ rule }]);
  });

  it.each([
    [{ 'Patient.birthDate': { mustHaveValue: true } }, 1],
    [{ 'Patient.birthDate.value': { min: 1 } }, 1],
    [{ 'Patient.birthDate': { valueAlternatives: [`${CORE}iso21090-nullFlavor`] } }, 1],
    [{ 'Patient.birthDate': { valueAlternatives: [`${CORE}data-absent-reason`] } }, 0],
  ])('a missing value under %j', (elements, count) => {
    const setup = { ...against(profile('P', 'Patient', elements)), release: 'R5' } as const;
    expect(faultsOf(patient({ _birthDate: absent }), setup)).toEqual(
      Array(count).fill('value-required Patient.birthDate'),
    );
  });
});

describe('extensions on a primitive in a pattern or fixed value', () => {
  const absent = { extension: [{ url: `${CORE}data-absent-reason`, valueCode: 'masked' }] };
  const stating = (kind: string) =>
    against(profile('P', 'Patient', { 'Patient.name': { [`${kind}HumanName`]: { _family: absent } } }));

  it.each([
    ['pattern', { _family: absent }, []],
    ['pattern', { family: 'A', _family: absent }, []],
    ['pattern', { family: 'A' }, ['value-pattern Patient.name[0].family']],
    ['fixed', { _family: absent }, []],
    ['fixed', { family: 'A', _family: absent }, ['value-fixed Patient.name[0].family']],
  ])('count in a %s, given %j', (kind, name, faults) => {
    expect(faultsOf(patient({ name: [name] }), stating(kind))).toEqual(faults);
  });
});

describe('a content reference', () => {
  const nested = { linkId: 'b', type: 'group', text: 'B', item: [{ linkId: 'c', type: 'string' }] };
  const form = { resourceType: 'Questionnaire', status: 'draft', item: [{ ...nested, linkId: 'a', item: [nested] }] };
  const recursing = (more: object) =>
    against(profile('P', 'Questionnaire', { 'Questionnaire.item.text': { min: 1 }, 'Questionnaire.item.item': more }));

  it('is unconstrained, unless its extension names a profile', () => {
    const extension = [{ url: `${CORE}contentReferenceProfile`, valueUri: `${TEST}P#Questionnaire.item` }];
    expect(faultsOf(form, recursing({}))).toEqual([]);
    expect(faultsOf(form, recursing({ extension }))).toEqual(['cardinality-min Questionnaire.item[0].item[0].item[0]']);
  });
});

describe('a profile URL with a FHIR version', () => {
  const of = (version: string, type: string) => claiming(`http://hl7.org/fhir/${version}/StructureDefinition/${type}`);

  it("is the core definition of this release, and a warning for another's", () => {
    const rules = (input: object) => issuesOf(input).flatMap(({ rule }) => (rule.startsWith('profile') ? rule : []));
    expect(rules(of('4.0', 'Patient'))).toEqual([]);
    expect(rules(of('4.0', 'Group'))).toEqual(['profile-wrong-type']);
    expect(rules(of('3.0', 'Patient'))).toEqual(['profile-unchecked']);
  });
});

describe('a binding that a profile replaces', () => {
  it("gives no advice from the base type's", () => {
    const valueSet = 'http://hl7.org/fhir/ValueSet/administrative-gender';
    const rebound = profile('P', 'Patient', {
      'Patient.maritalStatus': { binding: { strength: 'extensible', valueSet } },
    });
    const input = patient({
      maritalStatus: { coding: [{ system: 'http://hl7.org/fhir/administrative-gender', code: 'other' }] },
    });
    const advice = (setup = {}) => issuesOf(input, setup).filter(({ rule }) => rule === 'binding-extensible');
    expect([advice().length, advice(against(rebound)).length]).toEqual([1, 0]);
  });
});
