import { describe, expect, it } from 'vitest';
import { problemsOf, underlined } from '../../../tests/support/documents.js';
import { LIMITS } from '../../fhir/limits.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { cloneJson, writtenNumber } from '../exact-number.js';
import { readDocument } from '../read.js';
import { applyEdits } from '../text-edits.js';
import { writeJson } from '../write-json.js';

const definitions = bundledDefinitions('R4');
const read = (text: string) => readDocument(text, definitions);
const patient = (members: string) => `{"resourceType":"Patient",${members}}`;
const repaired = (text: string) =>
  applyEdits(
    text,
    read(text).problems.flatMap(({ repair }) => repair?.edits ?? []),
  );

describe('places', () => {
  const text =
    '{\r\n  "resourceType": "Patient",\r\n  "name": [{"text": "a \\"}] b"}, {"gi\\u0076en": ["😀", "Eva"]}]\r\n}';
  const source = read(text);

  it.each([
    [['name', 1, 'given', 1], 'value', '"Eva"'],
    [['name', 1, 'given'], 'name', '"gi\\u0076en"'],
    [['name', 0], 'value', '{"text": "a \\"}] b"}'],
    [['name', 0], 'name', '{'],
    [['name', 5, 'family'], 'value', '"name"'],
    [[], 'name', '"Patient"'],
  ] as const)('finds %j (%s)', (pointer, part, expected) => {
    expect(underlined(text, source.locate(pointer, part))).toBe(expected);
  });

  it('counts a CRLF as one line break', () => {
    expect(source.position(text.indexOf('"name"'))).toEqual({ line: 3, column: 3 });
  });

  it('places values in the text as given, after near misses before them', () => {
    const slipped = '```json\n{resourceType: \'Patient\', /* x */ “active”: True, "gender": "x",}\n```';
    expect(underlined(slipped, read(slipped).locate(['gender'], 'value'))).toBe('"x"');
    expect(underlined(slipped, read(slipped).locate(['active'], 'value'))).toBe('True');
    expect(underlined(slipped, read(slipped).locate(['resourceType'], 'name'))).toBe('resourceType');
  });
});

describe('numbers', () => {
  it.each([
    '{"a":1.50,"b":{"c":1e2,"d":2},"e":-0}',
    '{"a":[1.0,2,0.10]}',
    '{"a":[null,1.0,[2.0]]}',
    '{"a":"\\":1.0","b":":2.0","c":3.0}',
    '{"a":12345678901234567890.123456789,"b":1E400}',
  ])('keeps the spelling of %s, through a copy too', (text) => {
    expect(writeJson(cloneJson(read(text).value), '')).toBe(text);
    expect(writeJson(read(writeJson(read(text).value)).value, '')).toBe(text);
  });

  it('gives each spelling to its own key, though JavaScript reorders keys that are digits', () => {
    const value = read('{"b":1.0,"7":1}').value as object;
    expect([writtenNumber(value, 'b'), writtenNumber(value, '7')]).toEqual(['1.0', undefined]);
  });

  it('forgets the spelling of a number that was replaced or overridden', () => {
    const value = read('{"a":1.0,"b":2.0,"b":2}').value as { a: number };
    value.a = 5;
    expect(writeJson(value, '')).toBe('{"a":5,"b":2}');
  });

  it('indents as JSON.stringify does', () => {
    const text = JSON.stringify({ a: [1.5, {}], b: { c: [] } }, null, 2).replace('1.5', '1.50');
    expect(writeJson(read(text).value)).toBe(text);
  });
});

describe('duplicate keys', () => {
  it('reports the later key, with the path, and repairs to the value that was validated', () => {
    const text = patient('"name":[{"family":"A" , "family":"B"}]');
    expect(problemsOf(read(text))).toEqual([['format-duplicate-key', '"family"', 'Patient.name[0].family']]);
    expect(read(text).problems[0]!.range!.start).toBe(text.lastIndexOf('"family"'));
    expect(underlined(text, read(text).locate(['name', 0, 'family'], 'value'))).toBe('"B"');
    expect(repaired(text)).toBe(patient('"name":[{"family":"B"}]'));
  });

  it.each(['"id":"a","\\u0069d":"b"', '"id"\n :"a","id":"b"', '"id":"a\\\\","id":"b"', '"x\\\\":1,"x\\\\":2'])(
    'sees %s',
    (members) => {
      expect(read(patient(members)).problems.map(({ rule }) => rule)).toEqual(['format-duplicate-key']);
    },
  );

  it('is not misled by strings that look like keys', () => {
    expect(read(patient('"id":":","x":"\\"id\\": 1","y":[" :"]')).problems).toEqual([]);
  });

  it('takes __proto__ as a key like any other', () => {
    const value = cloneJson(read(patient('"__proto__":{"active":true},')).value) as Record<string, unknown>;
    expect(Object.keys(value)).toEqual(['resourceType', '__proto__']);
    expect(value.active).toBeUndefined();
  });
});

describe('near misses that are read past', () => {
  it.each([
    ['"id":"a",', 'format-trailing-comma', ',', { id: 'a' }],
    ['"x":[1,\n]', 'format-trailing-comma', ',', { x: [1] }],
    ['"id":"a"\n"x":1', 'format-missing-comma', '"', { id: 'a', x: 1 }],
    ['"x":[{} {}]', 'format-missing-comma', '}', { x: [{}, {}] }],
    ['"id":"a" // it\'s "b"\n', 'format-comment', '// it\'s "b"', { id: 'a' }],
    ['/* a */"id":"http://b"', 'format-comment', '/* a */', { id: 'http://b' }],
    ['“id”: “it’s “so”, he said”', 'format-curly-quotes', '“', { id: 'it’s “so”, he said' }],
    ['"id":"a”, "x":"“b”"', 'format-curly-quotes', '”', { id: 'a', x: '“b”' }],
    ['\u00A0 \u00A0"id":"a\u00A0b"', 'format-special-space', '\u00A0 \u00A0', { id: 'a\u00A0b' }],
    ["'id':'O\\'Neil \"x\"'", 'format-single-quotes', "'", { id: 'O\'Neil "x"' }],
    ['id:"a"', 'format-unquoted-name', 'id', { id: 'a' }],
    ['"active":False', 'format-literal', 'False', { active: false }],
    ['"id":"a\r\nb"', 'format-escape', '\r\n', { id: 'a\nb' }],
    ['"id":"C:\\data"', 'format-escape', '\\d', { id: 'C:\\data' }],
  ])('%j', (members, rule, shown, meant) => {
    const text = patient(members);
    const { problems, value } = read(text);
    expect(problems.map((each) => [each.rule, each.severity, underlined(text, each.range)])).toEqual([
      [rule, 'error', shown],
    ]);
    expect(value).toEqual({ resourceType: 'Patient', ...meant });
    expect(JSON.parse(repaired(text))).toEqual(value);
  });

  it('reports a habit once, with the element and the other lines', () => {
    const [problem, ...others] = read(patient('"name":[{"text":"a",},\n{"text":"b",},\n{"text":"c",}]')).problems;
    expect(others).toEqual([]);
    expect(problem).toMatchObject({ path: 'Patient.name[0]', message: expect.stringContaining('lines 2, 3') });
  });
});

describe('faults that end the reading', () => {
  it.each([
    [patient('"x":[{"a":1]'), 'format-json-syntax', ']', patient('"x":[{"a":1}]')],
    [patient('"x":[1}'), 'format-json-syntax', '}', patient('"x":[1]')],
    [patient('"gender":male'), 'format-json-syntax', 'male', patient('"gender":"male"')],
    [patient('"x":.5'), 'format-json-syntax', '.5', patient('"x":0.5')],
    [patient('"x":1,,"y":2'), 'format-json-syntax', ',', patient('"x":1,"y":2')],
    [patient('"id":"a,\n"x":1'), 'format-json-syntax', '"a', patient('"id":"a",\n"x":1')],
    [patient('"x":"<a b="c"/>"'), 'format-json-syntax', '"', patient('"x":"<a b=\\"c\\"/>"')],
    [`${patient('"x":1')};`, 'format-json-syntax', ';', patient('"x":1')],
    ['{"resourceType":"Patient","x":[{"a":1,"b":"cu', 'format-cut-off', 'u', patient('"x":[{"a":1}]')],
    ['{"resourceType":"Patient","x":[1,\n', 'format-cut-off', ',', patient('"x":[1]')],
    ['"resourceType":"Patient","x":1}', 'format-cut-off', '"resourceType"', patient('"x":1')],
    [`[${patient('"x":1')}]`, 'format-several-resources', '[', patient('"x":1')],
  ])('%s', (text, rule, shown, meant) => {
    expect(problemsOf(read(text))).toEqual([[rule, shown]]);
    expect(read(text).value).toBeUndefined();
    expect(JSON.parse(repaired(text))).toEqual(JSON.parse(meant));
  });

  it.each([
    [`[${patient('"id":"a"')}, ${patient('"id":"b"')}]`, 'array of 2'],
    [`${patient('"id":"a"')}\n${patient('"id":"b"')}\n`, 'NDJSON'],
  ])('offers a Bundle for %s', (text, cause) => {
    expect(read(text).problems).toMatchObject([
      { rule: 'format-several-resources', message: expect.stringContaining(cause) },
    ]);
    expect(JSON.parse(repaired(text))).toMatchObject({
      resourceType: 'Bundle',
      entry: [{ resource: { id: 'a' } }, { resource: { id: 'b' } }],
    });
  });

  it('names a decimal comma, NaN and an ellipsis', () => {
    expect(read(patient('"x":NaN')).problems[0]!.message).toContain('leave the property out');
    expect(read(patient('"x":1,5')).problems[0]!.message).toContain('point, not a comma');
    expect(read(patient('"x":1, ...')).problems[0]!.message).toContain('left out');
  });

  it('refuses nesting past the limit, whether or not the text is whole', () => {
    const nested = (depth: number) => `{"a":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;
    expect(read(nested(LIMITS.nestingDepth)).problems).toEqual([]);
    for (const text of [nested(LIMITS.nestingDepth + 1), '['.repeat(1000), '['.repeat(5_000_000)]) {
      expect(problemsOf(read(text))).toEqual([['format-too-deep', '[']]);
    }
  });
});
