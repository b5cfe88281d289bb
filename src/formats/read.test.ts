import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mangled, problemsOf, sampleExamples } from '../../tests/support/documents.js';
import { LIMITS } from '../fhir/limits.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { parseResource, readDocument } from './read.js';
import { applyEdits } from './text-edits.js';
import { writeXml } from './write-xml.js';

const definitions = bundledDefinitions('R4');
const read = (input: string | object) => readDocument(input, definitions);
const RESOURCE = { resourceType: 'Patient', name: [{ text: 'Peña – “Ficticia” €' }] };
const JSON_TEXT = JSON.stringify(RESOURCE, null, 2);
const XML_TEXT = writeXml(RESOURCE, definitions);

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const windows1252 = (text: string) =>
  Buffer.from(
    text.replace(/[–“”€]/g, (found) => '\x96\x93\x94\x80'['–“”€'.indexOf(found)]!),
    'latin1',
  );

describe.each([
  ['json', JSON_TEXT],
  ['xml', XML_TEXT],
])('%s as people save it', (format, text) => {
  it.each([
    [/escaped as a string/, JSON.stringify(text)],
    [/spreadsheet/, `"${text.replaceAll('"', '""')}"`],
    [/web page/, text.replaceAll('<', '&lt;').replaceAll('>', '&#x3E;').replaceAll('"', '&quot;')],
    [/percent-encoded/, encodeURIComponent(text)],
    [/base64/, `${Buffer.from(text).toString('base64')}\n`],
  ])('says that it is %s, and offers to decode it', (cause, encoded) => {
    const { problems } = read(encoded);
    expect(problems).toMatchObject([
      { rule: 'format-encoded', message: expect.stringMatching(cause), range: { start: 0 } },
    ]);
    expect(applyEdits(encoded, problems[0].repair.edits).trim()).toBe(text.trim());
  });

  it.each([
    ['UTF-8', Buffer.from(text)],
    ['an ArrayBuffer', new TextEncoder().encode(text).buffer],
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['a string with a mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['UTF-16LE with a mark', utf16(`\uFEFF${text}`)],
    ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16LE', utf16(text)],
    ['UTF-16BE', utf16(text).swap16()],
  ])('reads %s to the same value and places', (encoding, input) => {
    const problems =
      format === 'xml' && encoding.startsWith('UTF-16') ? [{ rule: 'format-encoding', severity: 'error' }] : [];
    const place = (source = read(text)) => source.position(source.locate(['name', 0, 'text'], 'value')!.start);
    expect(read(input)).toMatchObject({ format, value: RESOURCE, problems });
    expect(place(read(input))).toEqual(place());
  });

  it('reads Windows-1252, and says so at the first character that it had to guess', () => {
    const source = read(windows1252(text));
    expect(source.value).toEqual(RESOURCE);
    expect(problemsOf(source)).toEqual([['format-encoding', 'ñ']]);
    expect(source.problems[0]).toMatchObject({ severity: 'warning', message: expect.stringContaining('`Peña`') });
  });

  it('keeps the UTF-8 in a file that mixes it with Windows-1252', () => {
    const [before = '', after = ''] = text.split('€');
    const source = read(Buffer.concat([Buffer.from(before), windows1252(`€${after}`)]));
    expect([source.value, problemsOf(source)]).toEqual([RESOURCE, [['format-encoding', '€']]]);
  });

  it.each([
    ['format-markdown-fence', `Try this:\n\n\`\`\`${format}\n${text}\n\`\`\`\nThanks`, `\`\`\`${format}`],
    ['format-markdown-fence', `${text}\n\`\`\`\n`, '```'],
    ['format-http-headers', `HTTP/1.1 200 OK\r\nETag: W/"1"\r\n\r\n${text}`, 'HTTP/1.1 200 OK'],
    ['format-http-headers', `POST /Patient\n\n${text}`, 'POST /Patient'],
    ['format-http-headers', `< HTTP/2 200\n\n${text}\n* Connection #0 left intact`, '< HTTP/2 200'],
    ['format-surrounding-text', `curl -d '\n${text}' -H "Accept: */*"`, "curl -d '"],
    ['format-surrounding-text', `Response:\n${text}`, 'Response:'],
  ])('reads past %s, case %#', (rule, wrapped, shown) => {
    const source = read(wrapped);
    expect([source.value, problemsOf(source)]).toEqual([RESOURCE, [[rule, shown]]]);
    expect(applyEdits(wrapped, source.problems[0]!.repair!.edits).trimEnd()).toBe(text.trimEnd());
  });
});

describe('declared encodings', () => {
  const declaring = (label: string) => XML_TEXT.replace('UTF-8', label);

  it.each([
    ['windows-1252', windows1252],
    ['ISO-8859-1', Buffer.from],
    ['UTF-16', Buffer.from],
  ])('%s is an error, but is read', (label, encode) => {
    const source = read(encode(declaring(label)));
    expect(source).toMatchObject({ value: RESOURCE, problems: [{ severity: 'error' }] });
    expect(parseResource(encode(declaring(label)), definitions)).toEqual(RESOURCE);
    expect(problemsOf(source)).toEqual([['format-encoding', label]]);
  });

  it('believes a declaration where a guess would be wrong', () => {
    const bytes = Buffer.from(
      '<?xml version="1.0" encoding="ISO-8859-2"?><Basic xmlns="http://hl7.org/fhir"><id value="\xB3"/></Basic>',
      'latin1',
    );
    expect(read(bytes).value).toMatchObject({ id: 'ł' });
  });

  it('has no bearing on text that is already decoded', () => {
    expect(read(declaring('UTF-16')).problems).toEqual([]);
  });
});

describe('input that is no resource', () => {
  it.each([
    [' \n', 'format-empty', 'empty'],
    ['<!DOCTYPE html><html><body>Sign in</body></html>', 'format-unrecognised', 'HTML page'],
    ['MSH|^~\\&|A', 'format-unrecognised', 'version 2'],
    ['hello', 'format-unrecognised', '`hello`'],
    [new Uint8Array([0x1f, 0x8b, 8]), 'format-unrecognised', 'gzip'],
    [new Uint8Array(LIMITS.documentBytes + 1), 'format-too-large', '128 MB'],
    [[RESOURCE, RESOURCE], 'format-several-resources', 'array of 2'],
    [{ resourceType: 'Patient', id: 1n }, 'format-unrecognised', 'BigInt'],
  ])('is named, case %#', (input, rule, cause) => {
    const { value, problems } = read(input);
    expect(value).toBeUndefined();
    expect(problems).toMatchObject([{ rule, severity: 'fatal', message: expect.stringContaining(cause) }]);
  });

  it('does not take a fence inside a value for a wrapper', () => {
    expect(read(' {"resourceType":"Basic","id":"```json\\n{}\\n```"} ').problems).toEqual([]);
  });
});

describe('objects', () => {
  it('are read as they would be sent', () => {
    const { value } = read({ resourceType: 'Patient', id: undefined, deceasedDateTime: new Date(0) });
    expect(value).toStrictEqual({ resourceType: 'Patient', deceasedDateTime: '1970-01-01T00:00:00.000Z' });
  });

  it('are refused if they contain themselves', () => {
    const circular = { resourceType: 'Patient', contained: [] as object[] };
    circular.contained.push(circular, circular);
    expect(read(circular).problems).toMatchObject([{ rule: 'format-too-deep' }]);
  });
});

describe('parseResource', () => {
  it('throws the cause and the place', () => {
    const expected = { name: 'FormatError', line: 2, column: 13, message: expect.stringContaining('trailing comma') };
    expect(() => parseResource('{"resourceType": "Basic",\n  "id": "ab",}', definitions)).toThrow(
      expect.objectContaining(expected),
    );
    expect(() => parseResource('{"id": "a"}', definitions)).toThrow('no `resourceType`');
  });

  it('reads XML that is only out of order', () => {
    const text = '<Basic xmlns="http://hl7.org/fhir"><language value="en"/><id value="a"/></Basic>';
    expect(parseResource(text, definitions)).toEqual({ resourceType: 'Basic', id: 'a', language: 'en' });
  });
});

describe('mangled input', () => {
  const examples = sampleExamples('hl7.fhir.r4.examples', 40).filter(({ text }) => text.length < 4000);
  const texts = examples.flatMap(({ text }) => [text, writeXml(parseResource(text, definitions), definitions)]);

  it('gives a value or a fatal problem, and only places that are in the text', () => {
    const holds = (text: string) => {
      const { value, problems, locate } = read(text);
      expect(value === undefined).toBe(problems.some(({ severity }) => severity === 'fatal'));
      const ranges = problems.flatMap(({ range, repair }) => [range, ...(repair?.edits ?? [])]);
      if (value !== undefined) ranges.push(...Object.keys(value ?? {}).map((key) => locate([key, 0], 'value')));
      expect(
        ranges.filter((range) => !(range && range.start >= 0 && range.start <= range.end && range.end <= text.length)),
      ).toEqual([]);
    };
    fc.assert(fc.property(mangled(texts), holds), { seed: 1, numRuns: 3000 });
  });

  it('is never thrown on as bytes', () => {
    const holds = (bytes: Uint8Array) => read(bytes).problems.length > 0 || read(bytes).value !== undefined;
    fc.assert(fc.property(fc.uint8Array({ maxLength: 40 }), holds), { seed: 2, numRuns: 500 });
  });
});

it.each(['{{count}}', '${count}', '<a number>'])('names the placeholder %s', (placeholder) => {
  const document = read(`{"resourceType": "Patient", "multipleBirthInteger": ${placeholder}}`);
  expect(problemsOf(document)).toEqual([['format-json-syntax', placeholder]]);
  expect(document.problems[0].message).toContain('placeholder');
});

it('never drops the rest of a resource that follows an early bracket', () => {
  const text = 'const p = {"resourceType": "Patient"}, "active": true}';
  const [{ repair }] = read(text).problems;
  expect(applyEdits(text, repair.edits)).toContain('"active"');
});
