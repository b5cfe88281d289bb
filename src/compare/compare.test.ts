import { describe, expect, test } from 'vitest';
import { definitionsWith, extensionOf, slicedBy, typed } from '../../tests/support/snapshots.js';
import { CORE, extension, profile, TEST } from '../../tests/support/validation.js';
import { compareGuides, isBreaking } from './compare.js';

function guide(version: string, resources: object[], examples: object[] = []) {
  const artifacts = [...resources, ...examples].map((resource) => ({
    resource,
    slug: `${resource.resourceType}-${resource.id ?? resource.url.split('/').at(-1)}`,
    title: 'Title',
    example: examples.includes(resource) ? { profiles: [], invalidOnPurpose: false } : undefined,
  }));
  return { metadata: { packageId: 'test', version }, definitions: definitionsWith(resources), artifacts };
}

/** Each change as `element property: whom it breaks`. */
function changes(before: object | object[], after: object | object[], shared: object[] = []) {
  const { artifacts } = compareGuides(guide('1', [before, shared].flat()), guide('2', [after, shared].flat()));
  return artifacts
    .flatMap(({ changes }) => changes)
    .map(
      ({ element, property, breaks }) =>
        `${[element, property].filter(Boolean).join(' ')}: ${breaks.join(' ') || 'compatible'}`,
    );
}

const observation = (elements: Record<string, object>, more = {}) =>
  profile(
    'P',
    'Observation',
    Object.fromEntries(Object.entries(elements).map(([id, one]) => [`Observation.${id}`, one])),
    more,
  );
const valueSet = (name: string, ...codes: string[]) => ({
  resourceType: 'ValueSet',
  url: TEST + name,
  compose: { include: [{ system: `${TEST}codes`, concept: codes.map((code) => ({ code })) }] },
});
const bound = (strength: string, name: string) => ({ binding: { strength, valueSet: TEST + name } });
const rule = (severity: string, expression = 'text.exists()') => ({
  constraint: [{ key: 'p-1', severity, human: 'Rule', expression }],
});
const targets = (...names: string[]) => ({ type: [{ code: 'Reference', targetProfile: names }] });
const SHARED = [
  valueSet('ab', 'a', 'b'),
  valueSet('a', 'a'),
  profile('Strict', 'Patient', {}),
  extension('note', 'Element', {}),
];

describe('profiles', () => {
  test.each([
    ['issued', 'min', {}, { min: 1 }],
    ['note', 'max', { max: '3' }, { max: '2' }],
    ['issued', 'max', {}, { max: '0', short: 'Unused' }],
    ['code.coding.system', 'min', undefined, { min: 1 }],
    ['component.referenceRange.text', 'min', undefined, { min: 1 }],
    ['effective[x]', 'type', {}, typed('dateTime')],
    ['subject', 'target', targets(`${CORE}Patient`), targets(`${TEST}Strict`)],
    ['focus', 'target', {}, targets(`${CORE}Patient`)],
    ['subject', 'reference', {}, { type: [{ code: 'Reference', aggregation: ['contained'] }] }],
    ['status', 'fixed', {}, { fixedCode: 'final' }],
    ['code', 'fixed', { patternCodeableConcept: { text: 'a' } }, { fixedCodeableConcept: { text: 'a' } }],
    ['code', 'binding', bound('extensible', 'ab'), bound('required', 'ab')],
    ['code', 'valueSet', bound('required', 'ab'), bound('required', 'a')],
    ['code.text', 'limit', { maxLength: 9 }, { maxLength: 8 }],
    ['issued', 'limit', {}, { minValueInstant: '2020-01-01T00:00:00Z' }],
    ['code', 'constraint', rule('warning'), rule('error')],
    ['category', 'slicing', slicedBy('text'), slicedBy('text', 'closed')],
  ])('a narrower %s (%s) breaks senders, and the reverse receivers', (id, property, loose, strict) => {
    const [before, after] = [observation(loose ? { [id]: loose } : {}), observation({ [id]: strict })];
    expect(changes(before, after, SHARED)).toEqual([`Observation.${id} ${property}: senders`]);
    expect(changes(after, before, SHARED)).toEqual([`Observation.${id} ${property}: receivers`]);
    expect(changes(after, structuredClone(after), SHARED)).toEqual([]);
  });

  test.each([
    ['documentation: compatible', {}, { short: 'New' }],
    ['valueSet: compatible', bound('example', 'ab'), bound('example', 'a')],
    ['valueSet: senders receivers', bound('required', 'ab'), bound('required', 'unknown')],
    ['constraint: compatible', {}, rule('warning')],
    ['constraint: senders receivers', rule('error'), rule('error', 'coding.exists()')],
    ['fixed: senders receivers', { patternCodeableConcept: { text: 'a' } }, { patternCodeableConcept: { text: 'b' } }],
    ['mustSupport: senders receivers', {}, { mustSupport: true }],
  ])('%s', (expected, before, after) => {
    expect(changes(observation({ code: before }), observation({ code: after }), SHARED)).toEqual([
      `Observation.code ${expected}`,
    ]);
  });

  test('slices are judged by what they demand of their items, and recognised under a new name', () => {
    const sliced = (name: string, own = {}, more = {}) =>
      observation({
        identifier: slicedBy('system'),
        [`identifier:${name}`]: own,
        [`identifier:${name}.system`]: { min: 1, fixedUri: 'urn:a' },
        ...more,
      });
    const none = observation({});
    expect(changes(none, sliced('a'))).toEqual(['Observation.identifier:a slice: compatible']);
    expect(changes(none, sliced('a', { min: 1 }))).toEqual(['Observation.identifier:a slice: senders']);
    expect(changes(sliced('a', { min: 1 }), none)).toEqual(['Observation.identifier:a slice: receivers']);
    expect(changes(none, sliced('a', {}, { 'identifier:a.value': { min: 1 } }))).toContain(
      'Observation.identifier:a.value min: senders',
    );
    expect(changes(sliced('a'), sliced('b'))).toEqual(['Observation.identifier:b slice: compatible']);
    expect(changes(none, observation({ 'valueQuantity.unit': { min: 1 } }))).toContain(
      'Observation.value[x]:valueQuantity.unit min: senders',
    );
    const noted = changes(none, observation({ 'extension:note': extensionOf(`${TEST}note`) }), SHARED);
    expect(noted.filter((line) => !line.endsWith('compatible'))).toEqual([]);
  });

  test('a change in a base shows in what derives from it, and a faulty profile is not passed as unchanged', () => {
    const child = profile('Child', 'Observation', {}, { baseDefinition: `${TEST}P` });
    expect(changes(observation({}), observation({ issued: { min: 1 } }), [child])).toHaveLength(2);
    expect(changes(observation({}), observation({ isued: { min: 1 } }))).toEqual(['content: senders receivers']);
  });
});

test('definitions that come and go, value sets and code systems', () => {
  expect(changes([valueSet('a', 'a')], [valueSet('b', 'a')])).toEqual([
    'definition: compatible',
    'definition: senders receivers',
  ]);
  expect(changes(valueSet('v', 'a', 'b'), valueSet('v', 'b', 'c'))).toEqual(['codes: senders', 'codes: receivers']);
  expect(changes(valueSet('v', 'a', 'b'), { ...valueSet('v', 'b', 'a'), version: '2' })).toEqual([]);
  const snomed = (...roots: string[]) => ({
    ...valueSet('v'),
    compose: {
      include: roots.map((value) => ({
        system: 'http://snomed.info/sct',
        filter: [{ property: 'concept', op: 'is-a', value }],
      })),
    },
  });
  expect(changes(snomed('1', '2'), snomed('1'))).toEqual(['include: senders']);
  const system = (...concept: object[]) => ({
    resourceType: 'CodeSystem',
    url: `${TEST}codes`,
    content: 'complete',
    concept,
  });
  const whole = { ...valueSet('all'), compose: { include: [{ system: `${TEST}codes` }] } };
  expect(
    changes(system({ code: 'a', concept: [{ code: 'b' }] }), system({ code: 'a', display: 'A' }, { code: 'c' }), [
      whole,
    ]),
  ).toEqual(['codes: senders', 'codes: compatible', 'a display: compatible', 'codes: senders', 'codes: receivers']);
});

test('operations and search parameters', () => {
  const parameter = (name: string, use: string, min: number) => ({ name, use, min, max: '1', type: 'string' });
  const operation = (more: object, ...parameter: object[]) => ({
    resourceType: 'OperationDefinition',
    url: `${TEST}op`,
    code: 'op',
    parameter,
    ...more,
  });
  expect(
    changes(
      operation({ instance: true }, parameter('a', 'in', 0), parameter('r', 'out', 1)),
      operation({ system: true }, parameter('a', 'in', 1), parameter('b', 'in', 0)),
    ),
  ).toEqual([
    'level: senders',
    'level: compatible',
    'a (in) min: senders',
    'b (in) parameter: compatible',
    'r (out) parameter: receivers',
  ]);
  const search = (more: object) => ({
    resourceType: 'SearchParameter',
    url: `${TEST}s`,
    code: 's',
    base: ['Patient'],
    expression: 'Patient.name',
    ...more,
  });
  expect(
    changes(search({}), search({ base: ['Patient', 'Person'], expression: 'Person.name | Patient.name' })),
  ).toEqual(['resource: compatible']);
  expect(changes(search({ modifier: ['exact'] }), search({ expression: 'Patient.address' }))).toEqual([
    'expression: senders receivers',
    'modifier searchOption: senders',
  ]);
});

test('capabilities break the other party when dropped, and their own when newly required', () => {
  const expecting = (code: string, valueCode: string) => ({
    code,
    extension: [{ url: `${CORE}capabilitystatement-expectation`, valueCode }],
  });
  const statement = (mode: string, ...interaction: object[]) => ({
    resourceType: 'CapabilityStatement',
    url: `${TEST}c`,
    rest: [{ mode, resource: [{ type: 'Patient', interaction }] }],
  });
  expect(
    changes(
      statement('server', { code: 'read' }, expecting('create', 'MAY')),
      statement('server', expecting('create', 'SHALL'), { code: 'patch' }),
    ),
  ).toEqual([
    'server Patient interaction create capability: receivers',
    'server Patient interaction patch capability: compatible',
    'server Patient interaction read capability: senders',
  ]);
  expect(changes(statement('client'), statement('client', expecting('read', 'SHALL')))).toEqual([
    'client Patient interaction read capability: senders',
  ]);
});

test('old examples are checked against the new profiles, even if they pin the old version; old errors do not count', () => {
  const version = (number: string, elements: Record<string, object>) =>
    profile('P', 'Patient', elements, { version: number });
  const example = (id: string, more: object) => ({
    resourceType: 'Patient',
    id,
    meta: { profile: [`${TEST}P|1`] },
    ...more,
  });
  const examples = [
    example('lacking', {}),
    example('fine', { gender: 'other' }),
    example('wrong', { gender: 'other', nose: 1 }),
  ];
  const comparison = compareGuides(
    guide('1', [version('1', {})], examples),
    guide('2', [version('2', { 'Patient.gender': { min: 1 } })]),
  );
  expect(comparison).toMatchObject({
    examplesChecked: 3,
    examples: [{ slug: 'Patient-lacking', verdict: 'invalid', issues: [{ source: { elementId: 'Patient.gender' } }] }],
  });
  expect(isBreaking({ ...comparison, artifacts: [] })).toBe(true);
  expect(examples[0].meta.profile).toEqual([`${TEST}P|1`]);
});
