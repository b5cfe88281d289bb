import { describe, expect, test } from 'vitest';
import { structure } from '../../tests/support/sample-guide.js';
import { definitionsWith, refusalOf, rowOf, slicedBy, snapshotOf, typed } from '../../tests/support/snapshots.js';
import { CORE } from '../../tests/support/validation.js';
import { buildAfresh } from './resolve.js';

describe('slices', () => {
  const parent = structure('parent', 'Patient', {
    'Patient.identifier': { min: 1, max: '3', mustSupport: true, ...slicedBy('system') },
    'Patient.identifier.value': { min: 1 },
    'Patient.identifier:a': {},
    'Patient.identifier:a.system': { fixedUri: 'urn:a' },
    'Patient.identifier:b': { min: 1, max: '1' },
  });
  const derived = (elements: Record<string, object>) =>
    structure('child', 'Patient', elements, { baseDefinition: parent.url });

  test('start from the base, optional, capped by the sliced element, with the rules on its children', () => {
    expect(snapshotOf(parent).rows(/identifier(:\w)?(\.value)?$/)).toEqual([
      'Patient.identifier 1..3 Identifier MS',
      'Patient.identifier.value 1..1 string',
      'Patient.identifier:a 0..3 Identifier',
      'Patient.identifier:a.value 1..1 string',
      'Patient.identifier:b 1..1 Identifier',
      'Patient.identifier:b.value 1..1 string',
    ]);
  });

  test('a derived profile constrains them, adds to them, and raises the minimum that it leaves unstated', () => {
    const { rows } = snapshotOf(derived({ 'Patient.identifier:a': { max: '1' }, 'Patient.identifier:c': { min: 1 } }), [
      parent,
    ]);
    expect(rows(/identifier(:\w)?$/)).toEqual([
      'Patient.identifier 2..3 Identifier MS',
      'Patient.identifier:a 0..1 Identifier',
      'Patient.identifier:b 1..1 Identifier',
      'Patient.identifier:c 1..3 Identifier MS',
    ]);
  });

  test('inherited slices keep their order and come first, though a re-slice may stand beside its slice', () => {
    const order = (...names: string[]) =>
      derived(Object.fromEntries(names.map((name) => [`Patient.identifier:${name}`, {}])));
    expect(refusalOf(order('b', 'a'), [parent])).toMatchObject({ fault: 'slicing', elementId: 'Patient.identifier:a' });
    expect(refusalOf(order('c', 'b'), [parent]).reason).toContain('above `c`');
    expect(snapshotOf(order('a', 'a/x', 'b', 'c'), [parent]).ids).toContain('Patient.identifier:a/x');
  });

  test('rules on the sliced element are not repeated in a differential where any such rules are sliced', () => {
    const withExtensions = (slicing: object) =>
      snapshotOf(
        structure('p', 'Patient', {
          'Patient.identifier': slicedBy('system'),
          'Patient.identifier.value': { min: 1 },
          'Patient.identifier:a': {},
          'Patient.contact': slicedBy('gender'),
          'Patient.contact.extension': { slicing },
          'Patient.contact:b': {},
        }),
      ).ids;
    const { slicing } = slicedBy('url');
    expect(withExtensions({ ...slicing, ordered: false })).toContain('Patient.identifier:a.value');
    expect(withExtensions({ ...slicing, rules: 'closed' })).not.toContain('Patient.identifier:a.value');
  });

  test('the only extension of a slice leaves the minimum of `extension` alone; two raise it', () => {
    const { rows } = snapshotOf(
      structure('p', 'Patient', {
        'Patient.contact': slicedBy('gender'),
        'Patient.contact:a': {},
        'Patient.contact:a.extension:x': { min: 1 },
        'Patient.contact:b': {},
        'Patient.contact:b.extension:x': { min: 1 },
        'Patient.contact:b.extension:y': {},
      }),
    );
    expect(rows(/:\w\.extension$/).map((row) => row.split(' ')[1])).toEqual(['0..*', '1..*']);
  });

  test('while the base is in a missing package, slices are taken to belong to its slicing', () => {
    const definitions = definitionsWith([], 'R4', { missingDependencies: ['example.parent#1.0.0'] });
    const { structure: built, faults } = buildAfresh(
      derived({ 'Patient.identifier:a': { max: '1' } }) as never,
      definitions,
    );
    expect(built.snapshot!.element.filter(({ path }) => path === 'Patient.identifier').map(rowOf)).toEqual([
      'Patient.identifier 0..* Identifier',
      'Patient.identifier:a 0..1 Identifier',
    ]);
    expect(faults.map(({ fault }) => fault)).toEqual(['missing-base']);
  });

  test('a re-slice starts from its slice, which keeps the slicing that tells its re-slices apart', () => {
    const { at } = snapshotOf(
      derived({
        'Patient.identifier:a': slicedBy('use'),
        'Patient.identifier:a/x': {},
        'Patient.identifier:a/x.use': { fixedCode: 'old' },
      }),
      [parent],
    );
    expect(at('Patient.identifier:a/x.system').fixedUri).toBe('urn:a');
    expect(at('Patient.identifier:a').slicing).toEqual(slicedBy('use').slicing);
    expect(at('Patient.identifier:a/x').slicing).toBeUndefined();
  });

  test('an id alone reaches into an inherited slice, but does not make one', () => {
    const { at, ids } = snapshotOf(
      derived({ 'Patient.identifier:a.use': { min: 1 }, 'Patient.name:stray.family': { min: 1 } }),
      [parent],
    );
    expect([
      at('Patient.identifier:a.use').min,
      at('Patient.identifier.use').min,
      at('Patient.name.family').min,
    ]).toEqual([1, 0, 1]);
    expect(ids.filter((id) => id.includes('stray'))).toEqual([]);
  });

  test('slices of a content reference are defined in place', () => {
    const { rows } = snapshotOf(
      structure('p', 'Parameters', {
        'Parameters.parameter.part': slicedBy('name'),
        'Parameters.parameter.part:a': {},
        'Parameters.parameter.part:a.value[x]': typed('string'),
      }),
    );
    expect(rows(/part:a(\.value.*)?$/)).toEqual([
      'Parameters.parameter.part:a 0..* BackboneElement',
      'Parameters.parameter.part:a.value[x] 0..1 string',
    ]);
  });

  test('inherited slicing can be closed, and then takes no more slices', () => {
    const closed = derived({ 'Patient.identifier': slicedBy('system', 'closed') });
    const on = (elements: Record<string, object>) =>
      structure('p', 'Patient', elements, { baseDefinition: closed.url });
    expect(snapshotOf(on({ 'Patient.identifier:a/x': {} }), [parent, closed]).ids).toContain('Patient.identifier:a/x');
    expect(refusalOf(on({ 'Patient.identifier:c': {} }), [parent, closed]).reason).toContain('closed in the base');
    expect(refusalOf(on({ 'Patient.identifier': slicedBy('system') }), [parent, closed]).reason).toContain('loosened');
    expect(refusalOf(derived({ 'Patient.identifier': slicedBy('use') }), [parent]).reason).toContain(
      '`value @ system`',
    );
  });
});

describe('choices', () => {
  const observation = (elements: Record<string, object>) => snapshotOf(structure('p', 'Observation', elements));

  test('a renamed choice is a type slice that leaves the other types open', () => {
    const { at } = observation({ 'Observation.valueQuantity.unit': { min: 1 } });
    expect(at('Observation.value[x]').type).toHaveLength(11);
    expect(at('Observation.value[x]').slicing).toEqual({
      discriminator: [{ type: 'type', path: '$this' }],
      ordered: false,
      rules: 'open',
    });
    expect(at('Observation.value[x]:valueQuantity.unit')).toMatchObject({ path: 'Observation.value[x].unit', min: 1 });
  });

  test('a required slice makes the choice required, single-typed and closed', () => {
    const { at, rows } = observation({ 'Observation.valueString': { min: 1 } });
    expect(rows(/^Observation.value/)).toEqual([
      'Observation.value[x] 1..1 string',
      'Observation.value[x]:valueString 1..1 string',
    ]);
    expect(at('Observation.value[x]').slicing!.rules).toBe('closed');
  });

  test('a typed slice of `value[x]` that is all that is said of it keeps its name and leaves the choice as it is', () => {
    const { at, rows } = snapshotOf(
      structure('p', 'MedicationRequest', { 'MedicationRequest.medication[x]:coded': typed('CodeableConcept') }),
    );
    expect(rows(/medication/)).toEqual([
      'MedicationRequest.medication[x] 1..1 CodeableConcept|Reference',
      'MedicationRequest.medication[x]:coded 0..1 CodeableConcept',
    ]);
    expect(at('MedicationRequest.medication[x]').slicing!.rules).toBe('open');
  });

  test('the targets of a slice answer to the base, not to the choice that it slices', () => {
    const to = (name: string) => ({ type: [{ code: 'Reference', targetProfile: [CORE + name] }] });
    const { at } = observation({
      'Observation.note.author[x]': { ...slicedBy('$this', 'open', 'type'), ...to('Patient') },
      'Observation.note.author[x]:authorReference': to('Practitioner'),
    });
    expect(at('Observation.note.author[x]:authorReference').type).toEqual(to('Practitioner').type);
  });

  test('R4’s vital signs pass on the units of a component as extensible', () => {
    const { at } = snapshotOf(structure('p', 'Observation', {}, { baseDefinition: `${CORE}bp` }));
    expect(at('Observation.component:SystolicBP.value[x]').binding!.strength).toBe('extensible');
  });

  test('a prohibited slice takes its type away', () => {
    expect(observation({ 'Observation.effectiveTiming': { max: '0' } }).rows(/effective\[x\]$/)).toEqual([
      'Observation.effective[x] 0..1 Period|dateTime|instant',
    ]);
  });

  test('several slices of a required choice are each optional', () => {
    const { rows } = snapshotOf(
      structure('p', 'MedicationRequest', {
        'MedicationRequest.medicationCodeableConcept': {},
        'MedicationRequest.medicationReference': {},
      }),
    );
    expect(rows(/medication\[x\]:/).map((row) => row.split(' ')[1])).toEqual(['0..1', '0..1']);
  });

  test('in an extension, and within a slice, naming a type rules out the others', () => {
    expect(snapshotOf(structure('e', 'Extension', { 'Extension.valueCode': {} })).rows(/value\[x\]$/)).toEqual([
      'Extension.value[x] 0..1 code',
    ]);
    const { rows } = observation({
      'Observation.component': slicedBy('code'),
      'Observation.component.value[x]': { mustSupport: true },
      'Observation.component:a': {},
      'Observation.component:a.valueQuantity': { min: 1 },
    });
    expect(rows(/:a\.value/)).toEqual(['Observation.component:a.value[x] 1..1 Quantity MS']);
  });

  test('a choice of several types has only the children that all share', () => {
    expect(
      observation({ 'Observation.value[x].extension': { max: '1' } }).rows(/^Observation.value\[x\]\./),
    ).toHaveLength(2);
    expect(refusalOf(structure('p', 'Observation', { 'Observation.value[x].unit': {} })).reason).toContain(
      'several types',
    );
  });
});

test('an element whose id is repeated belongs to the slice that it follows', () => {
  const profile = structure('p', 'Patient', {
    'Patient.identifier': slicedBy('system'),
    'Patient.identifier:a': {},
    'Patient.identifier:a.value': { min: 1 },
    'Patient.identifier:b': {},
    'Patient.identifier:b.value': { max: '0' },
  });
  profile.differential.element[2].id = 'Patient.identifier:b.value';
  expect(snapshotOf(profile).rows(/:\w\.value$/)).toEqual([
    'Patient.identifier:a.value 1..1 string',
    'Patient.identifier:b.value 0..0 string',
  ]);
});

test('a required slice raises the minimum of an inherited slicing, unless that ends the snapshot', () => {
  const parent = structure('parent', 'Observation', {
    'Observation.category': slicedBy('text'),
    'Observation.category:a': {},
    'Observation.component': slicedBy('code'),
    'Observation.component:a': {},
  });
  const elements = { 'Observation.category:b': { min: 1 }, 'Observation.component:b': { min: 1 } };
  const child = structure('child', 'Observation', elements, { baseDefinition: parent.url });
  expect(snapshotOf(child, [parent]).rows(/^Observation\.(category|component)(:b)?$/)).toEqual([
    'Observation.category 1..* CodeableConcept',
    'Observation.category:b 1..* CodeableConcept',
    'Observation.component 0..* BackboneElement',
    'Observation.component:b 1..* BackboneElement',
  ]);
});

test('a slice that is added to a sliced content reference has the reference or a type, never both', () => {
  const nested = 'Composition.section.section';
  const parent = structure('parent', 'Composition', { [nested]: slicedBy('title'), [`${nested}:a`]: {} });
  const slice = (name: string) => ({
    [`${nested}:${name}`]: typed('BackboneElement'),
    [`${nested}:${name}.title`]: { fixedString: name },
  });
  const child = structure('child', 'Composition', { ...slice('b'), ...slice('c') }, { baseDefinition: parent.url });
  const { at } = snapshotOf(child, [parent]);
  const [first, last] = [at(`${nested}:b`), at(`${nested}:c`)];
  expect([first.type, first.contentReference]).toEqual([[{ code: 'BackboneElement' }], undefined]);
  expect([last.type, last.contentReference]).toEqual([undefined, `${CORE}Composition#Composition.section`]);
});
