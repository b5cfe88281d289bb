import fc from 'fast-check';
import { expect, test } from 'vitest';
import { structure } from '../../tests/support/sample-guide.js';
import { definitionsWith, refusalOf, rowOf, slicedBy, snapshotOf, typed } from '../../tests/support/snapshots.js';
import { memorySource } from '../fhir/source.js';
import { generateSnapshot, SnapshotError } from './generate.js';
import { lenientSnapshot, resolveProfile } from './resolve.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition/';

test.each([
  ['unknown-path', 'Observation.staus', {}, 'Did you mean `status`?'],
  ['unknown-path', 'Observation.code.__proto__', {}, 'no element `__proto__`'],
  ['unknown-path', 'Observation.value', {}, 'Write `value[x]`'],
  ['unknown-path', 'Patient.name', {}, 'must start with `Observation`'],
  ['cardinality', 'Observation.status', { min: 0 }, 'minimum `0` widens'],
  ['cardinality', 'Observation.subject', { max: '*' }, 'maximum `*` widens'],
  ['cardinality', 'Observation.status', { max: '0' }, '`1..0`'],
  ['type', 'Observation.value[x]', typed('Address'), '`Address` is not allowed'],
  ['type', 'Observation.valueAddress', {}, '`Address` is not allowed'],
  [
    'type',
    'Observation.subject',
    { type: [{ code: 'Reference', targetProfile: [`${CORE}Encounter`] }] },
    'does not derive',
  ],
  ['type', 'Observation', typed('Observation'), 'root element'],
  [
    'type-profile',
    'Observation.code',
    { type: [{ code: 'CodeableConcept', profile: [`${CORE}SimpleQuantity`] }] },
    'is for `Quantity`',
  ],
  ['value-type', 'Observation.status', { fixedString: 'final' }, 'Use `fixedCode`'],
  ['binding', 'Observation.status', { binding: { strength: 'example' } }, 'cannot be weakened'],
  ['flag', 'Observation.status', { isSummary: false }, '`isSummary`'],
  ['slicing', 'Observation.code', slicedBy('text'), 'does not repeat'],
  ['slicing', 'Observation', slicedBy('code'), 'root element'],
  ['slicing', 'Observation.valueString:text', {}, 'must be named `valueString`'],
  ['malformed', 'Observation.code', { max: 1 }, '`max` must be a string'],
])('%s: %s %j', (fault, elementId, element, reason) => {
  const profile = structure('p', 'Observation', { 'Observation.id': {}, [elementId]: element });
  const error = refusalOf(profile);
  expect(error).toMatchObject({ name: 'SnapshotError', profile: profile.url, fault, elementId, index: 1 });
  for (const part of [profile.url, elementId, reason]) expect(error.message).toContain(part);
});

test('slices need slicing, an element is stated once, and one value cannot be of two types', () => {
  const refused = (elements: Record<string, object>) => refusalOf(structure('p', 'Observation', elements));
  expect(refused({ 'Observation.category:a': {}, 'Observation.category:b': {} }).reason).toContain('Add `slicing`');
  expect(refused({ 'Observation.valueString': { min: 1 }, 'Observation.valueRange': {} }).reason).toContain(
    'can never occur',
  );
  const element = [{ path: 'Observation.code' }, { path: 'Observation.code' }];
  expect(refusalOf(structure('p', 'Observation', {}, { differential: { element } }))).toMatchObject({
    fault: 'duplicate',
    index: 1,
  });
});

test('a base that is missing, of another type, or circular', () => {
  const on = (id: string, baseDefinition: string) => structure(id, 'Patient', {}, { baseDefinition });
  expect(refusalOf(on('p', `${CORE}Patien`))).toMatchObject({
    fault: 'missing-base',
    reason: expect.stringContaining(`Did you mean \`${CORE}Patient\``),
  });
  expect(refusalOf(on('p', `${CORE}Group`)).fault).toBe('wrong-base');
  const [a, b] = [on('a', on('b', '').url), on('b', on('a', '').url)];
  expect(refusalOf(a, [a, b])).toMatchObject({ fault: 'circular', reason: expect.stringContaining(b.url) });
  expect(refusalOf(on('self', on('self', '').url)).fault).toBe('circular');
  expect(() => resolveProfile(a.url, definitionsWith([a, b]))).toThrow('derives from itself');
});

test('a fault in a base names the base', () => {
  const parent = structure('parent', 'Patient', { 'Patient.nothing': {} });
  expect(refusalOf(structure('p', 'Patient', {}, { baseDefinition: parent.url }), [parent]).profile).toBe(parent.url);
});

test('a base whose snapshot is malformed is built from its differential', () => {
  const snapshot = { element: [{ path: 'Patient', constraint: 1 }] };
  const parent = structure('parent', 'Patient', { 'Patient.gender': { min: 1 } }, { snapshot });
  const definitions = definitionsWith().with([memorySource({ name: 'package', origin: 'package' }, [parent])]);
  const { snapshot: generated } = generateSnapshot(
    structure('p', 'Patient', {}, { baseDefinition: parent.url }),
    definitions,
  );
  expect(generated!.element).toContainEqual(expect.objectContaining({ id: 'Patient.gender', min: 1 }));
});

test('a malformed snapshot without a differential loses only the malformed field', () => {
  const snapshot = {
    element: [{ path: 'Patient' }, { path: 'Patient.name', min: 1, constraint: [{ extension: {} }] }],
  };
  const profile = structure('p', 'Patient', {}, { differential: undefined, snapshot });
  const { structure: usable, skipped } = lenientSnapshot(profile, definitionsWith([profile]));
  expect(usable.snapshot.element[1]).toEqual({ path: 'Patient.name', min: 1 });
  expect(skipped).toMatchObject([{ fault: 'malformed', elementId: 'Patient.name' }]);
  expect(() => lenientSnapshot({ ...profile, snapshot: { element: {} } }, definitionsWith())).toThrow(
    'no list of elements',
  );
});

test.each([
  ['Observation.staus', { min: 1 }],
  ['Observation.status', { min: 0 }],
  ['Observation.subject', { max: '*' }],
  ['Observation.value[x]', typed('Address')],
  ['Observation.valueAddress.city', { min: 1 }],
  ['Observation.value[x]:valueAddress', { min: 1, ...typed('Address') }],
  ['Observation.category', { slicing: { discriminator: [{ type: 'value' }] } }],
  ['Observation.code', { constraint: [{ key: 'a-1', extension: {} }] }],
  ['Observation.code', { path: 7 }],
  ['Observation.status', { fixedCode: 7 }],
  ['Observation.code', { patternCodeableConcept: { coding: [{ code: null }] } }],
  ['Patient.name', { min: 1 }],
])('a fault in %s %j costs only that element, in derived profiles too', (id, element) => {
  const parent = structure('parent', 'Observation', { 'Observation.issued': { min: 1 }, [id]: element });
  const child = structure('child', 'Observation', {}, { baseDefinition: parent.url });
  const definitions = definitionsWith([parent, child]);
  const { structure: generated, skipped } = lenientSnapshot(child, definitions);
  const expected = snapshotOf(structure('sound', 'Observation', { 'Observation.issued': { min: 1 } }));
  expect(generated.snapshot.element.map(rowOf)).toEqual(expected.rows(/./));
  expect(skipped).toMatchObject([{ profile: parent.url, index: 1 }]);
  expect(() => generateSnapshot(child, definitions)).toThrow(skipped[0]);
});

test('a fault that can be worked round stops neither validation nor derived profiles', () => {
  const parent = structure('parent', 'Patient', { 'Patient.gender': { min: 1, binding: { strength: 'example' } } });
  expect(resolveProfile(parent.url, definitionsWith([parent]))!.snapshot).toBeDefined();
  expect(
    snapshotOf(structure('p', 'Patient', {}, { baseDefinition: parent.url }), [parent]).at('Patient.gender').min,
  ).toBe(1);
});

test('while a dependency is missing, the plain type stands in for an unknown base, except in generateSnapshot', () => {
  const profile = structure(
    'p',
    'Patient',
    { 'Patient.gender': { min: 1 } },
    { baseDefinition: 'http://example.org/gone/StructureDefinition/p' },
  );
  const definitions = definitionsWith([profile], 'R4', { missingDependencies: ['example.gone#1.0.0'] });
  expect(resolveProfile(profile.url, definitions)!.snapshot!.element).toContainEqual(
    expect.objectContaining({ id: 'Patient.gender', min: 1 }),
  );
  expect(() => generateSnapshot(profile, definitions)).toThrow('example.gone#1.0.0');
});

test('any differential gives a snapshot with distinct ids, or a SnapshotError', () => {
  const step = fc.constantFrom('component', 'value[x]', 'valueQuantity', 'code', 'extension', 'referenceRange', 'id');
  const junk = fc.dictionary(
    fc.constantFrom('type', 'slicing', 'binding', 'constraint', 'extension', 'short', 'id', 'base'),
    fc.jsonValue({ maxDepth: 2 }),
    { maxKeys: 1 },
  );
  const element = fc.record(
    {
      path: fc.array(step, { maxLength: 2 }).map((steps) => ['Observation', ...steps].join('.')),
      sliceName: fc.constantFrom('a', 'a/b', 'valueQuantity'),
      min: fc.nat(1),
      slicing: fc.constant(slicedBy('code').slicing),
    },
    { requiredKeys: ['path'] },
  );
  const definitions = definitionsWith();
  fc.assert(
    fc.property(fc.array(fc.tuple(element, fc.oneof(fc.constant({}), junk)), { maxLength: 3 }), (parts) => {
      const differential = { element: parts.map(([stated, more]) => ({ ...stated, ...more })) };
      try {
        const ids = generateSnapshot(
          structure('p', 'Observation', {}, { differential }),
          definitions,
        ).snapshot!.element.map(({ id }) => id);
        expect(new Set(ids).size).toBe(ids.length);
      } catch (error) {
        if (!(error instanceof SnapshotError)) throw error;
      }
    }),
    { seed: 20, numRuns: 500 },
  );
});

test('bounds of the wrong JSON type are refused, but do not cost the validator its profile', () => {
  const differential = { element: [{ id: 'Patient.name', path: 'Patient.name', min: '1', max: 2 }] };
  const profile = structure('p', 'Patient', {}, { differential });
  const definitions = definitionsWith().with([memorySource({ name: 'test', origin: 'local' }, [profile])]);
  expect(() => generateSnapshot(profile, definitions)).toThrow('`min` must be a whole number');
  const { element } = resolveProfile(profile.url, definitions).snapshot;
  expect(element.find(({ id }) => id === 'Patient.name')).toMatchObject({ min: 1, max: '2' });
});
