import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sampleExamples } from '../../tests/support/documents.js';
import { bundledDefinitions } from '../packages/bundled.js';
import { parseResource, readDocument } from './read.js';
import { writeJson } from './write-json.js';
import { writeXml } from './write-xml.js';

const definitions = bundledDefinitions('R4');
const roundTrip = (resource: object) => readDocument(writeXml(resource as never, definitions), definitions);

/** With numbers as written, and narratives as XML reads them. */
function comparable(value: unknown) {
  const exact = writeJson(value).replace(/(?<=^\s*(?:"\w+": )?)-?\d[\d.eE+-]*(?=,?$)/gm, '{"number":"$&"}');
  return JSON.parse(exact, (key, item) => (key === 'div' ? item.replace(/\r\n?/g, '\n').trim() : item));
}

describe("HL7's examples", () => {
  it.each([
    ['STU3', 'hl7.fhir.r3.examples'],
    ['R4', 'hl7.fhir.r4.examples'],
    ['R5', 'hl7.fhir.r5.examples'],
  ] as const)('of %s come back from XML unchanged', (release, packageName) => {
    const own = bundledDefinitions(release);
    for (const { file, text } of sampleExamples(packageName, 80)) {
      const resource = parseResource(text, own);
      const { value, problems } = readDocument(writeXml(resource, own), own);
      expect(problems, file).toEqual([]);
      expect(comparable(value), file).toEqual(comparable(resource));
    }
  });
});

describe('writeXml', () => {
  it('writes elements in their defined order, and decimals as written', () => {
    const text =
      '{"valueQuantity":{"value":1.50,"id":"q"},"_status":{"id":"s"},"status":"final","resourceType":"Observation"}';
    expect(writeXml(parseResource(text, definitions), definitions).split('\n')).toEqual([
      '<?xml version="1.0" encoding="UTF-8"?>',
      '<Observation xmlns="http://hl7.org/fhir">',
      '  <status id="s" value="final"/>',
      '  <valueQuantity id="q">',
      '    <value value="1.50"/>',
      '  </valueQuantity>',
      '</Observation>',
      '',
    ]);
  });

  it('keeps any text as text', () => {
    const texts = fc.array(fc.constantFrom(...'<>&"\'\t\r\n a;#]😀')).map((characters) => characters.join(''));
    const holds = (text: string) => {
      const resource = { resourceType: 'Patient', name: [{ id: text, text }] };
      expect(roundTrip(resource).value).toEqual(resource);
    };
    fc.assert(fc.property(texts, holds), { seed: 3 });
  });

  it('does not let a narrative break out of its place', () => {
    const { value } = roundTrip({
      resourceType: 'Patient',
      text: { div: '<div/></text><active value="true"/><text><div/>' },
    });
    expect(value).toEqual({ resourceType: 'Patient', text: { div: expect.stringContaining('&lt;active') } });
  });

  it('is well formed for any JSON', () => {
    const members = fc.dictionary(
      fc.constantFrom('id', '_id', 'name', 'text', 'contained', 'a b', '"/><', 'constructor'),
      fc.jsonValue(),
    );
    const holds = (content: object) => roundTrip({ resourceType: 'Patient', ...content }).value !== undefined;
    fc.assert(fc.property(members, holds), { seed: 4, numRuns: 300 });
  });
});
