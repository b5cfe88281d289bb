import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BASE, json, MRN, PATIENT, service, WARD, xml } from '../../tests/fixtures/language/clinic-guide.js';
import { mangled, underlined } from '../../tests/support/documents.js';
import type { Rewrite } from './types.js';

const options = { profile: PATIENT };
const textOf = (rewrite: Rewrite) => ('text' in rewrite ? rewrite.text : expect.fail(rewrite.reason));

const RESOURCE = {
  resourceType: 'Patient',
  text: { status: 'generated', div: '<div xmlns="http://www.w3.org/1999/xhtml"><b>Eva</b> <i>Ficticia</i></div>' },
  contained: [
    { resourceType: 'Observation', id: 'o', status: 'final', code: { text: 'a' }, valueQuantity: { value: 1.5 } },
  ],
  extension: [{ url: WARD, valueCoding: { system: `${BASE}/wards`, code: 'n' } }],
  identifier: [{ value: '0' }, { system: MRN, value: '1' }],
  name: [{ given: ['Eva', null], _given: [null, { id: 'g' }] }],
  gender: 'female',
};
const JSON_TEXT = `${JSON.stringify(RESOURCE, null, 2).replace('1.5', '1.50')}\n`;
const XML_TEXT = textOf(service.convert(JSON_TEXT, 'xml'));

describe('conversion', () => {
  it('goes there and back without a change', () => {
    expect(XML_TEXT).toContain('<value value="1.50"/>');
    expect(service.convert(XML_TEXT, 'json')).toEqual({ text: JSON_TEXT, notes: [] });
  });

  it('carries over faults that lose nothing, and says when comments are left behind', () => {
    expect(
      textOf(service.convert(json('"name": {"given": "A"}, "nmae": [{"a": 1}], "active": "yes"'), 'xml')),
    ).toContain('<nmae>');
    expect(service.convert(xml('<!-- a -->'), 'json')).toMatchObject({ notes: [expect.stringContaining('Comments')] });
  });

  it.each([
    [json('"id": "a", "id": "b"'), 'xml', '"id"'],
    [json('"first name": "Eva"'), 'xml', '"first name"'],
    [json('"name": [{"text": "a\\u0001"}]'), 'xml', '"text"'],
    [json('"text": {"div": "<p>a"}'), 'xml', '"div"'],
    [json('"name": [[{"text": "a"}]]'), 'xml', '"text"'],
    [xml('<id value="a" note="b"/>'), 'json', 'note'],
  ] as const)('refuses to lose part of %j', (text, to, shown) => {
    const refusal = service.convert(text, to);
    expect('reason' in refusal && underlined(text, refusal.range)).toBe(shown);
  });
});

describe('formatting', () => {
  it('restores the layout of either format, and leaves a narrative alone', () => {
    expect(textOf(service.format(JSON_TEXT.replace(/\n */g, '')))).toBe(JSON_TEXT);
    expect(textOf(service.format(XML_TEXT.replace(/\n */g, '')))).toBe(XML_TEXT);
  });

  it('keeps comments, repeats and stray text', () => {
    expect(textOf(service.format('{"a":1,/* b */"a":2}'))).toBe('{\n  "a": 1, /* b */\n  "a": 2\n}\n');
    expect(textOf(service.format(xml('<!-- a --><id> b </id>')))).toBe(`${xml('<!-- a -->\n  <id> b </id>')}\n`);
  });

  it('refuses text whose tokens are in doubt', () => {
    expect(service.format(json('“id”: “a,  b”'))).toMatchObject({ reason: expect.stringContaining('curly') });
  });
});

describe.each([
  ['JSON', JSON_TEXT],
  ['XML', XML_TEXT],
])('in %s', (_, text) => {
  it('coverage says which must-support elements are filled', () => {
    expect(service.diagnose(text, options).coverage).toMatchObject([
      {
        profile: PATIENT,
        elements: [
          { elementId: 'Patient.identifier:mrn', isRequired: true, isFilled: true, range: expect.anything() },
          { elementId: 'Patient.birthDate', isRequired: false, isFilled: false },
        ],
      },
    ]);
  });

  it('FHIRPath results have their types and places', () => {
    const evaluation = service.evaluate(text, 'contained.value.value | identifier.count()');
    const items = 'results' in evaluation ? evaluation.results[0]!.items : [];
    expect(items).toMatchObject([
      { type: 'FHIR.decimal', text: '1.50', path: 'Patient.contained[0].value.ofType(Quantity).value' },
      { type: 'System.Integer', text: '2' },
    ]);
    expect(underlined(text, items[0]!.range)).toMatch(/^"?1\.50"?$/);
  });

  it.each([
    ['Patient.identifier', ['Patient.identifier[0]', 'Patient.identifier[1]']],
    ['Patient.identifier:mrn', ['Patient.identifier[1]']],
    ['Observation.value[x]', ['Patient.contained[0].value.ofType(Quantity)']],
    ['Extension', ['Patient.extension[0]']],
    ['Patient.contact', []],
  ])('FHIRPath runs at each %s', (context, paths) => {
    const results = paths.map((path) => ({ path, items: [{ text: 'true' }] }));
    expect(service.evaluate(text, 'value.exists()', { ...options, context })).toMatchObject({ results });
  });

  it('FHIRPath says what is wrong with the expression or the text', () => {
    expect(service.evaluate(text, 'name.(')).toHaveProperty('error');
    expect(service.evaluate(text, 'identifier.single()')).toMatchObject({ results: [{ error: expect.any(String) }] });
    expect(service.evaluate(text.slice(0, 200), 'id')).toEqual({ error: expect.stringContaining('cut off') });
  });
});

it('does not count a blank as filled', () => {
  const [coverage] = service.diagnose(json('"birthDate": ""'), options).coverage;
  expect(coverage!.elements.filter(({ isFilled }) => isFilled)).toEqual([]);
});

it('calls a part required only when the element around it is there', () => {
  const profile = 'http://hl7.org/fhir/StructureDefinition/vitalsigns';
  const isRequired = (rest: object) =>
    service
      .diagnose(JSON.stringify({ resourceType: 'Observation', ...rest }), { profile })
      .coverage[0]!.elements.find(({ elementId }) => elementId === 'Observation.component.code')!.isRequired;
  expect([isRequired({}), isRequired({ component: [{ id: 'a' }] })]).toEqual([false, true]);
});

it('answers every question about mangled text, with places that are in it', () => {
  const holds = (text: string, at: number) => {
    const offset = at % (text.length + 1);
    const { issues } = service.diagnose(text, options);
    const completions = service.complete(text, offset, options);
    const edits = issues.flatMap((issue) => service.fixes(text, issue, options)).flatMap((repair) => repair.edits);
    const ranges = [
      ...edits,
      ...completions.map(({ range }) => range),
      service.hover(text, offset, options)?.range ?? [],
    ].flat();
    expect(ranges.filter(({ start, end }) => !(start >= 0 && start <= end && end <= text.length))).toEqual([]);
    expect(completions.filter(({ range }) => offset < range.start || offset > range.end)).toEqual([]);
    for (const rewrite of [service.format(text), service.convert(text, 'xml'), service.convert(text, 'json')]) {
      if ('text' in rewrite) expect(service.diagnose(rewrite.text).format).toBeDefined();
    }
    expect(service.evaluate(text, 'descendants()', options)).toBeDefined();
  };
  fc.assert(fc.property(mangled([JSON_TEXT, XML_TEXT]), fc.nat(), holds), { seed: 5, numRuns: 400 });
});
