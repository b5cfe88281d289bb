import { describe, expect, test } from 'vitest';
import { structure } from '../../tests/support/sample-guide.js';
import { definitionsWith, extensionOf, refusalOf, snapshotOf, typed } from '../../tests/support/snapshots.js';
import { parseResource } from '../formats/read.js';
import { writeJson } from '../formats/write-json.js';
import { differentialIds } from './differential-ids.js';
import { generateSnapshot } from './generate.js';
import { resolveProfile, withSnapshot } from './resolve.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition/';

describe('constraints', () => {
  test('a sparse differential in any order expands only the datatypes that it reaches into', () => {
    const { rows, ids, at } = snapshotOf(
      structure('p', 'Patient', {
        'Patient.name.given': { min: 1 },
        'Patient.identifier.type.text': { mustSupport: true },
      }),
    );
    expect(rows(/given|type\.text/)).toEqual([
      'Patient.identifier.type.text 0..1 string MS',
      'Patient.name.given 1..* string',
    ]);
    expect(ids.filter((id) => /^Patient\.(address|identifier\.period)\./.test(id))).toEqual([]);
    expect(at('Patient.name.given').base).toEqual({ path: 'HumanName.given', min: 0, max: '*' });
  });

  test('a new extension slice may be part of the summary', () => {
    const slice = { ...extensionOf(`${CORE}patient-birthPlace`), isSummary: true };
    const { at } = snapshotOf(structure('p', 'Patient', { 'Patient.extension:birthPlace': slice }));
    expect(at('Patient.extension:birthPlace').isSummary).toBe(true);
  });

  test('a profile of a profile inherits its rules, and `base` still names the core', () => {
    const parent = structure('parent', 'Patient', { 'Patient.name': { min: 1, mustSupport: true } });
    const child = structure('child', 'Patient', { 'Patient.name': { max: '2' } }, { baseDefinition: parent.url });
    const { rows, at } = snapshotOf(child, [parent]);
    expect(rows(/^Patient.name$/)).toEqual(['Patient.name 1..2 HumanName MS']);
    expect(at('Patient.name').base).toEqual({ path: 'Patient.name', min: 0, max: '*' });
  });

  test('authored snapshots are discarded, the base’s too', () => {
    const snapshot = { element: [{ id: 'Patient', path: 'Patient' }] };
    const parent = structure('parent', 'Patient', { 'Patient.name': { min: 1 } }, { snapshot });
    const child = structure('child', 'Patient', {}, { baseDefinition: parent.url, snapshot });
    expect(snapshotOf(child, [parent]).at('Patient.name').min).toBe(1);
  });

  test('text is replaced or appended to; lists add up; constraints that share a key are both kept', () => {
    const constraint = [
      { key: 'ele-1', severity: 'error', human: 'Other', expression: 'false' },
      { key: 'own-1', severity: 'error', human: 'Own', expression: 'true' },
    ];
    const stated = { short: 'New', definition: '... More.', alias: ['tag'], constraint, isModifier: true };
    const parent = structure('parent', 'Observation', { 'Observation.code': stated });
    const child = structure('child', 'Observation', {}, { baseDefinition: parent.url });
    const code = snapshotOf(child, [parent]).at('Observation.code');
    expect(code).toMatchObject({ short: 'New', alias: ['Name', 'tag'], isModifier: false });
    expect(code.definition).toMatch(/^Describes what was observed.*\n\nMore\.$/s);
    expect(code.constraint!.map(({ key, source }) => [key, source])).toEqual([
      ['ele-1', `${CORE}Element`],
      ['ele-1', parent.url],
      ['own-1', parent.url],
    ]);
  });

  test('a changed binding keeps its value set, loses its description, and goes with the last bindable type', () => {
    const binding = { strength: 'required', valueSet: 'http://example.org/vs' };
    const parent = structure('parent', 'Observation', {
      'Observation.code': { binding: { strength: 'extensible' } },
      'Observation.value[x]': { binding },
    });
    const child = structure(
      'child',
      'Observation',
      { 'Observation.value[x]': typed('boolean') },
      { baseDefinition: parent.url },
    );
    const { at } = snapshotOf(child, [parent]);
    expect(at('Observation.code').binding).toEqual({
      strength: 'extensible',
      valueSet: 'http://hl7.org/fhir/ValueSet/observation-codes',
    });
    expect(at('Observation.value[x]').binding).toBeUndefined();
  });

  test('inherited links point at the specification, mappings are declared, and status is not inherited', () => {
    const { at, structure: result } = snapshotOf(structure('p', 'Observation', {}), [], 'R5');
    expect(at('Observation.value[x]').comment).toContain('](https://hl7.org/fhir/R5/observation.html#notes)');
    expect(JSON.stringify(result.snapshot)).not.toContain('standards-status');
    expect(result.mapping!.map(({ identity }) => identity)).toContain('rim');
  });

  test('a content reference is expanded from the core where it is constrained, and is otherwise absolute', () => {
    const { at } = snapshotOf(
      structure('p', 'Questionnaire', {
        'Questionnaire.item.prefix': { min: 1 },
        'Questionnaire.item.item.text': { min: 1 },
      }),
    );
    expect(at('Questionnaire.item.item')).toMatchObject(typed('BackboneElement'));
    expect(at('Questionnaire.item.item').contentReference).toBeUndefined();
    expect([at('Questionnaire.item.item.text').min, at('Questionnaire.item.item.prefix').min]).toEqual([1, 0]);
    expect(at('Questionnaire.item.item.item').contentReference).toBe(`${CORE}Questionnaire#Questionnaire.item`);
  });

  test('an abstract type can be made concrete and walked into', () => {
    const profile = structure('p', 'Bundle', {
      'Bundle.entry.resource': typed('Patient'),
      'Bundle.entry.resource.gender': { min: 1 },
    });
    expect(snapshotOf(profile).rows(/resource\.gender/)).toEqual(['Bundle.entry.resource.gender 1..1 code']);
  });

  test('a decimal keeps its digits', () => {
    const definitions = definitionsWith();
    const text = JSON.stringify(structure('p', 'Quantity', { 'Quantity.value': { fixedDecimal: 0 } }));
    const profile = parseResource(text.replace('"fixedDecimal":0', '"fixedDecimal":1.50'), definitions);
    expect(writeJson(generateSnapshot(profile, definitions).snapshot)).toContain('"fixedDecimal": 1.50');
  });

  test('neither the input nor the definitions can be changed through it', () => {
    const definitions = definitionsWith();
    const profile = structure('p', 'Patient', { 'Patient.name': { min: 1, alias: ['a'] } });
    const before = JSON.stringify([profile, definitions.type('Patient')]);
    const first = generateSnapshot(profile, definitions);
    const expected = structuredClone(first);
    for (const element of first.snapshot!.element) element.type?.pop();
    first.differential!.element.pop();
    expect(JSON.stringify([profile, definitions.type('Patient')])).toBe(before);
    expect(generateSnapshot(profile, definitions)).toEqual(expected);
  });
});

describe('type and extension profiles', () => {
  const note = structure('note', 'Extension', {
    Extension: { max: '1', short: 'A note', definition: 'Says something.' },
    'Extension.value[x]': typed('string'),
  });

  test('an extension slice takes the text and the limit of its definition, and slicing by URL', () => {
    const { at } = snapshotOf(
      structure('p', 'Patient', { 'Patient.extension:note': { min: 1, ...extensionOf(note.url) } }),
      [note],
    );
    expect(at('Patient.extension')).toMatchObject({
      min: 1,
      slicing: { discriminator: [{ type: 'value', path: 'url' }], rules: 'open' },
    });
    expect(at('Patient.extension:note')).toMatchObject({ max: '1', short: 'A note', definition: 'Says something.' });
    expect(at('Patient.extension:note').comment).toBeUndefined();
  });

  test('a slice of a datatype’s extensions is required if its definition is', () => {
    const needed = structure('needed', 'Extension', { Extension: { min: 1 } });
    const elements = {
      'HumanName.extension:a': extensionOf(needed.url),
      'HumanName.extension:b': { min: 0, ...extensionOf(needed.url) },
    };
    const { at } = snapshotOf(structure('p', 'HumanName', elements), [needed]);
    expect([at('HumanName.extension:a').min, at('HumanName.extension:b').min]).toEqual([1, 1]);
  });

  test('the root of a datatype’s profile does not limit the repeats of an element', () => {
    const single = structure('single', 'Identifier', { Identifier: { max: '1' } }, { kind: 'complex-type' });
    const profile = structure('p', 'Patient', {
      'Patient.identifier': { type: [{ code: 'Identifier', profile: [single.url] }] },
    });
    expect(snapshotOf(profile, [single]).at('Patient.identifier').max).toBe('*');
  });

  test('a part of a profile must exist and be of the type', () => {
    const parts = structure('parts', 'Composition', { 'Composition.section.title': { min: 1 } });
    const using = (valueString: string) => {
      const extension = [
        { url: 'http://hl7.org/fhir/StructureDefinition/elementdefinition-profile-element', valueString },
      ];
      const type = [{ code: 'BackboneElement', profile: [parts.url], _profile: [{ extension }] }];
      return structure('p', 'Composition', { 'Composition.section': { type } });
    };
    expect(snapshotOf(using('Composition.section'), [parts]).ids).toContain('Composition.section');
    expect(refusalOf(using('Composition.secton'), [parts]).reason).toContain('Did you mean `Composition.section`?');
    expect(refusalOf(using('Composition.title'), [parts]).reason).toContain('of type `string`');
  });

  test('children come from the profile that the type names', () => {
    const type = [{ code: 'Quantity', profile: [`${CORE}SimpleQuantity`] }];
    const profile = structure('p', 'Observation', {
      'Observation.value[x]': { type },
      'Observation.value[x].unit': { min: 1 },
    });
    expect(snapshotOf(profile).at('Observation.value[x].comparator').max).toBe('0');
  });

  test('a profile that is missing, or whose base is, gives way to the plain type', () => {
    const orphan = structure('orphan', 'Extension', {}, { baseDefinition: 'http://example.org/gone' });
    for (const url of ['http://example.org/gone', orphan.url]) {
      const profile = structure('p', 'Patient', {
        'Patient.extension:a': extensionOf(url),
        'Patient.extension:a.value[x]': typed('string'),
      });
      expect(snapshotOf(profile, [orphan]).rows(/:a\.value/)).toEqual(['Patient.extension:a.value[x] 0..1 string']);
    }
  });

  test('extensions can hold and constrain themselves and one another', () => {
    const holding = (id: string, other: string) =>
      structure(id, 'Extension', {
        Extension: { short: id },
        'Extension.extension:inner': extensionOf(structure(other, 'Extension', {}).url),
        'Extension.extension:inner.id': { min: 1 },
      });
    const all = [holding('a', 'b'), holding('b', 'a'), holding('self', 'self')];
    for (const [profile, inner] of [
      [all[0]!, 'b'],
      [all[1]!, 'a'],
      [all[2]!, 'self'],
    ] as const) {
      const { at } = snapshotOf(profile, all);
      expect([at('Extension.extension:inner').short, at('Extension.extension:inner.id').min]).toEqual([inner, 1]);
    }
  });
});

describe('more than one base', () => {
  test('an additional base adds its rules, the stricter cardinality winning', () => {
    const other = structure('other', 'Patient', {
      'Patient.name': { max: '1' },
      'Patient.gender': { mustSupport: true },
    });
    const extension = [{ url: `${CORE}structuredefinition-additionalBase`, valueCanonical: other.url }];
    const profile = structure('p', 'Patient', { 'Patient.name': { min: 1, max: '3' } }, { extension });
    expect(snapshotOf(profile, [other]).rows(/^Patient\.(name|gender)$/)).toEqual([
      'Patient.name 1..1 HumanName',
      'Patient.gender 0..1 code MS',
    ]);
  });

  test('inherited obligations add must-support and obligations, not cardinalities', () => {
    const obligation = { url: `${CORE}obligation`, extension: [{ url: 'code', valueCode: 'SHALL:display' }] };
    const flag = [{ url: `${CORE}obligation-profile`, valueBoolean: true }];
    const other = structure(
      'other',
      'Patient',
      { 'Patient.gender': { min: 1, mustSupport: true, extension: [obligation] } },
      { extension: flag },
    );
    const profile = structure(
      'p',
      'Patient',
      {},
      { extension: [{ url: `${CORE}inherit-obligations`, valueCanonical: other.url }] },
    );
    expect(snapshotOf(profile, [other]).at('Patient.gender')).toMatchObject({
      min: 0,
      mustSupport: true,
      extension: [obligation],
    });
  });
});

describe('logical models', () => {
  const model = (id: string, elements: Record<string, object>, baseDefinition: string) =>
    structure(id, `http://example.org/${id}`, elements, {
      kind: 'logical',
      derivation: 'specialization',
      baseDefinition,
    });
  const visit = model(
    'Visit',
    {
      Visit: {},
      'Visit.step': { min: 0, max: '*', ...typed('BackboneElement') },
      'Visit.step.name': { min: 0, max: '1', ...typed('string') },
    },
    `${CORE}Base`,
  );

  test.each(['R4', 'R5'] as const)('%s: new elements are their own base, and gain their type’s children', (release) => {
    const { ids, at } = snapshotOf(visit, [], release);
    expect(ids).toEqual([
      'Visit',
      'Visit.step',
      'Visit.step.id',
      'Visit.step.extension',
      'Visit.step.modifierExtension',
      'Visit.step.name',
    ]);
    expect(at('Visit.step.name').base).toEqual({ path: 'Visit.step.name', min: 0, max: '1' });
  });

  test('a model of a model takes its elements under its own name, and may constrain them', () => {
    const call = model(
      'Call',
      { 'Call.step.name': { min: 1 }, 'Call.number': { min: 1, max: '1', ...typed('string') } },
      visit.url,
    );
    const { rows, at } = snapshotOf(call, [visit]);
    expect(rows(/name|number/)).toEqual(['Call.step.name 1..1 string', 'Call.number 1..1 string']);
    expect(at('Call.step.name').base!.path).toBe('Visit.step.name');
  });
});

describe('STU3', () => {
  const element = [
    {
      path: 'Observation.code',
      binding: { strength: 'required', valueSetReference: { reference: 'http://example.org/ValueSet/a' } },
    },
    {
      path: 'Observation.subject',
      type: ['Patient', 'Group'].map((name) => ({ code: 'Reference', targetProfile: CORE + name })),
    },
    { path: 'Observation.valueQuantity.unit', min: 1 },
    { path: 'Observation.component', slicing: { discriminator: [{ type: 'value', path: 'code' }], rules: 'open' } },
    { path: 'Observation.component', sliceName: 'a' },
    { path: 'Observation.component.interpretation', min: 1 },
  ];
  const profile = structure('p', 'Observation', {}, { fhirVersion: '3.0.2', differential: { element } });

  test('a differential without ids gives a snapshot with them, in STU3’s shape', () => {
    const { at, rows } = snapshotOf(profile, [], 'STU3');
    expect(at('Observation.code').binding).toEqual(element[0]!.binding);
    expect(at('Observation.subject').type).toEqual(element[1]!.type);
    expect(rows(/^Observation\.value\[x\]$|:a\.interpretation/)).toEqual([
      'Observation.value[x] 0..1 Quantity',
      'Observation.component:a.interpretation 1..1 CodeableConcept',
    ]);
  });

  test('the engine gets it in the later shape, once, and can tell what each element became', () => {
    const definitions = definitionsWith([profile], 'STU3');
    const resolved = resolveProfile(profile.url, definitions)!;
    expect(withSnapshot(profile as never, definitions)).toBe(resolved);
    expect(resolved.snapshot!.element.find(({ id }) => id === 'Observation.subject')!.type).toHaveLength(1);
    expect(differentialIds(profile as never, definitions).slice(2)).toEqual([
      'Observation.value[x]:valueQuantity.unit',
      'Observation.component',
      'Observation.component:a',
      'Observation.component:a.interpretation',
    ]);
  });

  test('a published base that renames a choice can be constrained under either name', () => {
    for (const name of ['value[x]', 'valueQuantity']) {
      const derived = structure(
        'p',
        'Observation',
        { [`Observation.${name}.comparator`]: { max: '0' } },
        { baseDefinition: `${CORE}bodyweight` },
      );
      const prohibited = snapshotOf(derived, [], 'STU3').rows(/^Observation\.value.*comparator$/);
      expect(prohibited).toContainEqual(expect.stringContaining('0..0'));
    }
  });
});
