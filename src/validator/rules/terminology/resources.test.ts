import { describe, expect, it } from 'vitest';
import { briefs, issuesOfFamily } from '../../../../tests/support/rule-family.js';
import * as terminologyRules from '../../../issues/rules/terminology.js';

const check = issuesOfFamily(terminologyRules);
const SIZES = 'http://example.org/sizes';
const STANDARD = 'http://hl7.org/fhir/concept-properties#';
const sizes = {
  resourceType: 'CodeSystem',
  url: SIZES,
  content: 'complete',
  caseSensitive: true,
  property: [
    { code: 'rank', type: 'integer' },
    { code: 'like', type: 'Coding' },
  ],
  filter: [{ code: 'fits', operator: ['='], value: 'A size' }],
  concept: [{ code: 'small', display: 'Small' }, { code: 'large' }],
};
const including = (...include) => ({ resourceType: 'ValueSet', url: 'urn:checked', compose: { include } });
const little = { ...including({ system: SIZES, concept: [{ code: 'small' }] }), url: 'urn:little' };
const found = (resource, release = 'R4', more = []) =>
  briefs(check(resource, { release, definitions: [sizes, little, ...more] }));

describe('CodeSystem', () => {
  const supplement = { url: 'urn:extra', content: 'supplement', supplements: SIZES, caseSensitive: undefined };
  const using = (property) => ({ concept: [{ code: 'a', property: [property] }] });

  it.each([
    [{ count: 2 }, undefined],
    [{ count: 3 }, 'error codesystem-content CodeSystem.count'],
    [{ content: 'not-present' }, 'error codesystem-content CodeSystem.concept[0]'],
    [{ concept: [{ code: 'a' }, { code: 'a' }] }, 'error codesystem-duplicate CodeSystem.concept[1]'],
    [{ caseSensitive: undefined }, 'information codesystem-unstated CodeSystem'],
    [{ property: [sizes.property[0], sizes.property[0]] }, 'error codesystem-duplicate CodeSystem.property[1]'],
    [
      { property: [{ code: 'a', uri: `${STANDARD}inactive`, type: 'code' }] },
      'error codesystem-property CodeSystem.property[0]',
    ],
    [
      { property: [{ code: 'child', uri: `${STANDARD}parent`, type: 'code' }] },
      'error codesystem-property CodeSystem.property[0]',
    ],
    [using({ code: 'rank', valueString: '1' }), 'error codesystem-property CodeSystem.concept[0].property[0]'],
    [using({ code: 'other', valueString: '1' }), 'warning codesystem-property CodeSystem.concept[0].property[0]'],
    [
      {
        property: [{ code: 'parent', uri: `${STANDARD}parent`, type: 'code' }],
        ...using({ code: 'parent', valueCode: 'b' }),
      },
      'error codesystem-property CodeSystem.concept[0].property[0]',
    ],
    [{ valueSet: 'urn:little' }, 'error codesystem-value-set CodeSystem.valueSet'],
    [supplement, undefined],
    [{ ...supplement, concept: [{ code: 'huge' }] }, 'error codesystem-supplement CodeSystem.concept[0]'],
    [{ ...supplement, content: 'complete' }, 'error codesystem-supplement CodeSystem.content'],
    [{ ...supplement, supplements: undefined }, 'error codesystem-supplement CodeSystem.content'],
  ])('judges %j', (change, expected) => {
    expect(found({ ...sizes, ...change })).toEqual(expected ? [expected] : []);
  });
});

describe('ValueSet', () => {
  it.each([
    [{ system: SIZES, concept: [{ code: 'smal' }] }, 'error valueset-concept', '.concept[0].code'],
    [
      { system: SIZES, concept: [{ code: 'small', display: 'Tiny' }] },
      'information valueset-concept',
      '.concept[0].display',
    ],
    [{ system: SIZES, concept: [{ code: 'small' }, { code: 'small' }] }, 'warning valueset-concept', '.concept[1]'],
    [{ system: 'sizes' }, 'error valueset-system', '.system'],
    [{ system: `${SIZES}|1` }, 'error valueset-system', '.system'],
    [{ system: 'urn:little' }, 'error valueset-system', '.system'],
    [{ system: 'http://snomed.info/sct', concept: [{ code: '38341003' }] }, 'information valueset-unchecked', ''],
    [{ valueSet: ['urn:absent'] }, 'warning valueset-unchecked', '.valueSet[0]'],
    [{ valueSet: ['urn:checked'] }, 'error valueset-import', '.valueSet[0]'],
  ])('judges the include %j', (include, verdict, part) => {
    expect(found(including(include))).toEqual([`${verdict} ValueSet.compose.include[0]${part}`]);
  });

  it('finds a circle through another value set', () => {
    const checked = including({ valueSet: ['urn:other'] });
    const other = { ...including({ valueSet: ['urn:checked'] }), url: 'urn:other' };
    expect(found(checked, 'R4', [checked, other])).toEqual([
      'error valueset-import ValueSet.compose.include[0].valueSet[0]',
    ]);
  });

  it.each([
    ['concept', 'is-a', 'small', undefined],
    ['concept', 'is-a', 'tiny', 'error'],
    ['concept', 'in', 'small,tiny', 'error'],
    ['rank', '=', '1', undefined],
    ['rank', '=', 'one', 'error'],
    ['rank', 'is-a', '1', 'error'],
    ['rank', 'exists', 'yes', 'error'],
    ['like', '=', `${SIZES}#small`, undefined],
    ['like', '=', `${SIZES}#tiny`, 'error'],
    ['like', '=', 'small', 'error'],
    ['fits', 'regex', 'a', 'error'],
    ['code', 'regex', '(a', 'error'],
    ['rang', '=', '1', 'warning'],
  ])('judges the filter %s %s %s', (property, op, value, severity) => {
    const issues = found(including({ system: SIZES, filter: [{ property, op, value }] }));
    expect(issues).toEqual(severity ? [`${severity} valueset-filter ValueSet.compose.include[0].filter[0]`] : []);
  });
});

describe('ConceptMap and NamingSystem', () => {
  const map = (source, target, more = {}) => ({
    resourceType: 'ConceptMap',
    group: [{ source: SIZES, target: SIZES, element: [{ code: source, target: [target] }] }],
    ...more,
  });

  it('holds codes to their systems and to the map’s scope', () => {
    expect(found(map('small', { code: 'large' }, { sourceUri: 'urn:little' }))).toEqual([]);
    expect(found(map('small', { code: 'huge' }))).toEqual([
      'error conceptmap-code ConceptMap.group[0].element[0].target[0].code',
    ]);
    expect(found(map('large', { code: 'large' }, { sourceScopeUri: 'urn:little' }), 'R5')).toEqual([
      'error conceptmap-code ConceptMap.group[0].element[0].code',
    ]);
    expect(found(map('small', { code: 'large' }, { sourceUri: SIZES }))).toEqual([
      'error conceptmap-scope ConceptMap.source.ofType(uri)',
    ]);
  });

  it('holds R5 properties to their declarations', () => {
    const target = { code: 'large', property: [{ code: 'cost', valueInteger: 1 }] };
    const declared = (type) => found(map('small', target, { property: [{ code: 'cost', type }] }), 'R5');
    expect(declared('integer')).toEqual([]);
    expect(declared('string')).toEqual([
      'error conceptmap-property ConceptMap.group[0].element[0].target[0].property[0]',
    ]);
  });

  it('holds an identifier to the form of its type', () => {
    const uniqueId = [
      { type: 'oid', value: '2.16.840' },
      { type: 'oid', value: 'urn:oid:2.16.840' },
    ];
    expect(found({ resourceType: 'NamingSystem', uniqueId })).toEqual([
      'warning namingsystem-unique-id NamingSystem.uniqueId[1].value',
    ]);
  });
});

describe('what the definitions at hand cannot tell', () => {
  it('does not refuse a code by another version than the one asked for', () => {
    const include = { system: 'http://hl7.org/fhir/FHIR-version', concept: [{ code: '5.0' }] };
    expect(found(including({ ...include, version: '5.0.0' }))).toEqual([
      'information valueset-unchecked ValueSet.compose.include[0]',
    ]);
    expect(found(including(include))).toEqual(['error valueset-concept ValueSet.compose.include[0].concept[0].code']);
  });

  it('lets a definition name the type that it adds', () => {
    const structure = { resourceType: 'StructureDefinition', type: 'WardRound' };
    expect(found({ ...structure, derivation: 'specialization' })).toEqual([]);
    expect(found({ ...structure, derivation: 'constraint' })).toEqual([
      'warning binding-extensible StructureDefinition.type',
    ]);
  });

  it('raises no doubt about a system that a required binding refuses', () => {
    const clinicalStatus = { coding: [{ system: 'http://hl7.org/fhir/condition-clinical', code: 'active' }] };
    expect(found({ resourceType: 'Condition', clinicalStatus })).toEqual([
      'error binding-required Condition.clinicalStatus',
    ]);
  });

  it('suggests no system with a version in it', () => {
    const code = { coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0360/2.7', code: 'BS' }] };
    const [issue] = check({ resourceType: 'Basic', code }, { release: 'R4' });
    expect(issue?.message).toContain('Did you mean `http://terminology.hl7.org/CodeSystem/v2-0360`?');
  });
});

it('wants an expansion to declare its properties, and to tell versions apart', () => {
  const entry = (code) => ({ system: SIZES, code, property: [{ code: 'rank', valueInteger: 1 }] });
  const parameter = ['1', '2'].map((version) => ({ name: 'used-codesystem', valueUri: `${SIZES}|${version}` }));
  const expanded = (more) =>
    found({ resourceType: 'ValueSet', expansion: { contains: [entry('small'), entry('large')], ...more } }, 'R5');
  const property = [{ code: 'rank' }];
  expect(expanded({ property })).toEqual([]);
  expect(expanded({})).toEqual(['error valueset-expansion ValueSet.expansion.contains[0].property[0]']);
  expect(expanded({ property, parameter })).toEqual(['error valueset-expansion ValueSet.expansion.contains[0]']);
});

it('says that a ConceptMap’s codes are unchecked if their system is not loaded', () => {
  const target = [{ code: 'male', equivalence: 'equal' }];
  const group = [
    {
      source: 'urn:oid:2.999.4',
      target: 'http://hl7.org/fhir/administrative-gender',
      element: [{ code: 'm', target }],
    },
  ];
  expect(
    check({ resourceType: 'ConceptMap', status: 'draft', group }).map(({ brief, underlined }) => [brief, underlined]),
  ).toEqual([['information conceptmap-unchecked ConceptMap.group[0].source', '"urn:oid:2.999.4"']]);
});
