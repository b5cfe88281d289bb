import { describe, expect, it } from 'vitest';
import {
  against,
  CORE,
  errorsOf,
  extension,
  faultsOf,
  issuesOf,
  observation,
  patient,
  profile,
  TEST,
} from '../../../../tests/support/validation.js';

const ofType = (code: string) => ({ type: [{ code }] });
const simple = (context: string | object, more: object = {}) =>
  extension('colour', context, { 'Extension.extension': { max: '0' }, 'Extension.value[x]': ofType('string') }, more);
const colour = { url: `${TEST}colour`, valueString: 'red' };
const coloured = { extension: [colour] };
const definitions = [
  simple('Patient'),
  extension('pet', 'Patient', {
    Extension: { max: '1' },
    'Extension.extension:species': { min: 1 },
    'Extension.extension:species.url': { fixedUri: 'species' },
    'Extension.extension:species.value[x]': ofType('string'),
    'Extension.value[x]': { max: '0' },
  }),
  extension('void', 'Patient', { Extension: { isModifier: true, isModifierReason: 'Voids the record' } }),
];
const pet = (...parts: object[]) => ({ url: `${TEST}pet`, extension: parts });
const species = { url: 'species', valueString: 'dog' };

describe('an extension', () => {
  it('is valid as defined', () => {
    const valid = patient({
      extension: [colour, pet(species)],
      modifierExtension: [{ url: `${TEST}void`, valueBoolean: true }],
    });
    expect(faultsOf(valid, { definitions })).toEqual([]);
  });

  it.each([
    [{ valueString: 'a' }, 'cardinality-min', ''],
    [{ url: 'colour', valueString: 'a' }, 'extension-url', '.url'],
    [{ ...colour, url: `${colour.url}|1.0` }, 'extension-url', ''],
    [{ ...colour, url: `${CORE}Patient` }, 'extension-url', ''],
    [{ url: colour.url }, 'extension-content', ''],
    [{ ...colour, extension: [species] }, 'extension-content', ''],
    [{ url: colour.url, extension: [species] }, 'extension-content', ''],
    [{ url: `${TEST}pet`, valueString: 'dog' }, 'extension-content', ''],
    [{ url: colour.url, valueCode: 'red' }, 'type-not-allowed', '.value.ofType(code)'],
    [{ url: colour.url, valuestring: 'red' }, 'element-unknown', ''],
    [pet({ ...species, url: 'specie' }), 'extension-unknown-part', '.extension[0]'],
    [pet({ url: 'species', valueBoolean: true }), 'type-not-allowed', '.extension[0].value.ofType(boolean)'],
    [{ url: `${TEST}void`, valueBoolean: true }, 'extension-modifier', ''],
  ])('%j is one error', (item, rule, below) => {
    expect(faultsOf(patient({ extension: [item] }), { definitions })).toEqual([`${rule} Patient.extension[0]${below}`]);
  });

  it('is no modifier unless defined as one', () => {
    expect(faultsOf(patient({ modifierExtension: [colour] }), { definitions })).toEqual([
      'extension-modifier Patient.modifierExtension[0]',
    ]);
  });

  it('warns when it is repeated against its definition', () => {
    expect(issuesOf(patient({ extension: [pet(species), pet(species)] }), { definitions })).toContainEqual(
      expect.objectContaining({ rule: 'extension-repeated', path: 'Patient.extension[1]' }),
    );
  });
});

describe('an unknown extension', () => {
  const misspelt = patient({ extension: [{ ...colour, url: `${TEST}color` }] });

  it('is one error with a suggestion, even where a profile requires the one that was meant', () => {
    const requiring = profile('P', 'Patient', {
      'Patient.extension:c': { min: 1, type: [{ code: 'Extension', profile: [colour.url] }] },
    });
    expect(errorsOf(misspelt, against(requiring, ...definitions))).toMatchObject([
      {
        rule: 'extension-unknown',
        marked: `"${TEST}color"`,
        fixes: [{ kind: 'set', value: colour.url }, { kind: 'remove' }],
      },
    ]);
  });

  it.each([{ allowUnknownExtensions: true }, { missingDependencies: ['example.colours#1.0.0'] }])(
    'is unchecked with %j',
    (setup) => {
      expect(faultsOf(misspelt, setup)).toEqual([]);
      expect(issuesOf(misspelt, setup)).toContainEqual(
        expect.objectContaining({ rule: 'extension-unchecked', unchecked: true }),
      );
    },
  );
});

describe("an extension's context", () => {
  const name = (more: object) => patient({ name: [{ family: 'A', ...more }] });
  const item = (more: object) => ({ linkId: 'a', type: 'group', item: [{ linkId: 'b', type: 'display', ...more }] });

  it.each([
    ['Patient', patient(coloured), observation(coloured)],
    ['DomainResource', observation(coloured), name(coloured)],
    ['HumanName', name(coloured), patient(coloured)],
    ['Patient.name.family', name({ _family: coloured }), name({ text: 'A', _text: coloured })],
    ['string', patient({ gender: 'other', _gender: coloured }), patient({ active: true, _active: coloured })],
    ['Observation.value[x]', observation({ valueQuantity: coloured }), observation({ method: coloured })],
    [
      'Questionnaire.item',
      { resourceType: 'Questionnaire', status: 'draft', item: [item(coloured)] },
      patient(coloured),
    ],
    [
      { type: 'fhirpath', expression: "Patient.name.where(use = 'old')" },
      name({ use: 'old', ...coloured }),
      name(coloured),
    ],
    [
      { type: 'extension', expression: `${TEST}pet` },
      patient({ extension: [pet(species, colour)] }),
      patient(coloured),
    ],
  ])('%j', (context, good, bad) => {
    const setup = { definitions: [simple(context), definitions[1]] };
    expect(faultsOf(good, setup)).toEqual([]);
    expect(errorsOf(bad, setup)).toMatchObject([{ rule: 'extension-context', marked: `"${colour.url}"` }]);
  });

  it('may have an invariant', () => {
    const setup = { definitions: [simple('Patient', { contextInvariant: ['active = true'] })] };
    expect(faultsOf(patient({ ...coloured, active: true }), setup)).toEqual([]);
    expect(faultsOf(patient({ ...coloured, active: false }), setup)).toEqual([
      'extension-context Patient.extension[0]',
    ]);
  });
});

describe('a cross-version extension', () => {
  const from = (version: string, path: string, content: object) =>
    faultsOf(
      patient({
        extension: [{ url: `http://hl7.org/fhir/${version}/StructureDefinition/extension-${path}`, ...content }],
      }),
    );
  const animal = (url: string) => ({ extension: [{ url, valueCodeableConcept: { text: 'Dog' } }] });

  it('stands for an element of another release', () => {
    expect(from('3.0', 'Patient.animal', animal('species'))).toEqual([]);
    expect(from('5.0', 'Observation.instantiates[x]', { valueCanonical: `${TEST}a` })).toEqual([]);
    expect(from('1.0', 'Patient.careProvider', { valueString: 'A' })).toEqual([]);
  });

  it.each([
    ['2.5', 'Patient.active', { valueBoolean: true }],
    ['3.0', 'Patient.animals', animal('species')],
    ['3.0', 'Patient.animal', animal('kind')],
    ['3.0', 'Patient.animal.species', { valueString: 'Dog' }],
  ])('is refused for %s %s with %j', (version, path, content) => {
    expect(from(version, path, content)).toEqual([expect.stringMatching(/^extension-cross-version /)]);
  });
});

describe('where an extension cannot be', () => {
  const until = (valueCode: string) => ({
    extension: [{ url: `${CORE}version-specific-use`, extension: [{ url: 'endFhirVersion', valueCode }] }],
  });

  it("is on a resource's id", () => {
    expect(faultsOf(patient({ id: 'p', _id: coloured }), { definitions: [simple('Element')] })).toEqual([
      'extension-context Patient.id.extension[0]',
    ]);
  });

  it.each([
    ['4.0', []],
    ['3.0', ['extension-context Patient.extension[0]']],
  ])('is after the last FHIR version, %s, of its definition or context', (version, faults) => {
    const limited = [
      simple('Patient', until(version)),
      simple({ type: 'element', expression: 'Patient', ...until(version) }),
    ];
    for (const definition of limited)
      expect(faultsOf(patient(coloured), { definitions: [definition] })).toEqual(faults);
  });
});

describe('a link from narrative to data', () => {
  const linked = (data: string, selector: string) => {
    const parts = [
      { url: 'htmlid', valueString: 'shown' },
      { url: 'data', valueUri: data },
      { url: 'selector', valueString: selector },
    ];
    const div = '<div xmlns="http://www.w3.org/1999/xhtml"><p id="shown">A</p></div>';
    const text = { extension: [{ url: `${CORE}textLink`, extension: parts }], status: 'generated', div };
    return patient({ text, name: [{ id: 'name', family: 'A' }] });
  };

  it.each([
    ['#name', 'family', []],
    ['#nome', 'family', ['"#nome"']],
    ['#name', 'family.', ['"family."']],
  ])('to %s, selecting %s', (data, selector, marks) => {
    expect(errorsOf(linked(data, selector))).toMatchObject(
      marks.map((marked) => ({ rule: 'extension-narrative-link', marked })),
    );
  });
});

describe('a context that names one type of a choice', () => {
  it.each(['Observation.value[x]:valuePeriod', 'Observation.value.ofType(Period)'])('%s', (context) => {
    const setup = { definitions: [simple(context)] };
    expect(faultsOf(observation({ valuePeriod: coloured }), setup)).toEqual([]);
    expect(faultsOf(observation({ valueRange: coloured }), setup)).toEqual([
      'extension-context Observation.value.ofType(Range).extension[0]',
    ]);
  });
});

describe('two versions of one extension', () => {
  const version = (number: string, code: string) =>
    extension('size', 'Patient', { 'Extension.value[x]': ofType(code) }, { version: number });
  const pinning = profile('Pinning', 'Patient', {
    'Patient.extension:size': { type: [{ code: 'Extension', profile: [`${TEST}size|1.0.0`] }] },
  });
  const setup = { definitions: [version('2.0.0', 'integer'), version('1.0.0', 'string'), pinning] };
  const sized = (value: object, more = {}) => patient({ ...more, extension: [{ url: `${TEST}size`, ...value }] });

  it('uses the one that a profile names', () => {
    const claim = { meta: { profile: [pinning.url] } };
    expect(faultsOf(sized({ valueString: 'large' }, claim), setup)).toEqual([]);
    expect(faultsOf(sized({ valueInteger: 3 }, claim), setup)).toEqual([
      'type-not-allowed Patient.extension[0].value.ofType(integer)',
    ]);
  });

  it('otherwise uses the newest', () => {
    expect(faultsOf(sized({ valueInteger: 3 }), setup)).toEqual([]);
    expect(faultsOf(sized({ valueString: 'large' }), setup)).toEqual([
      'type-not-allowed Patient.extension[0].value.ofType(string)',
    ]);
  });
});
