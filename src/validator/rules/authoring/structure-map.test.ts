import { expect, test } from 'vitest';
import { briefs, issuesOfFamily } from '../../../../tests/support/rule-family.js';
import * as conformanceRules from '../../../issues/rules/conformance.js';

const issuesOf = issuesOfFamily(conformanceRules);
const input = [
  { name: 'src', type: 'Patient', mode: 'source' },
  { name: 'tgt', type: 'Person', mode: 'target' },
];
const names = {
  name: 'names',
  source: [{ context: 'src', element: 'name', variable: 'from' }],
  target: [{ context: 'tgt', element: 'name', variable: 'to' }],
};
const mapOf = (rule: object, more: object = {}) => ({
  resourceType: 'StructureMap',
  group: [{ name: 'main', input, rule: [{ ...names, ...rule }] }],
  ...more,
});
const copying = (element: string, ...variables: string[]) => ({
  rule: [
    {
      source: [{ context: 'from', element, variable: 'part' }],
      target: [
        { context: 'to', element: 'family', transform: 'copy', parameter: variables.map((valueId) => ({ valueId })) },
      ],
    },
  ],
});

test('a sound map has no issues', () => {
  expect(
    issuesOf(mapOf({ ...copying('family', 'part'), dependent: [{ name: 'main', variable: ['src', 'tgt'] }] })),
  ).toEqual([]);
});

test.each([
  [copying('famly', 'part'), 'map-element', '.rule[0].source[0].element', '"famly"'],
  [copying('family', 'prat'), 'map-name', '.rule[0].target[0].parameter[0].value.ofType(id)', '"prat"'],
  [copying('family', 'part', 'part'), 'map-call', '.rule[0].target[0].transform', '"copy"'],
  [{ source: [{ context: 'to' }] }, 'map-name', '.source[0].context', '"to"'],
  [{ dependent: [{ name: 'mian', variable: ['from'] }] }, 'map-name', '.dependent[0].name', '"mian"'],
  [{ dependent: [{ name: 'main', variable: ['from'] }] }, 'map-call', '.dependent[0]', expect.any(String)],
])('%j', (rule, id, path, underlined) => {
  expect(issuesOf(mapOf(rule))).toMatchObject([
    { brief: `error ${id} StructureMap.group[0].rule[0]${path}`, underlined },
  ]);
});

test('a group is defined once, and what is imported or of an unknown structure is not judged', () => {
  const { group } = mapOf({});
  expect(briefs(issuesOf(mapOf({}, { group: [...group, ...group] })))).toEqual([
    'error map-name StructureMap.group[1].name',
  ]);
  const foreign = {
    import: ['urn:other'],
    structure: [{ url: 'urn:older-patient', alias: 'Patient', mode: 'source' }],
  };
  expect(issuesOf(mapOf({ ...copying('animal', 'part'), dependent: [{ name: 'elsewhere' }] }, foreign))).toEqual([]);
});
