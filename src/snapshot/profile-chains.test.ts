// What meets a profile meets all its ancestors: https://hl7.org/fhir/profiling.html#reslicing
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { definitionsWith } from '../../tests/support/snapshots.js';
import { checkerFor, CORE, profile, slicedBy, TEST } from '../../tests/support/validation.js';
import { verdictOf } from '../issues/verdict.js';
import { withSnapshot } from './resolve.js';

const CODES = `${TEST}codes`;
const [A, B] = ['urn:oid:1.2.3.1', 'urn:oid:1.2.3.2'];
const coded = (...codes: string[]) => ({ coding: codes.map((code) => ({ system: CODES, code })) });
const types = (...codes: string[]) => ({ type: codes.map((code) => ({ code })) });
const typed = (code: string, more: object) => ({ type: [{ code, ...more }] });
const bound = (strength: string, name: string, more = {}) => ({
  binding: { strength, valueSet: TEST + name, ...more },
});
const rule = (expression: string, severity = 'error') => ({
  constraint: [{ key: 'p-1', severity, human: 'Rule', expression }],
});

const SHARED = [
  { resourceType: 'CodeSystem', url: CODES, content: 'complete', concept: [...'abc'].map((code) => ({ code })) },
  ...['a', 'ab', 'ac'].map((name) => ({
    resourceType: 'ValueSet',
    url: TEST + name,
    compose: { include: [{ system: CODES, concept: [...name].map((code) => ({ code })) }] },
  })),
  profile('Born', 'Patient', { 'Patient.birthDate': { min: 1 } }),
  profile('Active', 'Patient', { 'Patient.active': { min: 1 } }),
  profile('WithText', 'CodeableConcept', { 'CodeableConcept.text': { min: 1 } }),
  profile('WithCoding', 'CodeableConcept', { 'CodeableConcept.coding': { min: 1 } }),
];

const bySystem = (name: string, system: string, own = {}, rules = 'open') => ({
  identifier: slicedBy('value', 'system', { rules }),
  [`identifier:${name}`]: own,
  [`identifier:${name}.system`]: { min: 1, fixedUri: system },
  [`identifier:${name}.value`]: { min: 1 },
});
const entrySlice = (name: string, type: object, own = {}) => ({
  entry: slicedBy('type', 'resource'),
  [`entry:${name}`]: own,
  [`entry:${name}.resource`]: { min: 1, ...type },
  [`entry:${name}.search`]: { min: 1 },
});
const on = (id: string, ...statements: object[]) => statements.map((statement) => ({ [id]: statement }));

const PATIENT = { resourceType: 'Patient', id: 'p', birthDate: '2000', active: true };
const OBSERVATION = {
  resourceType: 'Observation',
  contained: [PATIENT],
  identifier: [{ system: A, value: '1' }],
  status: 'final',
  code: { ...coded('a'), text: 'abc' },
  subject: { reference: '#p' },
  valueQuantity: { value: 5, unit: 'g' },
};
const entry = (resource: object, more = {}) => ({
  fullUrl: `${TEST}${resource.resourceType}/${resource.id}`,
  resource,
  search: { mode: 'match' },
  ...more,
});
const BASIC = { resourceType: 'Basic', id: 'b', code: { text: 'a' } };
const BUNDLE = { resourceType: 'Bundle', type: 'searchset', entry: [entry(PATIENT)] };
const value = (choice: object) => ({ valueQuantity: undefined, ...choice });

/** For each subject: what a profile may say, whether it narrows its base or not, and changes to a sound instance. */
const SUBJECTS = {
  'codes and invariants': {
    sound: OBSERVATION,
    statements: [
      ...on('code', bound('required', 'a'), bound('required', 'ab'), bound('required', 'ac'), bound('example', 'ac')),
      ...on(
        'code',
        bound('extensible', 'a', {
          extension: [{ url: `${CORE}elementdefinition-maxValueSet`, valueCanonical: `${TEST}ab` }],
        }),
      ),
      ...on(
        'code',
        { patternCodeableConcept: coded('a') },
        { patternCodeableConcept: coded('b') },
        { fixedCodeableConcept: coded('c') },
      ),
      ...on(
        'code',
        types('CodeableConcept'),
        ...['WithText', 'WithCoding'].map((name) => typed('CodeableConcept', { profile: [TEST + name] })),
      ),
      ...on('code', rule('text.exists()'), rule('coding.exists()'), rule('text.exists()', 'warning')),
      ...on(
        'code.text',
        { min: 1 },
        { min: 0 },
        { maxLength: 3 },
        { maxLength: 9 },
        { fixedString: 'abc' },
        { fixedString: 'abcdef' },
      ),
    ],
    mutations: [
      coded('a'),
      coded('b'),
      coded('c'),
      coded('a', 'b'),
      { text: 'abc' },
      { ...coded('c'), text: 'abcdef' },
    ].map((code) => ({ code })),
  },
  references: {
    sound: OBSERVATION,
    statements: [
      ...on('subject', { min: 1 }, { min: 0 }, { max: '0' }, { max: '1' }, types('Reference')),
      ...on(
        'subject',
        ...[`${TEST}Born`, `${TEST}Active`, `${CORE}Patient`, `${CORE}Group`].map((url) =>
          typed('Reference', { targetProfile: [url] }),
        ),
      ),
      ...on('subject', ...['contained', 'referenced'].map((mode) => typed('Reference', { aggregation: [mode] }))),
      ...on(
        'subject',
        ...['specific', 'independent', 'either'].map((versioning) => typed('Reference', { versioning })),
      ),
    ],
    mutations: [
      ...['birthDate', 'active'].map((key) => ({ contained: [{ ...PATIENT, [key]: undefined }] })),
      ...['Patient/1', 'Patient/1/_history/2', 'Group/1'].map((reference) => ({
        contained: undefined,
        subject: { reference },
      })),
      { contained: undefined, subject: undefined },
    ],
  },
  'a choice': {
    sound: OBSERVATION,
    statements: [
      ...on('value[x]', { min: 1 }, types('Quantity'), types('Quantity', 'string'), types('string', 'integer')),
      ...on('value[x]', ...['open', 'closed'].map((rules) => slicedBy('type', '$this', { rules }))),
      ...on(
        'value[x]:valueQuantity',
        types('Quantity'),
        { min: 1, ...types('Quantity') },
        { max: '0', ...types('Quantity') },
      ),
      { 'value[x]:valueQuantity': types('Quantity'), 'value[x]:valueQuantity.unit': { min: 1 } },
      ...on('valueQuantity.value', { min: 1 }, { maxValueDecimal: 6 }, { maxValueDecimal: 60 }),
      ...on('valueString', { maxLength: 2 }, { min: 0 }),
      ...on('valueInteger', { minValueInteger: 1 }, { minValueInteger: -5 }),
    ],
    mutations: [
      {},
      { valueString: 'abc' },
      { valueInteger: 0 },
      { valueBoolean: true },
      ...[{ value: 50 }, { unit: 'g' }].map((valueQuantity) => ({ valueQuantity })),
    ].map(value),
  },
  identifiers: {
    sound: OBSERVATION,
    statements: [
      bySystem('a', A),
      bySystem('a', A, { min: 1, max: '1' }),
      bySystem('a', B, { min: 0, max: '*' }),
      bySystem('b', B),
      bySystem('a', A, {}, 'closed'),
      {
        'identifier:a': slicedBy('value', 'use'),
        'identifier:a/usual': { min: 1 },
        'identifier:a/usual.use': { fixedCode: 'usual' },
      },
      ...on('identifier', { min: 1 }, { max: '1' }, slicedBy('value', 'use'), slicedBy('value', 'system')),
      ...on('identifier.system', { fixedUri: A }, { fixedUri: B }, { min: 1 }),
      ...on('identifier', { patternIdentifier: { system: A } }),
    ],
    mutations: [
      undefined,
      [{ system: A }],
      [{ system: B }],
      [{ system: B, value: '1' }],
      [{ value: '1' }],
      [{ system: A, value: '1', use: 'usual' }],
      [
        { system: A, value: '1' },
        { system: A, value: '2' },
      ],
    ].map((identifier) => ({ identifier })),
  },
  'a Bundle’s entries': {
    sound: BUNDLE,
    statements: [
      entrySlice('patient', types('Patient')),
      entrySlice('patient', types('Patient'), { min: 1, max: '1' }),
      entrySlice('patient', typed('Patient', { profile: [`${TEST}Born`] })),
      entrySlice('basic', types('Basic')),
      ...on('entry', slicedBy('type', 'resource', { rules: 'closed' }), { max: '1' }),
      ...on(
        'entry.resource',
        types('Patient'),
        types('Patient', 'Basic'),
        typed('Resource', { profile: [`${TEST}Active`] }),
      ),
    ],
    mutations: [
      [entry(PATIENT, { search: undefined })],
      [entry({ ...PATIENT, birthDate: undefined })],
      [entry({ ...PATIENT, active: undefined })],
      [entry(PATIENT), entry({ ...PATIENT, id: 'q' })],
      [entry(BASIC)],
      [entry(PATIENT), entry(BASIC, { search: undefined })],
    ].map((entries) => ({ entry: entries })),
  },
};

/** As another tool might have made it: a snapshot with the profile's own statements, which has lost its ancestors'. */
function withForgetfulSnapshot(structure) {
  const { snapshot } = withSnapshot({ ...structure, baseDefinition: CORE + structure.type }, definitionsWith(SHARED));
  return { ...structure, snapshot: structuredClone(snapshot) };
}

test.each(Object.entries(SUBJECTS))(
  'a child never accepts what its parent refuses: %s',
  (_, { sound, statements, mutations }) => {
    const type = sound.resourceType;
    const instances = [{}, ...mutations].map((mutation) => JSON.stringify({ ...sound, ...mutation }));
    const link = fc.record({
      said: fc.array(fc.constantFrom(...statements), { minLength: 1, maxLength: 2 }),
      origin: fc.nat(3),
    });
    const seen = { refusals: 0, passes: 0 };
    const property = fc.property(fc.array(link, { minLength: 2, maxLength: 3 }), (links) => {
      const chain = links.map(({ said, origin }, depth) => {
        const elements = Object.entries(Object.assign({}, ...said)).map(([id, stated]) => [`${type}.${id}`, stated]);
        const base = depth > 0 ? { baseDefinition: `${TEST}P${depth - 1}` } : {};
        const structure = profile(`P${depth}`, type, Object.fromEntries(elements), base);
        return origin === 1 ? withForgetfulSnapshot(structure) : structure;
      });
      const checker = checkerFor({ definitions: [...chain, ...SHARED] });
      for (const instance of instances) {
        const verdicts = chain.map(({ url }) => verdictOf(checker.check(instance, { profiles: [url] }).issues));
        const below = verdicts.includes('invalid') ? verdicts.slice(verdicts.indexOf('invalid') + 1) : [];
        expect(below, instance).toEqual(below.map(() => 'invalid'));
        seen.refusals += below.length;
        if (verdicts.at(-1) === 'valid') seen.passes++;
      }
    });
    fc.assert(property, { seed: 7, numRuns: Number(process.env.IGLOO_TEST_RUNS ?? 25) });
    // The chains must be neither all harmless nor all impossible to meet.
    expect(Math.min(seen.refusals, seen.passes)).toBeGreaterThan(10);
  },
  120_000,
);
