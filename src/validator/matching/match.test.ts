import { describe, expect, it } from 'vitest';
import { bundle, CORE, observation, patient, profile, slicedBy, TEST } from '../../../tests/support/validation.js';
import { memorySource } from '../../fhir/source.js';
import { createValidator } from '../../index.js';
import { isError, verdictOf } from '../../issues/verdict.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { createChecker } from '../checker.js';
import { buildMatchingIndex } from './candidates.js';

const coded = (...codes) => ({ coding: codes.map((code) => ({ system: `${TEST}codes`, code })) });
const inCategory = (type, code) => ({
  [`${type}.category`]: { min: 1, ...slicedBy('pattern', '$this') },
  [`${type}.category:main`]: { min: 1, patternCodeableConcept: coded(code) },
});
const boundTo = (name) => ({ binding: { strength: 'required', valueSet: TEST + name } });
const from = (base) => ({ baseDefinition: TEST + base });

const GUIDE = [
  profile('Person', 'Patient', { 'Patient.name': { min: 1 } }, { version: '2.0.0' }),
  profile('AnyResult', 'Observation', {}),
  profile('Lab', 'Observation', { ...inCategory('Observation', 'lab'), 'Observation.subject': { min: 1 } }),
  profile('Sodium', 'Observation', { 'Observation.code': { patternCodeableConcept: coded('na') } }, from('Lab')),
  profile('Mood', 'Observation', { 'Observation.code': boundTo('moods'), 'Observation.note': { min: 1 } }),
  profile('Problem', 'Condition', inCategory('Condition', 'problem')),
  profile('Diagnosis', 'Condition', { ...inCategory('Condition', 'diagnosis'), 'Condition.code': { min: 1 } }),
  {
    resourceType: 'ValueSet',
    url: `${TEST}moods`,
    status: 'active',
    compose: { include: [{ system: `${TEST}codes`, concept: [{ code: 'calm' }] }] },
  },
];

const source = (name, resources, more = {}) => memorySource({ name, origin: 'local', ...more }, resources);
const definitionsOf = (...sources) => bundledDefinitions('R4').with(sources);
const checkerOf = (...resources) => createChecker(definitionsOf(source('guide', resources)));
const guide = checkerOf(...GUIDE);

function match(resource, checker = guide, options = {}) {
  const report = checker.check(JSON.stringify(resource, undefined, 1), { match: true, ...options });
  const of = (id) => report.issues.filter(({ rule }) => rule === id);
  return {
    ...report,
    of,
    matched: of('profile-matched').map(({ source }) => source!.profile.replace(TEST, '')),
    errors: report.issues.filter(isError).map(({ rule, path }) => `${rule} ${path}`),
    verdict: verdictOf(report.issues),
  };
}

const subject = { reference: 'Patient/1' };
const condition = (elements) => ({ resourceType: 'Condition', subject, ...elements });

describe('matching', () => {
  it.each([
    ['a type', patient({ name: [{ text: 'Ana' }] }), ['Person'], 'valid'],
    ['nothing but its type', observation({ code: coded('other') }), ['AnyResult'], 'valid'],
    ['a category', observation({ category: [coded('lab')], subject }), ['Lab'], 'valid'],
    ['a category, though it fails', observation({ category: [coded('lab')] }), ['Lab'], 'invalid'],
    ['a code', observation({ category: [coded('lab')], code: coded('x', 'na'), subject }), ['Sodium'], 'valid'],
    ['a code in the wrong category', observation({ category: [coded('x')], code: coded('na') }), ['Sodium'], 'invalid'],
    ['a code without its system', observation({ code: { coding: [{ code: 'na' }] } }), ['Sodium'], 'invalid'],
    ['a value set', observation({ code: coded('calm') }), ['Mood'], 'invalid'],
    [
      'two categories',
      condition({ category: [coded('problem'), coded('diagnosis')] }),
      ['Problem', 'Diagnosis'],
      'invalid',
    ],
    ['no category, which both demand', condition({}), ['Problem', 'Diagnosis'], 'invalid'],
    ['an unknown category', condition({ category: [coded('other')] }), [], 'incomplete'],
  ])('goes by %s', (_name, resource, matched, verdict) => {
    expect(match(resource)).toMatchObject({ matched, verdict });
  });

  it('names the resource and the profile alone in the outcome, and says why', async () => {
    const validator = createValidator(definitionsOf(source('guide', GUIDE)));
    const input = bundle('collection', [observation({ id: '1', category: [coded('lab')], subject })]);
    const { issue } = await validator.validate(input, { match: true });
    expect(issue.filter(({ details }) => details.coding[0].code === 'profile-matched')).toMatchObject([
      {
        severity: 'information',
        expression: ['Bundle.entry[0].resource'],
        diagnostics: `${TEST}Lab`,
        details: { text: 'Matched to the profile `Lab`: `category` is `lab`.' },
      },
    ]);
    expect(JSON.stringify(await validator.validate(input))).not.toContain('profile-matched');
  });

  it('reaches resources at any depth, however many', () => {
    const inner = bundle('collection', [patient({ id: 'a', link: [], contained: [patient({ id: 'b' })] })]);
    const parameters = {
      resourceType: 'Parameters',
      parameter: [{ name: 'a', part: [{ name: 'b', resource: inner }] }],
    };
    const path = 'Parameters.parameter[0].part[0].resource.entry[0].resource';
    expect(
      match(parameters)
        .of('profile-matched')
        .map((issue) => issue.path),
    ).toEqual([path, `${path}.contained[0]`]);
    const many = Array.from({ length: 30 }, (_, id) => patient({ id: String(id) }));
    expect(match(bundle('collection', many)).matched).toHaveLength(30);
  });

  it('says when no profile is meant', () => {
    const sodiumOnly = checkerOf(
      profile('Sodium', 'Observation', { 'Observation.code': { patternCodeableConcept: coded('na') } }),
    );
    const { of, verdict } = match(observation({ code: coded('k') }), sodiumOnly);
    expect(of('profile-unmatched')[0].message).toContain('`Sodium`, is not meant for a resource with `code` `k`');
    expect(verdict).toBe('valid');
    expect(match({ resourceType: 'Device' }).of('profile-unmatched')).toMatchObject([{ path: 'Device' }]);
  });

  it("applies a type's only profile even to a resource with a wrong code", () => {
    const checker = checkerOf(profile('Only', 'Condition', { 'Condition.code': boundTo('moods') }), GUIDE.at(-1));
    expect(match(condition({ code: coded('x') }), checker).errors).toEqual(['binding-required Condition.code']);
  });

  it('neither passes nor fails a resource that meets only one of two equally likely profiles', () => {
    const checker = checkerOf(GUIDE[0], profile('Lax', 'Patient', {}));
    const { of, matched, verdict } = match(patient(), checker);
    expect([matched, verdict]).toEqual([['Person', 'Lax'], 'incomplete']);
    expect(of('profile-matched')[0].message).toContain('`Lax` is equally likely');
    expect(of('profile-ambiguous')[0].message).toContain('`Patient.name` is missing');
    expect(match(patient({ name: [{ text: 'Ana' }] }), checker)).toMatchObject({ matched, verdict: 'valid' });
  });

  it('keeps a profile as an option when its value set is missing', () => {
    const checker = checkerOf(...GUIDE.slice(0, -1));
    expect(match(observation({ code: coded('calm') }), checker)).toMatchObject({
      matched: ['AnyResult', 'Mood'],
      verdict: 'incomplete',
    });
  });

  it('settles a tie by what the guide declares', () => {
    const twins = [GUIDE[0], profile('Lax', 'Patient', {})];
    const rest = [{ mode: 'server', resource: [{ type: 'Patient', supportedProfile: [`${TEST}Person|2.0.0`] }] }];
    const statement = { resourceType: 'CapabilityStatement', url: `${TEST}server`, rest };
    const global = [{ type: 'Patient', profile: `${TEST}Person` }];
    for (const declaration of [statement, { resourceType: 'ImplementationGuide', url: `${TEST}ig`, global }])
      expect(match(patient(), checkerOf(...twins, declaration))).toMatchObject({
        matched: ['Person'],
        verdict: 'invalid',
      });
  });

  it('settles a tie by another element that the profiles fix differently, but never by a status', () => {
    const request = (name, element, code) =>
      profile(name, 'ServiceRequest', { [`ServiceRequest.${element}`]: { fixedCode: code } });
    const resource = { resourceType: 'ServiceRequest', status: 'active', intent: 'plan', subject };
    expect(
      match(resource, checkerOf(request('Order', 'intent', 'order'), request('Plan', 'intent', 'plan'))).matched,
    ).toEqual(['Plan']);
    expect(
      match(resource, checkerOf(request('A', 'status', 'active'), request('B', 'status', 'draft'))).matched,
    ).toEqual(['A', 'B']);
  });

  it('prefers the guide to its dependency, in either order, and falls back on the dependency', () => {
    const base = source('base', [
      profile('Lax', 'Patient', {}),
      profile('Thing', 'Device', {}),
      profile('Set', 'Bundle', {}),
    ]);
    const own = source('guide', GUIDE, { dependencies: [{ packageId: 'base' }] });
    const input = bundle('collection', [patient({ id: '1' }), { resourceType: 'Device', id: '2' }]);
    for (const sources of [
      [base, own],
      [own, base],
    ])
      expect(match(input, createChecker(definitionsOf(...sources))).matched).toEqual(['Person', 'Thing']);
  });

  it('leaves a claim of a loaded profile alone, and matches one of another version to this version', () => {
    const claiming = (canonical) => match(observation({ meta: { profile: [canonical] }, category: [coded('lab')] }));
    expect(claiming(`${TEST}AnyResult`)).toMatchObject({ matched: [], verdict: 'valid' });
    expect(claiming(`${CORE}Observation`).matched).toEqual(['Lab']);
    expect(claiming(`${TEST}Absent`).of('profile-unchecked')).toHaveLength(1);
    const older = match(patient({ meta: { profile: [`${TEST}Person|1.0.0`] } }));
    expect(older).toMatchObject({ matched: ['Person'], errors: ['cardinality-min Patient'] });
    expect(older.of('profile-matched')[0].message).toMatch(/claims version `1.0.0`.* version `2.0.0` was used/);
    expect(older.of('profile-unchecked')).toEqual([]);
  });

  it('applies a named profile to every resource of its type, and matches the others', () => {
    const input = bundle('collection', [observation({ id: '1' }), patient({ id: '2' }), observation({ id: '3' })]);
    const { matched, resources } = match(input, guide, { profiles: [`${TEST}Lab`], resources: true });
    expect(matched).toEqual(['Person']);
    expect(resources!.map(({ type, verdict, profiles }) => [type, verdict, profiles[0]?.basis])).toEqual([
      ['Bundle', 'invalid', undefined],
      ['Observation', 'invalid', 'asked'],
      ['Patient', 'invalid', 'matched'],
      ['Observation', 'invalid', 'asked'],
    ]);
  });

  it("takes the caller's profile for one entry", () => {
    const input = bundle('collection', [observation({ id: '1' }), patient({ id: '2' })]);
    const profilesAt = { 'Bundle.entry[0].resource': `${TEST}Mood`, 'Bundle.entry[1].resource': '' };
    const { resources } = match(input, guide, { profilesAt, resources: true });
    expect(
      resources!.slice(1).map(({ id, verdict, profiles }) => [id, verdict, profiles.map(({ name }) => name)]),
    ).toEqual([
      ['1', 'invalid', ['Mood']],
      ['2', 'valid', []],
    ]);
  });

  it('gives every entry of a long Bundle its own verdict', () => {
    const checker = checkerOf(profile('Only', 'Condition', { 'Condition.code': boundTo('absent') }));
    const entries = Array.from({ length: 30 }, (_, id) => condition({ id: String(id), code: coded('x') }));
    const { resources } = match(bundle('collection', entries), checker, { resources: true });
    expect(resources!.filter(({ verdict }) => verdict === 'incomplete')).toHaveLength(31);
  });

  it('reads only the chosen profile when it has an index', () => {
    const own = source('guide', GUIDE);
    const index = JSON.parse(JSON.stringify(buildMatchingIndex(definitionsOf(own))));
    const read = new Set();
    const watched = { ...own, read: (entry) => (read.add(entry.name ?? entry.resourceType), own.read(entry)) };
    const checker = createChecker(definitionsOf(watched), { matchingIndex: () => index });
    expect(match(observation({ category: [coded('lab')] }), checker).matched).toEqual(['Lab']);
    expect([...read]).toEqual(['Lab']);
  });
});
