import { expect, test } from 'vitest';
import { definitionsWith, refusalOf, slicedBy, snapshotOf, typed } from '../../tests/support/snapshots.js';
import { against, CORE, faultsOf, observation, profile, TEST } from '../../tests/support/validation.js';
import { lenientSnapshot } from './resolve.js';

const valueSet = (name: string, ...codes: string[]) => ({
  resourceType: 'ValueSet',
  url: TEST + name,
  compose: { include: [{ system: `${TEST}codes`, concept: codes.map((code) => ({ code })) }] },
});
const OTHERS = [
  profile('A', 'CodeableConcept', {}),
  profile('A2', 'CodeableConcept', {}, { baseDefinition: `${TEST}A` }),
  profile('B', 'CodeableConcept', {}),
  profile('Strict', 'Patient', {}),
  valueSet('a', 'a'),
  valueSet('ab', 'a', 'b'),
  valueSet('abc', 'a', 'b', 'c'),
];

function chain(id: string, inherited: object, stated: object) {
  const parent = profile('Parent', 'Observation', { [`Observation.${id}`]: inherited });
  const child = profile('Child', 'Observation', { [`Observation.${id}`]: stated }, { baseDefinition: parent.url });
  return [child, [parent, ...OTHERS]] as const;
}

const reference = (more: object) => ({ type: [{ code: 'Reference', ...more }] });
const profiled = (name: string) => ({ type: [{ code: 'CodeableConcept', profile: [TEST + name] }] });
const bound = (strength: string, name = 'ab') => ({ binding: { strength, valueSet: TEST + name } });
const atMost = (name: string) => ({
  binding: {
    strength: 'extensible',
    extension: [{ url: `${CORE}elementdefinition-maxValueSet`, valueCanonical: TEST + name }],
  },
});
const coded = (...codes: string[]) => ({ coding: codes.map((code) => ({ code })) });
const grams = (value: number, code: string) => ({ value, code, system: 'http://unitsofmeasure.org' });
const minLength = (valueInteger: number) => ({ extension: [{ url: `${CORE}minLength`, valueInteger }] });
const rule = (severity: string, expression = 'text.exists()') => ({
  constraint: [{ key: 'p-1', severity, human: 'Rule', expression }],
});

test.each([
  ['type', 'code', profiled('A'), profiled('A2'), profiled('B')],
  [
    'type',
    'subject',
    reference({ aggregation: ['referenced'] }),
    reference({ aggregation: ['bundled'] }),
    reference({ aggregation: ['contained'] }),
  ],
  [
    'type',
    'subject',
    reference({ versioning: 'specific' }),
    reference({ versioning: 'specific' }),
    reference({ versioning: 'either' }),
  ],
  ['binding', 'code', bound('extensible'), bound('required'), bound('preferred')],
  ['binding', 'code', bound('required'), bound('required', 'a'), bound('required', 'abc')],
  ['binding', 'code', atMost('ab'), atMost('a'), atMost('abc')],
  ['type', 'component.referenceRange', {}, typed('BackboneElement'), typed('string')],
  ['fixed-value', 'status', { fixedCode: 'final' }, { patternCode: 'final' }, { fixedCode: 'amended' }],
  ['fixed-value', 'status', { patternCode: 'final' }, { fixedCode: 'final' }, { patternCode: 'amended' }],
  [
    'fixed-value',
    'code',
    { patternCodeableConcept: coded('a') },
    { patternCodeableConcept: coded('b', 'a') },
    { patternCodeableConcept: coded('b') },
  ],
  [
    'fixed-value',
    'code',
    { fixedCodeableConcept: coded('a') },
    { fixedCodeableConcept: coded('a') },
    { fixedCodeableConcept: coded('a', 'b') },
  ],
  ['limit', 'code.text', { maxLength: 5 }, { maxLength: 4 }, { maxLength: 6 }],
  ['limit', 'code.text', minLength(5), minLength(6), minLength(4)],
  ['limit', 'valueInteger', { minValueInteger: 1 }, { minValueInteger: 2 }, { minValueInteger: 0 }],
  ['limit', 'valueInteger', { minValueInteger: 1 }, { maxValueInteger: 1 }, { maxValueInteger: 0 }],
  [
    'limit',
    'valueDateTime',
    { maxValueDateTime: '2020-06' },
    { maxValueDateTime: '2020-06-02' },
    { maxValueDateTime: '2020' },
  ],
  [
    'limit',
    'valueQuantity',
    { maxValueQuantity: grams(1, 'kg') },
    { maxValueQuantity: grams(900, 'g') },
    { maxValueQuantity: grams(1001, 'g') },
  ],
  ['flag', 'status', {}, { isModifier: true }, { isModifier: false }],
  ['flag', 'code', { mustSupport: true }, { mustSupport: true }, { mustSupport: false }],
  ['constraint', 'code', rule('error'), rule('error'), rule('warning')],
  ['slicing', 'category', slicedBy('text', 'closed'), slicedBy('text', 'closed'), slicedBy('text')],
])('%s: %s may narrow %j, but not widen it', (fault, id, inherited, narrower, wider) => {
  expect(snapshotOf(...chain(id, inherited, narrower)).ids).toContain('Observation');
  expect(refusalOf(...chain(id, inherited, wider))).toMatchObject({ fault, elementId: `Observation.${id}`, index: 0 });
});

test('slices must fit the maximum, and a closed choice takes no other type', () => {
  const derive = (inherited: Record<string, object>, stated: Record<string, object>) =>
    refusalOf(profile('Child', 'Observation', stated, { baseDefinition: `${TEST}Parent` }), [
      profile('Parent', 'Observation', inherited),
    ]);
  const required = {
    'Observation.category': slicedBy('text'),
    'Observation.category:a': { min: 1 },
    'Observation.category:b': { min: 1 },
  };
  expect(derive(required, { 'Observation.category': { max: '1' } }).reason).toContain('need at least 2');
  const closed = {
    'Observation.value[x]': slicedBy('$this', 'closed', 'type'),
    'Observation.value[x]:valueString': typed('string'),
  };
  expect(derive(closed, { 'Observation.value[x]:valueRange': typed('Range') }).reason).toContain('closed');
});

test('a restated type or binding keeps what the base demands of it', () => {
  const demands = { targetProfile: [`${TEST}Strict`], aggregation: ['contained'], versioning: 'independent' };
  expect(
    snapshotOf(...chain('subject', reference(demands), typed('Reference'))).at('Observation.subject'),
  ).toMatchObject(reference(demands));
  expect(snapshotOf(...chain('code', profiled('A'), typed('CodeableConcept'))).at('Observation.code')).toMatchObject(
    profiled('A'),
  );
  const extension = [{ url: `${CORE}elementdefinition-maxValueSet`, valueCanonical: `${TEST}abc` }];
  const { binding } = snapshotOf(
    ...chain('code', { binding: { ...bound('preferred').binding, extension } }, bound('extensible')),
  ).at('Observation.code');
  expect(binding).toEqual({ ...bound('extensible').binding, extension });
});

test('where a widening is worked round, the base’s rule stays', () => {
  const inherited = { ...bound('required'), patternCodeableConcept: coded('a') };
  const [child, others] = chain('code', inherited, { ...bound('example', 'abc'), patternCodeableConcept: coded('b') });
  expect(lenientSnapshot(child, definitionsWith(others)).structure.snapshot.element).toContainEqual(
    expect.objectContaining({ id: 'Observation.code', ...bound('required'), patternCodeableConcept: coded('a', 'b') }),
  );
});

test('a profile’s own constraint counts, though its packaged snapshot has only the inherited one with that key', () => {
  const [child, others] = chain('code', rule('error'), rule('error', 'coding.exists()'));
  const { snapshot } = snapshotOf(...chain('code', rule('error'), {})).structure;
  expect(faultsOf(observation(), against({ ...child, snapshot }, ...others))).toEqual([
    expect.stringContaining('Observation.code'),
  ]);
});
