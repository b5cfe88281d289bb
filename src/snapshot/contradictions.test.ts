import { describe, expect, test } from 'vitest';
import { structure } from '../../tests/support/sample-guide.js';
import { extensionOf, refusalOf, slicedBy, snapshotOf, typed } from '../../tests/support/snapshots.js';
import { CORE } from '../../tests/support/validation.js';

type Elements = Record<string, object>;

const observation = (id: string, elements: Elements, header = {}) =>
  structure(
    id,
    'Observation',
    Object.fromEntries(Object.entries(elements).map(([path, element]) => [`Observation.${path}`, element])),
    header,
  );

function chain(inherited: Elements, stated: Elements) {
  const parent = observation('parent', inherited);
  return [observation('child', stated, { baseDefinition: parent.url }), [parent]] as const;
}

const use = (code: string) => ({ system: 'http://hl7.org/fhir/name-use', code });
const bound = (valueSet: string) => ({ binding: { strength: 'required', valueSet } });
const NAME_USE = bound('http://hl7.org/fhir/ValueSet/name-use');

describe('a value and an inherited required binding', () => {
  test.each([
    ['status', {}, { fixedCode: 'final' }, { patternCode: 'done' }],
    ['code.coding', NAME_USE, { patternCoding: use('old') }, { patternCoding: use('new') }],
    ['code.coding', NAME_USE, { patternCoding: { system: use('').system } }, { fixedCoding: use('new') }],
    [
      'code',
      NAME_USE,
      { patternCodeableConcept: { coding: [use('new')] } },
      { fixedCodeableConcept: { coding: [use('new')] } },
    ],
  ])('%s %#', (id, inherited, possible, impossible) => {
    expect(snapshotOf(...chain({ [id]: inherited }, { [id]: possible })).at(`Observation.${id}`)).toMatchObject(
      possible,
    );
    expect(refusalOf(...chain({ [id]: inherited }, { [id]: impossible }))).toMatchObject({
      fault: 'binding',
      elementId: `Observation.${id}`,
    });
  });

  test('a value set that is not loaded refuses nothing', () => {
    const stated = { patternCoding: use('new') };
    const profiles = chain({ 'code.coding': bound('http://example.org/absent') }, { 'code.coding': stated });
    expect(snapshotOf(...profiles).at('Observation.code.coding')).toMatchObject(stated);
  });
});

describe('a value and an enclosing pattern', () => {
  const outer = { code: { patternCodeableConcept: { coding: [use('old')] } } };
  const inner = (fixedCode: string) => ({ 'code.coding.code': { fixedCode } });

  test('must agree, whichever of the two is inherited', () => {
    expect(snapshotOf(...chain(outer, inner('old'))).at('Observation.code.coding.code').fixedCode).toBe('old');
    for (const profiles of [chain(outer, inner('new')), chain(inner('new'), outer)]) {
      expect(refusalOf(...profiles)).toMatchObject({ fault: 'unsatisfiable', elementId: 'Observation.code' });
    }
  });

  test('a slice may hold another item than the pattern asks for', () => {
    const sliced = { 'code.coding': slicedBy('code'), 'code.coding:a': {}, 'code.coding:a.code': { fixedCode: 'new' } };
    expect(snapshotOf(...chain(outer, sliced)).ids).toContain('Observation.code.coding:a.code');
  });
});

describe('an additional base', () => {
  function both(own: Elements, others: Elements) {
    const other = observation('other', others);
    const extension = [{ url: `${CORE}structuredefinition-additionalBase`, valueCanonical: other.url }];
    return [observation('own', own, { extension }), [other]] as const;
  }

  test('keeps its rules where the profile states looser ones', () => {
    const { at, rows } = snapshotOf(
      ...both(
        {
          code: { patternCodeableConcept: { coding: [use('old')] } },
          'code.text': { maxLength: 20 },
          'value[x]': { ...typed('string', 'boolean'), mustSupport: false },
        },
        {
          code: { patternCodeableConcept: { text: 'a' } },
          'code.text': { maxLength: 10 },
          'value[x]': { ...typed('boolean', 'time'), mustSupport: true },
        },
      ),
    );
    expect(rows(/^Observation.value/)).toEqual(['Observation.value[x] 0..1 boolean MS']);
    expect(at('Observation.code').patternCodeableConcept).toEqual({ coding: [use('old')], text: 'a' });
    expect(at('Observation.code.text').maxLength).toBe(10);
  });

  test.each([
    ['value[x]', typed('string'), typed('time')],
    ['status', { fixedCode: 'final' }, { fixedCode: 'amended' }],
  ])('cannot contradict the profile at %s', (id, own, other) => {
    expect(refusalOf(...both({ [id]: own }, { [id]: other })).elementId).toBe(`Observation.${id}`);
  });
});

test('an extension repeats no more often than its definition allows', () => {
  const profile = observation('p', { 'extension:a': { ...extensionOf(`${CORE}observation-bodyPosition`), max: '*' } });
  expect(refusalOf(profile)).toMatchObject({ fault: 'cardinality', elementId: 'Observation.extension:a' });
});

test("a type's profile may comply with the base's instead of deriving from it", () => {
  const demanded = structure('demanded', 'CodeableConcept', {}, { kind: 'complex-type' });
  const extension = [{ url: `${CORE}structuredefinition-compliesWithProfile`, valueCanonical: demanded.url }];
  const complying = structure('complying', 'CodeableConcept', {}, { kind: 'complex-type', extension });
  const profiled = ({ url }: { url: string }) => ({ code: { type: [{ code: 'CodeableConcept', profile: [url] }] } });
  const [child, parents] = chain(profiled(demanded), profiled(complying));
  expect(snapshotOf(child, [...parents, demanded, complying]).at('Observation.code')).toMatchObject(
    profiled(complying).code,
  );
});

test('the elements of a new type have plain names', () => {
  const header = { kind: 'logical', derivation: 'specialization', baseDefinition: `${CORE}Element` };
  const model = structure('Visit', 'http://example.org/Visit', { Visit: {}, 'Visit.a b': typed('string') }, header);
  expect(refusalOf(model)).toMatchObject({ fault: 'malformed', elementId: 'Visit.a b' });
});
