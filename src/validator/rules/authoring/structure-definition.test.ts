import { describe, expect, test } from 'vitest';
import { briefs, issuesOfFamily } from '../../../../tests/support/rule-family.js';
import { structure } from '../../../../tests/support/sample-guide.js';
import { extensionOf, slicedBy, snapshotOf, typed } from '../../../../tests/support/snapshots.js';
import * as conformanceRules from '../../../issues/rules/conformance.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition/';
const FIRST = 'StructureDefinition.differential.element[0]';
const issuesOf = issuesOfFamily(conformanceRules);
const rule = (expression: string, key = 'own-1') => ({
  constraint: [{ key, severity: 'error', human: 'Rule', expression }],
});

test('a sound profile has no issues, with or without its snapshot', () => {
  const profile = structure('p', 'Observation', {
    Observation: rule(
      "value.ofType(Quantity).unit.exists() or %resource.component.where(code.text = 'a').value.exists()",
    ),
    'Observation.extension:a': extensionOf(`${CORE}observation-bodyPosition`),
    'Observation.category': { min: 1, ...slicedBy('coding.code') },
    'Observation.category:a': { min: 1 },
    'Observation.subject': { type: [{ code: 'Reference', targetProfile: [`${CORE}Patient`] }] },
    'Observation.valueString': { maxLength: 10 },
    'Observation.hasMember': slicedBy('resolve().code'),
    'Observation.component': rule('referenceRange.low.value > 0', 'own-2'),
  });
  expect(issuesOf(profile)).toEqual([]);
  expect(issuesOf(snapshotOf(profile).structure)).toEqual([]);
});

describe('one element', () => {
  test.each([
    ['Observation.staus', {}, 'error structure-snapshot StructureDefinition.differential', '"Observation.staus"'],
    ['Observation.code', { id: 'Observation.kode' }, `warning structure-element-id ${FIRST}.id`, '"Observation.kode"'],
    [
      'Observation.valueQuantity',
      { type: [{ code: 'Quantity', profile: [`${CORE}Count`] }] },
      `error structure-type-profile ${FIRST}.type[0].profile[0]`,
      `"${CORE}Count"`,
    ],
    [
      'Observation.focus',
      { type: [{ code: 'Reference', targetProfile: ['urn:gone'] }] },
      `warning definition-unresolved ${FIRST}.type[0].targetProfile[0]`,
      '"urn:gone"',
    ],
    [
      'Observation.modifierExtension:a',
      extensionOf(`${CORE}observation-bodyPosition`),
      `error structure-modifier ${FIRST}.type[0].profile[0]`,
      `"${CORE}observation-bodyPosition"`,
    ],
    ['Observation.code', { maxLength: 3 }, `error structure-field ${FIRST}.maxLength`, '3'],
    ['Observation.note', { meaningWhenMissing: 'None' }, `error structure-field ${FIRST}.meaningWhenMissing`, '"None"'],
    [
      'Observation.code',
      { binding: { strength: 'required', valueSet: 'http://hl7.org/fhir/observation-status' } },
      `error definition-wrong-kind ${FIRST}.binding.valueSet`,
      '"http://hl7.org/fhir/observation-status"',
    ],
    [
      'Observation.status',
      { binding: { strength: 'required', valueSet: 'http://hl7.org/fhir/ValueSet/event-status' } },
      `error structure-binding ${FIRST}.binding.valueSet`,
      '"http://hl7.org/fhir/ValueSet/event-status"',
    ],
    [
      'Observation.issued',
      { binding: { strength: 'example', description: 'Any' } },
      `warning structure-binding ${FIRST}.binding`,
      '"binding"',
    ],
    [
      'Observation.category',
      slicedBy('code'),
      `error structure-discriminator ${FIRST}.slicing.discriminator[0].path`,
      '"code"',
    ],
    [
      'Observation.code',
      rule('text.exists('),
      `error definition-expression-syntax ${FIRST}.constraint[0].expression`,
      '"text.exists("',
    ],
    [
      'Observation.code',
      rule('coding.sytem'),
      `warning definition-expression-path ${FIRST}.constraint[0].expression`,
      '"coding.sytem"',
    ],
    [
      'Observation.code',
      rule('text.unheard()'),
      `warning definition-expression-unsupported ${FIRST}.constraint[0].expression`,
      '"text.unheard()"',
    ],
    [
      'Observation.code',
      { constraint: [{ ...rule('true').constraint[0], source: `${CORE}Element` }] },
      `error structure-constraint-key ${FIRST}.constraint[0].source`,
      `"${CORE}Element"`,
    ],
    [
      'Observation.method',
      { max: '1', ...slicedBy('text') },
      `error structure-discriminator ${FIRST}.slicing`,
      '"slicing"',
    ],
    ['Observation.code', rule('true', 'obs-6'), `error structure-constraint-key ${FIRST}.constraint[0].key`, '"obs-6"'],
  ])('%s %j', (id, element, brief, underlined) => {
    expect(issuesOf(structure('p', 'Observation', { [id]: element }))).toMatchObject([{ brief, underlined }]);
  });

  test('a path that cannot match is an error in a snapshot, and says what was meant', () => {
    const [issue] = issuesOf(snapshotOf(structure('p', 'Patient', { Patient: rule('name.famly.exists()') })).structure);
    expect(issue).toMatchObject({ severity: 'error', message: expect.stringContaining('Did you mean `family`?') });
  });

  test('what is malformed is left to the other rules', () => {
    expect(issuesOf(structure('p', 'Patient', { 'Patient.name': { type: 'HumanName' } }))).toEqual([]);
  });
});

describe('against the base', () => {
  test('kind, type and derivation', () => {
    const found = (more: object) => briefs(issuesOf(structure('p', 'Patient', {}, more)));
    expect(found({ kind: 'complex-type' })).toEqual(['error structure-derivation StructureDefinition.kind']);
    expect(found({ derivation: 'specialization' })).toEqual(['error structure-derivation StructureDefinition.type']);
    expect(found({ derivation: undefined })).toEqual(['error structure-derivation StructureDefinition.baseDefinition']);
    expect(found({ type: 'Group' })).toEqual(['error structure-snapshot StructureDefinition.baseDefinition']);
    expect(found({ baseDefinition: 'urn:gone' })).toEqual([
      'warning structure-base-unavailable StructureDefinition.baseDefinition',
    ]);
  });

  test('order, slice counts and fixed values', () => {
    const parent = structure('parent', 'Patient', { 'Patient.gender': { fixedCode: 'other' } });
    const elements = {
      'Patient.gender': { fixedCode: 'male' },
      'Patient.name': { max: '1', ...slicedBy('use') },
      'Patient.name:a': { min: 1 },
      'Patient.name:b': { min: 1 },
    };
    expect(
      briefs(
        issuesOf(structure('p', 'Patient', elements, { baseDefinition: parent.url }), { definitions: [parent] }),
      ).sort(),
    ).toEqual([
      'error structure-slice-count StructureDefinition.differential.element[1]',
      `error structure-value ${FIRST}.fixed.ofType(code)`,
      'warning structure-element-order StructureDefinition.differential.element[1]',
    ]);
  });
});

test('the elements of a model need types that exist', () => {
  const elements = {
    'Visit.a': typed('strng'),
    'Visit.b': {},
    'Visit.c': { contentReference: '#Visit.z' },
    'Visit.d': { type: [{ code: 'Reference', targetProfile: [`${CORE}Address`] }] },
  };
  const model = structure('Visit', 'Visit', elements, {
    kind: 'logical',
    derivation: 'specialization',
    baseDefinition: `${CORE}Element`,
  });
  expect(briefs(issuesOf(model))).toEqual([
    `error structure-type ${FIRST}.type[0].code`,
    'error structure-type StructureDefinition.differential.element[1]',
    'error structure-type StructureDefinition.differential.element[2].contentReference',
    'error structure-target StructureDefinition.differential.element[3].type[0].targetProfile[0]',
  ]);
});

describe('extensions', () => {
  const { url } = structure('e', 'Extension', {});
  const extension = (fixedUri: string, ...paths: string[]) =>
    structure(
      'e',
      'Extension',
      { 'Extension.url': { fixedUri } },
      { context: paths.map((expression) => ({ type: 'element', expression })) },
    );

  test('contexts reach into datatypes, choices, content references and profiles', () => {
    const paths = [
      'Patient.name.given',
      'Observation.value[x]',
      'Questionnaire.item.item.text',
      'CanonicalResource',
      `${CORE}bp#Observation.component:SystolicBP`,
    ];
    expect(issuesOf(extension(url, ...paths))).toEqual([]);
  });

  test('a context that is no element, and a URL that is not its own', () => {
    expect(issuesOf(extension(url, 'Patient.nme'))).toMatchObject([
      {
        brief: 'error structure-context StructureDefinition.context[0].expression',
        message: expect.stringContaining('`name`?'),
      },
    ]);
    expect(issuesOf(extension('urn:other', 'Patient'))).toMatchObject([
      { brief: 'error structure-extension-url StructureDefinition', underlined: '"urn:other"' },
    ]);
  });
});

test('an obligation profile adds only obligations, and only such a profile is inherited from', () => {
  const plain = structure('plain', 'Patient', {});
  const extension = [
    { url: `${CORE}obligation-profile`, valueBoolean: true },
    { url: `${CORE}inherit-obligations`, valueCanonical: plain.url },
  ];
  const profile = structure(
    'p',
    'Patient',
    { 'Patient.gender': { mustSupport: true, fixedCode: 'other' } },
    { extension },
  );
  expect(briefs(issuesOf(profile, { definitions: [plain] })).sort()).toEqual([
    `error structure-obligation ${FIRST}.fixed.ofType(code)`,
    'error structure-obligation StructureDefinition.extension[1]',
  ]);
});

test('a complex pattern or fixed value of the base must be kept', () => {
  const [a, b] = [{ code: 'a' }, { code: 'b' }];
  const found = (inherited: object, stated: object) => {
    const parent = structure('parent', 'Observation', { 'Observation.code': inherited });
    const child = structure('p', 'Observation', { 'Observation.code': stated }, { baseDefinition: parent.url });
    return issuesOf(child, { definitions: [parent] }).map(({ rule }) => rule);
  };
  const pattern = (...coding: object[]) => ({ patternCodeableConcept: { coding } });
  const fixed = (...coding: object[]) => ({ fixedCodeableConcept: { coding } });
  expect(found(pattern(a), pattern(b, a))).toEqual([]);
  expect(found(pattern(a), fixed(a))).toEqual([]);
  expect(found(pattern(a), pattern(b))).toEqual(['structure-value']);
  expect(found(fixed(a), fixed(a, b))).toEqual(['structure-value']);
});

test('a canonical points only at resources that have a URL', () => {
  const pointing = (target: string) =>
    structure('p', 'Parameters', {
      'Parameters.parameter.value[x]': { type: [{ code: 'canonical', targetProfile: [CORE + target] }] },
    });
  expect(issuesOf(pointing('ValueSet'))).toEqual([]);
  expect(issuesOf(pointing('Resource'))).toEqual([]);
  expect(briefs(issuesOf(pointing('Patient')))).toEqual([`error structure-target ${FIRST}.type[0].targetProfile[0]`]);
});

test.each([
  ['R4', 'http://example.org/Visit', 'resource', 'DomainResource', 'type'],
  ['R4', 'Patient', 'resource', 'DomainResource', 'type'],
  ['R4', 'Visit', 'complex-type', 'Encounter', 'kind'],
  ['R5', 'Visit', 'logical', 'Base', 'type'],
  ['R5', 'http://example.org/Visit', 'logical', 'Base', undefined],
  ['R4', 'Visit', 'logical', 'Element', undefined],
  ['R4', 'Visit', 'resource', 'DomainResource', undefined],
] as const)('in %s, a new type %s of kind %s on %s', (release, type, kind, base, faulty) => {
  const header = { kind, derivation: 'specialization', baseDefinition: CORE + base };
  const found = issuesOf(structure('p', type, { [type.replace(/.*\//, '')]: {} }, header), { release });
  expect(briefs(found)).toEqual(faulty ? [`error structure-derivation StructureDefinition.${faulty}`] : []);
});

test('a cross-version extension names an element that exists', () => {
  const using = (path: string) =>
    structure('p', 'Observation', {
      'Observation.extension:a': extensionOf(
        `http://hl7.org/fhir/5.0/StructureDefinition/extension-Observation.${path}`,
      ),
    });
  expect(issuesOf(using('triggeredBy'))).toEqual([]);
  expect(issuesOf(using('trigeredBy'))).toMatchObject([
    {
      brief: `error structure-type-profile ${FIRST}.type[0].profile[0]`,
      message: expect.stringContaining('Did you mean `Observation.triggeredBy`?'),
    },
  ]);
});

test('a value that no instance can have is pointed out, without failing the profile', () => {
  const profile = structure('p', 'Observation', {
    'Observation.status': { fixedCode: 'done' },
    'Observation.code': { patternCodeableConcept: { text: 'a' } },
    'Observation.code.text': { fixedString: 'b' },
  });
  expect(briefs(issuesOf(profile))).toEqual([
    `information structure-value ${FIRST}`,
    'information structure-snapshot StructureDefinition.differential.element[1]',
  ]);
});
