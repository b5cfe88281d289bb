import { describe, expect, it } from 'vitest';
import {
  against,
  bundle,
  CORE,
  errorsOf,
  faultsOf,
  issuesOf,
  observation,
  patient,
  profile,
  TEST,
} from '../../../../tests/support/validation.js';

const clinic = (id: string, more: object = {}) => ({ resourceType: 'Organization', id, name: 'Clinic', ...more });
const managed = (reference: string, more: object = {}) =>
  patient({ id: 'p', managingOrganization: { reference }, ...more });
const warningsOf = (input: object) =>
  issuesOf(input)
    .filter(({ severity }) => severity === 'warning')
    .map(({ rule }) => rule);

describe('contained resources', () => {
  it('are tied to their container in either direction, or by the narrative', () => {
    expect(faultsOf(managed('#o', { contained: [clinic('o')] }))).toEqual([]);
    expect(faultsOf(patient({ contained: [observation({ id: 'o', subject: { reference: '#' } })] }))).toEqual([]);
    const text = {
      status: 'generated',
      div: '<div xmlns="http://www.w3.org/1999/xhtml"><img src="#b" alt="A"/></div>',
    };
    expect(
      faultsOf(patient({ text, contained: [{ resourceType: 'Binary', id: 'b', contentType: 'image/png' }] })),
    ).toEqual([]);
  });

  it.each([
    ['unused', patient({ contained: [clinic('o')] }), 'contained-unused Patient.contained[0]'],
    [
      'without an id',
      managed('#o', { contained: [{ ...clinic('o'), id: undefined }] }),
      'contained-id Patient.contained[0]',
    ],
    [
      'with a repeated id',
      managed('#o', { contained: [clinic('o'), clinic('o')] }),
      'contained-id Patient.contained[1]',
    ],
    [
      'behind a mistyped id',
      managed('#org2', { contained: [clinic('org1')] }),
      'contained-not-found Patient.managingOrganization.reference',
    ],
    [
      'behind a missing #',
      managed('o', { contained: [clinic('o')] }),
      'reference-form Patient.managingOrganization.reference',
    ],
    [
      'behind a mistyped element',
      patient({ contained: [clinic('o')], managingOrg: { reference: '#o' } }),
      'element-unknown Patient',
    ],
    ['under a mistyped name', managed('#o', { containd: [clinic('o')] }), 'element-unknown Patient'],
    [
      'of the wrong type',
      managed('#o', { contained: [patient({ id: 'o' })] }),
      'reference-target-type Patient.managingOrganization',
    ],
    [
      'missing behind a canonical',
      { resourceType: 'QuestionnaireResponse', status: 'completed', questionnaire: '#q' },
      'contained-not-found QuestionnaireResponse.questionnaire',
    ],
  ])('%s are one error', (_, input, fault) => {
    expect(faultsOf(input)).toEqual([fault]);
  });
});

describe('a reference', () => {
  it("is not what a server's request id in meta.source is", () => {
    expect(warningsOf(patient({ meta: { source: '#a1b2' } }))).toEqual([]);
    expect(warningsOf(patient({ implicitRules: '#a1b2' }))).toEqual(['contained-not-found']);
  });

  it.each([
    'Organization/1',
    'Organization/1/_history/2',
    'Organization?identifier=a|b',
    'https://example.org/o',
    'urn:oid:1.2.3',
  ])('may be %s', (text) => {
    expect([faultsOf(managed(text)), warningsOf(managed(text))]).toEqual([[], []]);
  });

  it.each(['Organization/a b', 'Clinic?name=a'])('may not be %s', (text) => {
    expect(errorsOf(managed(text))).toMatchObject([{ rule: 'reference-form', marked: `"${text}"` }]);
  });

  it('gets a warning where only its URL suggests a fault', () => {
    expect([faultsOf(managed('Patient/1')), warningsOf(managed('Patient/1'))]).toEqual([[], ['reference-target-type']]);
    expect(issuesOf(managed('Organisation/1'))).toContainEqual(
      expect.objectContaining({ fixes: [expect.objectContaining({ value: 'Organization/1' })] }),
    );
  });

  it('must agree with its `type`', () => {
    expect(faultsOf(observation({ subject: { reference: 'Group/1', type: 'Patient' } }))).toEqual([
      'reference-type-conflict Observation.subject',
    ]);
    expect(faultsOf(observation({ subject: { type: 'Account', display: 'A' } }))).toEqual([
      'reference-target-type Observation.subject',
    ]);
  });

  it('is resolved inside Bundles and Parameters', () => {
    const resources = [managed(`${TEST}Patient/q`), patient({ id: 'q' })];
    expect(faultsOf(bundle('collection', resources))).toEqual([
      'reference-target-type Bundle.entry[0].resource.managingOrganization',
    ]);
    const parameter = [managed('Patient/q'), resources[1]].map((resource) => ({ name: 'a', resource }));
    expect(faultsOf({ resourceType: 'Parameters', parameter })).toEqual([
      'reference-target-type Parameters.parameter[0].resource.managingOrganization',
    ]);
  });

  it('picks among versions', () => {
    const versions = ['1', '2'].map((versionId) => clinic('o', { meta: { versionId } }));
    expect(faultsOf(bundle('collection', [managed('Organization/o/_history/2'), ...versions]))).toEqual([]);
    expect(errorsOf(bundle('collection', [managed('Organization/o'), ...versions]))).toMatchObject([
      { rule: 'reference-ambiguous' },
    ]);
  });

  it('as a canonical, must name the right kind of definition', () => {
    const response = { resourceType: 'QuestionnaireResponse', status: 'completed', questionnaire: `${CORE}Patient` };
    expect(faultsOf(response)).toEqual(['reference-target-type QuestionnaireResponse.questionnaire']);
  });

  it.each([
    [{ aggregation: ['contained'] }, 'reference-aggregation'],
    [{ aggregation: ['bundled'] }, 'reference-aggregation'],
    [{ versioning: 'specific' }, 'reference-versioning'],
  ])('is held to %j', (stated, rule) => {
    const setup = against(
      profile('P', 'Patient', { 'Patient.managingOrganization': { type: [{ code: 'Reference', ...stated }] } }),
    );
    expect(errorsOf(managed('Organization/1'), setup)).toMatchObject([{ rule }]);
  });
});

describe('target profiles', () => {
  const linked = profile('Linked', 'Patient', {
    'Patient.active': { min: 1 },
    'Patient.link.other': { type: [{ code: 'Reference', targetProfile: [`${TEST}Linked`] }] },
  });
  const meta = { profile: [linked.url] };
  const person = (id: number, next: number | undefined, more: object) =>
    patient({
      id: `${id}`,
      ...(next !== undefined && { link: [{ other: { reference: `Patient/${next}` }, type: 'seealso' }] }),
      ...more,
    });
  const check = (...people: ReturnType<typeof person>[]) =>
    errorsOf(bundle('collection', people), { definitions: [linked] });

  it('are met in a circle', () => {
    expect(check(person(0, 1, { meta, active: true }), person(1, 0, { active: true }))).toEqual([]);
  });

  it('are reported at the reference, with the cause in the target', () => {
    expect(check(person(0, 1, { meta, active: true }), person(1, undefined, {}))).toMatchObject([
      {
        rule: 'reference-target-profile',
        marked: '"Patient/1"',
        message: expect.stringContaining('`Patient.active` is missing'),
      },
    ]);
  });

  it('add nothing to an error that the target has anyway', () => {
    expect(check(person(0, 1, { meta, active: true }), person(1, undefined, { meta }))).toMatchObject([
      { rule: 'cardinality-min' },
    ]);
  });

  it('are followed to the end of a chain longer than the stack', () => {
    const length = 3000;
    const chain = Array.from({ length }, (_, id) => person(id, id + 1, { active: true, ...(id === 0 && { meta }) }));
    expect(check(...chain, person(length, undefined, {}))).toMatchObject([
      { rule: 'reference-target-profile', message: expect.stringContaining(`entry[${length}]`) },
    ]);
  });
});

describe('contained resources that only one another use', () => {
  const part = (id: string, whole: string) => clinic(id, { partOf: { reference: `#${whole}` } });

  it.each([
    ['a circle', [part('a', 'b'), part('b', 'a')], 0],
    ['a chain', [clinic('b'), part('a', 'b')], 1],
    ['a reference to itself', [part('a', 'a')], 0],
  ])('are one error in %s', (_, contained, index) => {
    expect(faultsOf(patient({ contained }))).toEqual([`contained-unused Patient.contained[${index}]`]);
  });

  it('are in use once the container refers to one', () => {
    expect(faultsOf(managed('#b', { contained: [part('a', 'b'), part('b', 'a')] }))).toEqual([]);
  });

  it('are one error when nested', () => {
    const contained = [{ ...part('a', 'b'), contained: [clinic('b')] }];
    expect(faultsOf(managed('#a', { contained }))).toEqual(['invariant-failed Patient']);
  });
});

describe('what is written beside a reference', () => {
  it('warns of a URL whose fragment leads nowhere', () => {
    const input = patient({ photo: [{ url: '#face' }] });
    expect([faultsOf(input), warningsOf(input)]).toEqual([[], ['contained-not-found']]);
  });

  it('offers to encode a space in a search', () => {
    expect(errorsOf(managed('Organization?name=A B'))).toMatchObject([
      { rule: 'reference-form', fixes: [{ value: 'Organization?name=A%20B' }] },
    ]);
  });

  it.each([`${CORE}Patient`, 'Organisation'])('holds the type %s to what the element allows', (type) => {
    expect(errorsOf(patient({ managingOrganization: { type, reference: 'urn:oid:1.2.3.4' } }))).toMatchObject([
      { rule: 'reference-target-type', marked: `"${type}"` },
    ]);
  });
});

describe('a target that is not at hand', () => {
  const urn = 'urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e';
  const claiming = (reference: string) => managed(reference, { meta: { profile: [`${TEST}P`] } });
  const stating = (elements: Record<string, object>) => ({ definitions: [profile('P', 'Patient', elements)] });

  it("fails `resolve()` only if it can be nowhere else, as a Bundle's URN", () => {
    const expression = 'managingOrganization.resolve().exists()';
    const setup = stating({ Patient: { constraint: [{ key: 'p-1', severity: 'error', human: 'Found', expression }] } });
    expect(faultsOf(claiming(urn), setup)).toEqual([]);
    expect(faultsOf(bundle('collection', [claiming('Organization/o')]), setup)).toEqual([]);
    expect(faultsOf(bundle('collection', [claiming(urn)]), setup)).toEqual([
      'invariant-failed Bundle.entry[0].resource',
    ]);
  });

  it('need be bundled in R5 only where there is a Bundle', () => {
    const type = [{ code: 'Reference', aggregation: ['bundled'] }];
    const setup = { ...stating({ 'Patient.managingOrganization': { type } }), release: 'R5' } as const;
    expect(faultsOf(claiming('Organization/o'), setup)).toEqual([]);
    expect(faultsOf(bundle('collection', [claiming('Organization/o')]), setup)).toEqual([
      'reference-aggregation Bundle.entry[0].resource.managingOrganization',
    ]);
  });

  it('may be of a type that another release has', () => {
    expect(issuesOf(observation({ basedOn: [{ reference: 'ProcedureRequest/1' }] }))).toContainEqual(
      expect.objectContaining({ rule: 'reference-form', message: expect.stringContaining('FHIR STU3 but not of R4') }),
    );
  });
});
