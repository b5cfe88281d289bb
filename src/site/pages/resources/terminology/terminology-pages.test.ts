import { describe, expect, it } from 'vitest';
import { pageOf } from '../../../../../tests/support/resource-pages.js';
import { MOST_ROWS } from '../section.js';

const SNOMED = 'http://snomed.info/sct';
const FRUIT = 'https://orchard.example/fruit';
const fruit = {
  resourceType: 'CodeSystem',
  id: 'fruit',
  url: FRUIT,
  title: 'Fruit',
  content: 'complete',
  caseSensitive: true,
  property: [{ code: 'notSelectable', type: 'boolean' }],
  concept: [
    {
      code: 'citrus',
      display: 'Citrus',
      property: [{ code: 'notSelectable', valueBoolean: true }],
      concept: [{ code: 'lime/key', display: 'Lime', designation: [{ language: 'es', value: 'Lima' }] }],
    },
    { code: 'pear', display: 'Pear', definition: 'Narrow at the top.' },
  ],
};

function valueSet(compose: object, options = {}) {
  return pageOf(
    { resourceType: 'ValueSet', id: 'set', url: 'https://orchard.example/set', compose },
    { others: [fruit], ...options },
  );
}

describe('a value set', () => {
  it('says its rules in words', () => {
    const page = valueSet({
      include: [
        { system: FRUIT },
        { system: SNOMED, filter: [{ property: 'concept', op: 'is-a', value: '72511004' }] },
        { valueSet: ['https://orchard.example/a', 'https://orchard.example/b'] },
      ],
      exclude: [{ system: FRUIT, concept: [{ code: 'pear' }] }],
    });
    expect(page.text('definition')).toBe(
      'This value set includes: Every code of Fruit The codes of SNOMED CT where concept is, or is a kind of, 72511004 ' +
        'Every code in https://orchard.example/a if also in https://orchard.example/b From those, it leaves out: 1 code from Fruit pear Pear',
    );
  });

  it('lists its codes, each linked to its row in the code system', () => {
    const page = valueSet({ include: [{ system: FRUIT }] });
    expect(page.text('expansion')).toContain('This value set has 3 codes.');
    expect(page.rows('expansion')).toEqual([
      ['citrus', 'Citrus not selectable', ''],
      ['lime/key', 'Lime', ''],
      ['pear', 'Pear', 'Narrow at the top.'],
    ]);
    expect(page.html).toContain('href="CodeSystem-fruit.html#fruit-lime.47key"');
  });

  it('says what cannot be expanded offline, and gives no total', () => {
    const partial = valueSet({ include: [{ system: FRUIT }, { system: SNOMED }] }).text('expansion');
    expect(partial).toContain('Only 3 codes can be listed offline SNOMED CT is not available offline.');
    expect(partial).not.toContain('This value set has');
    expect(valueSet({ include: [{ system: SNOMED }] }).text('expansion')).toContain('cannot be expanded offline');
  });

  it("uses the guide's language for labels and displays", () => {
    const page = valueSet({ include: [{ system: FRUIT }] }, { language: 'es-CL' });
    expect(page.sections.map(({ id, title }) => [id, title])).toEqual([
      ['definition', 'Definición'],
      ['expansion', 'Expansión'],
    ]);
    expect(page.rows('expansion')?.[1]?.[1]).toBe('Lima');
  });
});

describe('a code system', () => {
  it('shows hierarchy, properties and designations, with an anchor for each code', () => {
    const page = pageOf(fruit);
    expect(page.tables('codes')[0]?.rows.map(({ id, depth }) => [id, depth])).toEqual([
      ['fruit-citrus', 0],
      ['fruit-lime.47key', 1],
      ['fruit-pear', 0],
    ]);
    expect(page.rows('codes')?.slice(0, 2)).toEqual([
      ['citrus', 'Citrus not selectable', '', 'notSelectable true', ''],
      ['lime/key', 'Lime', '', '', 'Lima es'],
    ]);
    expect(page.rows('properties')).toEqual([['notSelectable', 'boolean']]);
  });

  it('follows a hierarchy given by properties, and shows each code of a circle once', () => {
    const under = (code: string, parent: string) => ({ code, property: [{ code: 'parent', valueCode: parent }] });
    const page = pageOf({ ...fruit, concept: [under('b', 'a'), { code: 'a' }, under('x', 'y'), under('y', 'x')] });
    expect(page.tables('codes')[0]?.rows.map(({ id, depth }) => `${id} ${depth}`)).toEqual([
      'fruit-a 0',
      'fruit-b 1',
      'fruit-x 0',
      'fruit-y 1',
    ]);
  });

  it('renders a definition that is written in Markdown, and leaves others as they are', () => {
    const concept = ['**Note:** ripe', '2*3*4', '**Use:**raw'].map((definition, index) => ({
      code: `c${index}`,
      definition,
    }));
    const { html } = pageOf({ ...fruit, concept });
    expect(html).toContain('<strong>Note:</strong> ripe');
    expect(html).toContain('2*3*4');
    expect(html).toContain('<strong>Use:</strong> raw');
  });

  it('says how much of a fragment is here', () => {
    expect(pageOf({ ...fruit, content: 'fragment', count: 1200 }).facts('definition')).toMatchObject({
      Content: 'A fragment: other codes exist.',
      Size: '1,200 codes, 3 of them here',
    });
  });

  it('stops at the most rows, and counts the rest', () => {
    const concept = Array.from({ length: MOST_ROWS + 7 }, (_, index) => ({ code: `c${index}` }));
    const [table] = pageOf({ ...fruit, concept }).tables('codes');
    expect([table?.rows.length, table?.total]).toEqual([MOST_ROWS, MOST_ROWS + 7]);
  });
});

describe('a concept map', () => {
  const map = { resourceType: 'ConceptMap', id: 'map', url: 'https://orchard.example/map' };
  const group = (element: object[]) => [{ source: FRUIT, target: SNOMED, element }];

  it.each([
    ['STU3', { sourceReference: { reference: FRUIT } }, { equivalence: 'wider' }],
    ['R4', { sourceCanonical: FRUIT }, { equivalence: 'wider' }],
    ['R5', { sourceScopeUri: FRUIT }, { relationship: 'source-is-narrower-than-target' }],
  ] as const)('reads the shape of %s', (release, source, relationship) => {
    const elements = [
      { code: 'pear', target: [{ code: '72511004', display: 'Fruit', ...relationship }] },
      { code: 'citrus' },
    ];
    const page = pageOf({ ...map, ...source, group: group(elements) }, { release, others: [fruit] });
    expect(page.facts('definition')).toEqual({ Source: 'Fruit' });
    expect(page.rows('group-1')).toEqual([
      ['pear Pear', Object.values(relationship)[0], '72511004 Fruit'],
      ['citrus Citrus', 'not mapped', ''],
    ]);
  });
});

it("lists a naming system's identifiers", () => {
  const uniqueId = [
    { type: 'uri', value: FRUIT, preferred: true },
    { type: 'oid', value: '2.999.1', period: { end: '2020' } },
  ];
  const page = pageOf({ resourceType: 'NamingSystem', id: 'names', kind: 'identifier', uniqueId });
  expect(page.facts('definition')).toEqual({ Kind: 'identifier' });
  expect(page.rows('identifiers')).toEqual([
    [`${FRUIT} preferred`, 'uri', ''],
    ['2.999.1', 'oid', 'until 2020'],
  ]);
});
