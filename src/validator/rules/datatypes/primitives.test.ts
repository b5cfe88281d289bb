import { describe, expect, it } from 'vitest';
import { errorsOf, faultsOf, issuesOf, patient } from '../../../../tests/support/validation.js';

/** `written` is JSON, so that numbers keep their spelling. */
const parameter = (type: string, written: string) =>
  `{"resourceType":"Parameters","parameter":[{"name":"a","value${type}":${written}}]}`;

const FORMATS: [type: string, valid: string[], invalid: string[]][] = [
  [
    'Date',
    ['"2020"', '"2020-02"', '"2020-02-29"', '"2000-02-29"'],
    ['"1900-02-29"', '"2021-04-31"', '"2020-13"', '"0000"', '"20"', '"2020-01-01T00:00:00Z"'],
  ],
  [
    'DateTime',
    ['"2020"', '"2016-12-31T23:59:60Z"', '"2020-01-01T10:00:00.123+14:00"'],
    [
      '"2020-01-01T10:00Z"',
      '"2020-01-01T24:00:00Z"',
      '"2020-01-01T10:00:00+14:01"',
      '"2020-01T10:00:00Z"',
      '"2020-02-30T10:00:00Z"',
    ],
  ],
  ['Instant', ['"2020-01-01T10:00:00Z"'], ['"2020-01-01"', '"2020-01-01 10:00:00Z"']],
  ['Time', ['"23:59:59"', '"00:00:00.5"'], ['"10:00"', '"10:60:00"', '"10:00:00Z"']],
  ['Integer', ['0', '-2147483648', '2147483647'], ['2147483648', '1.0', '1e2', '1.5']],
  ['UnsignedInt', ['0'], ['-1']],
  ['PositiveInt', ['1'], ['0']],
  ['Decimal', ['1.50', '-0.0', '1e-30'], ['"1,5"']],
  ['Code', ['"a b"'], ['" a"', '"a  b"', '"a\\tb"', '"a\\u00a0"']],
  ['Id', [`"${'a'.repeat(64)}"`, '"A-1.b"'], [`"${'a'.repeat(65)}"`, '"a_b"']],
  [
    'Uri',
    ['"a/b"', '"urn:oid:1.2.840"'],
    ['"a b"', '"oid:1.2.840"', '"urn:oid:1.02"', '"urn:oid:3.1"', '"urn:uuid:1"'],
  ],
  ['Oid', ['"urn:oid:2.16.840"'], ['"2.16.840"']],
  [
    'Uuid',
    ['"urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e"'],
    ['"urn:uuid:0F8FAD5B-D9CB-469F-A165-70867728950E"', '"0f8fad5b-d9cb-469f-a165-70867728950e"'],
  ],
  ['Canonical', ['"http://example.org/a|1.0"'], ['"Questionnaire/a"']],
  ['Base64Binary', ['"QQ=="', '"QUJD QUJD"'], ['"QQ"', '"Q===="', '"QQ==QUJD"', '"QU.D"']],
  ['String', ['"a"'], [`"${'a'.repeat(1024 * 1024 + 1)}"`]],
];

describe('primitive formats', () => {
  it.each(FORMATS)('%s', (type, valid, invalid) => {
    for (const written of valid) expect(faultsOf(parameter(type, written)), written).toEqual([]);
    for (const written of invalid) {
      expect(errorsOf(parameter(type, written)), written.slice(0, 50)).toMatchObject([
        { rule: 'primitive-format', marked: written },
      ]);
    }
  });

  it.each([
    ['Base64Binary', '"QUJD QUJD"'],
    ['Decimal', '0.123456789012345678'],
    ['Time', '"10:00:00.1234567890"'],
  ])('are stricter in R5 for %s', (type, written) => {
    expect(faultsOf(parameter(type, written))).toEqual([]);
    expect(errorsOf(parameter(type, written), { release: 'R5' })).toMatchObject([{ rule: 'primitive-format' }]);
  });

  it('take integer64 as a string, with all its digits', () => {
    const rules = (written: string) =>
      errorsOf(parameter('Integer64', written), { release: 'R5' }).map(({ rule }) => rule);
    expect(['"9223372036854775807"', '"9223372036854775808"', '1'].map(rules)).toEqual([
      [],
      ['primitive-format'],
      ['shape-json-type'],
    ]);
  });

  it.each([
    ['Date', '"2020/1/5"', '2020-01-05'],
    ['DateTime', '"2020-01-05 10:00+0100"', '2020-01-05T10:00:00+01:00'],
    ['Oid', '"2.16.840"', 'urn:oid:2.16.840'],
    ['Integer', '1.0', 1],
  ])('offer what was meant for the %s %s', (type, written, value) => {
    expect(errorsOf(parameter(type, written))[0].fixes).toMatchObject([{ kind: 'set', value }]);
  });

  it('only warn of stray white space', () => {
    expect(issuesOf(parameter('String', '"a "'))).toMatchObject([{ rule: 'primitive-style', severity: 'warning' }]);
  });

  it('keep a malformed value from failing its binding and its invariants too', () => {
    expect(faultsOf(patient({ gender: ' male' }))).toEqual(['primitive-format Patient.gender']);
    expect(faultsOf(patient({ name: [{ period: { start: '2021-02-30', end: '2020' } }] }))).toEqual([
      'primitive-format Patient.name[0].period.start',
    ]);
  });
});

describe('datatypes', () => {
  const photo = (more: object) => patient({ photo: [{ contentType: 'text/plain', data: 'YWJj', ...more }] });

  it("checks an Attachment's size and hash against its data", () => {
    expect(faultsOf(photo({ size: 3, hash: 'qZk+NkcGgWq6PiVxeFDCbJzQ2J0=' }))).toEqual([]);
    expect(errorsOf(photo({ size: 4 }))).toMatchObject([
      { rule: 'attachment-size', marked: '4', fixes: [{ value: 3 }] },
    ]);
    expect(faultsOf(photo({ hash: 'YWJj' }))).toEqual(['attachment-hash Patient.photo[0].hash']);
  });

  it('wants URIs in an Identifier', () => {
    expect(faultsOf(patient({ identifier: [{ system: 'mrn', value: '1' }] }))).toEqual([
      'identifier-system Patient.identifier[0].system',
    ]);
    expect(errorsOf(patient({ identifier: [{ system: 'urn:ietf:rfc:3986', value: '1.2.3' }] }))).toMatchObject([
      { rule: 'identifier-value', fixes: [{ value: 'urn:oid:1.2.3' }] },
    ]);
  });

  it('takes security labels for a set', () => {
    const label = { system: 'http://terminology.hl7.org/CodeSystem/v3-Confidentiality', code: 'R' };
    expect(faultsOf(patient({ meta: { security: [label, label] } }))).toEqual([
      'meta-repeated-label Patient.meta.security[1]',
    ]);
  });

  it.each([
    ['1 2 E 4', 0],
    ['1 2 3', 1],
    ['1 x', 1],
  ])('reads the sampled data %j', (data, count) => {
    const sampled = JSON.stringify({ origin: { value: 0 }, period: 1, dimensions: 2, data });
    expect(issuesOf(parameter('SampledData', sampled)).map(({ rule }) => rule)).toEqual(
      Array(count).fill('sampled-data'),
    );
  });

  it("wants a resource's canonical URL absolute", () => {
    expect(faultsOf({ resourceType: 'Questionnaire', status: 'draft', url: 'intake' })).toEqual([
      'canonical-url Questionnaire.url',
    ]);
  });
});
