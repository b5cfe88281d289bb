import { describe, expect, it } from 'vitest';
import { LIMITS } from '../fhir/limits.js';
import { memorySource } from '../fhir/source.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { Terminology } from './terminology.js';

const ZOO = 'http://example.org/zoo';
const SCT = 'http://snomed.info/sct';
const flag = (code, valueBoolean = true) => ({ code, valueBoolean });
const zoo = {
  resourceType: 'CodeSystem',
  url: ZOO,
  version: '2',
  content: 'complete',
  caseSensitive: true,
  valueSet: 'http://example.org/all-animals',
  property: [
    { code: 'legs', type: 'integer' },
    { code: 'broader', uri: 'http://hl7.org/fhir/concept-properties#parent', type: 'code' },
  ],
  concept: [
    {
      code: 'mammal',
      property: [flag('notSelectable')],
      concept: [
        {
          code: 'dog',
          display: 'Dog',
          designation: [{ language: 'es', value: 'Perro' }],
          property: [{ code: 'legs', valueInteger: 4 }],
          concept: [{ code: 'pug' }],
        },
      ],
    },
    { code: 'bat', display: 'Bat', property: [{ code: 'broader', valueCode: 'mammal' }] },
    {
      code: 'bird',
      property: [
        { code: 'child', valueCode: 'dodo' },
        { code: 'legs', valueInteger: 2 },
      ],
    },
    { code: 'dodo', property: [{ code: 'status', valueCode: 'retired' }] },
  ],
};
const ALL = ['mammal', 'dog', 'pug', 'bat', 'bird', 'dodo'];

const valueSet = (compose, more = {}) => ({ resourceType: 'ValueSet', status: 'active', compose, ...more });
const including = (...include) => valueSet({ include });
const terminologyOf = (resources = [zoo], gaps = {}) =>
  new Terminology(bundledDefinitions('R4').with([memorySource({ name: 'test', origin: 'local' }, resources)], gaps));
const codesOf = (expansion) => expansion.codes.map(({ code }) => code);

describe('compose', () => {
  it.each([
    ['concept', 'is-a', 'mammal', 'mammal dog pug bat'],
    ['concept', 'is-a', 'bird', 'bird dodo'],
    ['concept', 'descendent-of', 'mammal', 'dog pug bat'],
    ['concept', 'descendent-leaf', 'mammal', 'pug bat'],
    ['concept', 'child-of', 'mammal', 'dog bat'],
    ['concept', 'is-not-a', 'mammal', 'bird dodo'],
    ['concept', 'generalizes', 'pug', 'mammal dog pug'],
    ['concept', 'in', 'dog, bat', 'dog bat'],
    ['concept', 'not-in', 'dog,bat', 'mammal pug bird dodo'],
    ['code', 'regex', 'do.', 'dog'],
    ['parent', '=', 'mammal', 'dog bat'],
    ['legs', '=', '4', 'dog'],
    ['legs', 'exists', 'true', 'dog bird'],
    ['legs', 'exists', 'false', 'mammal pug bat dodo'],
    ['inactive', '=', 'true', 'dodo'],
    ['notSelectable', '=', 'true', 'mammal'],
    ['notSelectable', '=', 'false', ''],
  ])('filters by %s %s %s, in expansion and membership alike', (property, op, value, expected) => {
    const terminology = terminologyOf();
    const filtered = including({ system: ZOO, filter: [{ property, op, value }] });
    expect(terminology.expand(filtered).gaps).toEqual([]);
    expect(codesOf(terminology.expand(filtered)).join(' ')).toBe(expected);
    const members = ALL.filter((code) => terminology.contains(filtered, { system: ZOO, code }).answer === 'yes');
    expect(members.join(' ')).toBe(expected);
  });

  it('unites includes, intersects imports and takes excludes away', () => {
    const listing = (url, ...codes) => ({
      ...including({ system: ZOO, concept: codes.map((code) => ({ code })) }),
      url,
    });
    const terminology = terminologyOf([
      zoo,
      listing('urn:a', 'dog', 'bat', 'pug'),
      listing('urn:b', 'bat', 'pug', 'bird'),
    ]);
    const composed = valueSet({
      include: [{ valueSet: ['urn:a', 'urn:b'] }, { system: ZOO, concept: [{ code: 'dodo' }, { code: 'bat' }] }],
      exclude: [{ system: ZOO, concept: [{ code: 'pug' }] }],
    });
    expect(codesOf(terminology.expand(composed))).toEqual(['bat', 'dodo']);
    expect(terminology.contains(composed, { code: 'pug' }).answer).toBe('no');
    expect(terminology.contains(composed, { system: 'urn:other', code: 'bat' }).answer).toBe('no');
  });

  it('leaves inactive codes out only when told to', () => {
    const terminology = terminologyOf();
    const answer = (inactive) =>
      terminology.contains(valueSet({ inactive, include: [{ system: ZOO }] }), { code: 'dodo' }).answer;
    expect([answer(undefined), answer(true), answer(false)]).toEqual(['yes', 'yes', 'no']);
  });

  it('ends a circle in a message, and still finds what is outside it', () => {
    const terminology = terminologyOf([
      zoo,
      { ...including({ valueSet: ['urn:b'] }), url: 'urn:a' },
      { ...including({ valueSet: ['urn:a'] }, { system: ZOO, concept: [{ code: 'dog' }] }), url: 'urn:b' },
    ]);
    expect(terminology.contains('urn:b', { code: 'dog' }).answer).toBe('yes');
    expect(terminology.contains('urn:a', { code: 'dog' }).answer).toBe('yes');
    expect(terminology.contains('urn:a', { code: 'bat' })).toMatchObject({
      reason: expect.stringContaining('imports itself'),
    });
    expect(terminology.expand('urn:a')).toMatchObject({
      codes: [{ code: 'dog' }],
      gaps: [expect.stringContaining('imports itself')],
    });
  });

  it('stops an expansion at the limit, while membership goes on', () => {
    const concept = Array.from({ length: LIMITS.expansionCodes + 1 }, (_, index) => ({ code: `c${index}` }));
    const terminology = terminologyOf([{ ...zoo, concept }]);
    const { codes, gaps } = terminology.expand(zoo.valueSet);
    expect([codes.length, gaps]).toEqual([LIMITS.expansionCodes, [expect.stringContaining('100,000')]]);
    expect(terminology.contains(zoo.valueSet, concept.at(-1)).answer).toBe('yes');
  });

  it('finds contained value sets and code systems', () => {
    const inner = { ...including({ system: ZOO, filter: [{ property: 'legs', op: '=', value: '2' }] }), id: 'inner' };
    const outer = valueSet({ include: [{ valueSet: ['#inner'] }] }, { contained: [inner, zoo] });
    expect(codesOf(terminologyOf([]).expand(outer))).toEqual(['bird']);
  });

  it('survives definitions of the wrong shape', () => {
    const terminology = terminologyOf([
      { ...zoo, property: 3, concept: [null, { code: 1 }, { code: 'a', concept: 'x', property: [{}] }] },
    ]);
    const odd = valueSet(
      { include: [7, { system: ZOO, concept: {}, valueSet: [1] }], exclude: 'x' },
      { expansion: [] },
    );
    expect(terminology.expand(odd)).toEqual({ codes: [], gaps: [expect.stringContaining('is malformed')] });
  });

  it('does not take a whole code system for a misspelt list of its codes', () => {
    const misspelt = valueSet({ include: [{ system: ZOO, concepts: [{ code: 'bird' }] }] });
    expect(terminologyOf([zoo]).expand(misspelt)).toEqual({
      codes: [],
      gaps: [expect.stringContaining('is malformed')],
    });
  });
});

describe('what cannot be decided', () => {
  const findings = including({ system: SCT, filter: [{ property: 'concept', op: 'is-a', value: '404684003' }] });

  it('decides a list of SNOMED CT codes, the root of a filter and a foreign system, but no more', () => {
    const terminology = terminologyOf();
    const list = including({ system: SCT, concept: [{ code: '38341003' }] });
    expect(terminology.contains(list, { system: SCT, code: '38341003' }).answer).toBe('yes');
    expect(terminology.contains(list, { system: SCT, code: '22298006' }).answer).toBe('no');
    expect(terminology.contains(findings, { system: SCT, code: '404684003' }).answer).toBe('yes');
    expect(terminology.contains(findings, { system: ZOO, code: 'dog' }).answer).toBe('no');
    expect(terminology.contains(findings, { system: SCT, code: '38341003' })).toMatchObject({
      answer: 'unknown',
      reason: 'SNOMED CT is not available offline',
    });
  });

  it('falls back on a stored expansion, and trusts a miss only if it is whole', () => {
    const contains = [{ display: 'Group', contains: [{ system: SCT, code: '38341003' }] }];
    const terminology = terminologyOf();
    const answers = (expansion) =>
      ['38341003', '22298006'].map(
        (code) => terminology.contains({ ...findings, expansion }, { system: SCT, code }).answer,
      );
    expect(answers({ contains })).toEqual(['yes', 'no']);
    expect(answers({ contains, total: 9 })).toEqual(['yes', 'unknown']);
    expect(terminology.expand({ ...findings, expansion: { contains } })).toMatchObject({
      codes: [{ code: '38341003' }],
      gaps: [],
    });
  });

  it.each([
    ['fragment', 'yes'],
    ['example', 'yes'],
    ['not-present', 'unknown'],
  ])('never refuses a code of a system whose content is %s', (content, listed) => {
    const terminology = terminologyOf([{ ...zoo, content }]);
    expect(['dog', 'cat'].map((code) => terminology.lookup({ system: ZOO, code }).answer)).toEqual([listed, 'unknown']);
  });

  it('names the missing package', () => {
    const terminology = terminologyOf([], { missingDependencies: ['us.nlm.vsac#0.19.0'] });
    expect(terminology.contains('http://cts.nlm.nih.gov/fhir/ValueSet/1', { code: 'a' })).toMatchObject({
      reason: expect.stringContaining('us.nlm.vsac'),
    });
  });

  it('does not guess at a filter on an unknown property', () => {
    const filtered = including({ system: ZOO, filter: [{ property: 'wings', op: '=', value: '2' }] });
    expect(terminologyOf().expand(filtered)).toEqual({ codes: [], gaps: [expect.stringContaining('wings = 2')] });
  });

  it('reads implicit value sets', () => {
    const terminology = terminologyOf();
    expect(codesOf(terminology.expand(zoo.valueSet))).toEqual(ALL);
    expect(terminology.contains(`${SCT}?fhir_vs=isa/404684003`, { system: SCT, code: '404684003' }).answer).toBe('yes');
    expect(terminology.contains(`${SCT}?fhir_vs=refset/447562003`, { system: SCT, code: '447562003' }).answer).toBe(
      'unknown',
    );
    expect(terminology.contains('http://loinc.org/vs/LL1-9', { system: ZOO, code: 'dog' }).answer).toBe('no');
  });
});

describe('code systems', () => {
  it('uses the version asked for, else the newest', () => {
    const terminology = terminologyOf([{ ...zoo, version: '1', concept: [{ code: 'cat' }, { code: 'dog' }] }, zoo]);
    const answer = (version) => terminology.lookup({ system: ZOO, version, code: 'cat' }).answer;
    expect([answer('1'), answer('2'), answer(undefined), answer('3')]).toEqual(['yes', 'no', 'no', 'unknown']);
    const pinned = including({ system: ZOO, version: '1' });
    expect(codesOf(terminology.expand(pinned))).toEqual(['cat', 'dog']);
    expect(terminology.contains(pinned, { system: ZOO, version: '2', code: 'dog' }).answer).toBe('no');
  });

  it('heeds case only where the code system says so', () => {
    const list = including({ system: ZOO, concept: [{ code: 'dog' }] });
    const answer = (caseSensitive) => terminologyOf([{ ...zoo, caseSensitive }]).contains(list, { code: 'DOG' }).answer;
    expect([answer(true), answer(false), answer(undefined)]).toEqual(['no', 'yes', 'yes']);
  });

  it('gives displays by language, with those of supplements', () => {
    const concept = [{ code: 'bat', display: 'Murciélago' }];
    const supplement = {
      resourceType: 'CodeSystem',
      url: 'urn:es',
      language: 'es',
      content: 'supplement',
      supplements: ZOO,
      concept,
    };
    const pets = including({ system: ZOO, concept: [{ code: 'dog', display: 'Hound' }, { code: 'bat' }] });
    const displays = (language) =>
      terminologyOf([zoo, supplement])
        .expand(pets, { language })
        .codes.map(({ display }) => display);
    expect(displays('es-CL')).toEqual(['Perro', 'Murciélago']);
    expect(displays('en')).toEqual(['Hound', 'Bat']);
  });

  it('keeps a code that the core has and the newer terminology package dropped', () => {
    const system = 'http://terminology.hl7.org/CodeSystem/adverse-event-seriousness';
    const terminology = terminologyOf();
    expect(terminology.lookup({ system, code: 'SeriousResultsInDeath' }).answer).toBe('yes');
    expect(
      terminology.contains('http://hl7.org/fhir/ValueSet/adverse-event-seriousness', { system, code: 'Serious' })
        .answer,
    ).toBe('yes');
  });

  it.each(['STU3', 'R4', 'R4B', 'R5'] as const)('reads only what a question needs, in %s', (release) => {
    const definitions = bundledDefinitions(release);
    const read = definitions.read.bind(definitions);
    const urls = [];
    definitions.read = (located) => (urls.push(located.entry.url), read(located));
    expect(
      new Terminology(definitions).contains('http://hl7.org/fhir/ValueSet/administrative-gender', { code: 'male' })
        .answer,
    ).toBe('yes');
    expect(urls).toEqual([
      'http://hl7.org/fhir/ValueSet/administrative-gender',
      'http://hl7.org/fhir/administrative-gender',
    ]);
  });

  it.each([
    [
      'urn:ietf:bcp:47',
      ['en', 'es-CL', 'zh-Hans-CN', 'es-419', 'haw', 'ga', 'x-local'],
      ['en_US', 'english', 'eng', 'xx', 'en-UK'],
    ],
    ['urn:ietf:bcp:13', ['application/fhir+json', 'text/plain; charset=utf-8'], ['pdf', 'text/', 'text plain']],
    ['urn:iso:std:iso:3166', ['KE', 'KEN', '404', 'XK'], ['UK', 'ke', 'Kenya']],
    ['urn:iso:std:iso:4217', ['CLP', 'EUR', 'HRK'], ['EURO', 'usd', 'ABC']],
    [
      'http://unitsofmeasure.org',
      ['mm[Hg]', '10*3/uL', '{# of doses}', 'mL/min/{1.73_m2}'],
      ['mmHg', '2mg', 'gram', 'm(g', '__proto__'],
    ],
  ])('knows %s', (system, good, bad) => {
    const answers = (codes) => codes.map((code) => terminologyOf([]).lookup({ system, code }).answer);
    expect(answers(good)).toEqual(good.map(() => 'yes'));
    expect(answers(bad)).toEqual(bad.map(() => 'no'));
  });
});
