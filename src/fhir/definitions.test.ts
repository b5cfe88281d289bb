import { describe, expect, it } from 'vitest';
import { bundledDefinitions } from '../packages/bundled.js';
import { InstanceNode } from './instance-node.js';
import { releaseOf } from './release.js';
import { memorySource } from './source.js';

const URL = 'http://example.org/ValueSet/colours';
const source = (name, ...versions) =>
  memorySource(
    { name, origin: 'local' },
    versions.map((version) => ({ resourceType: 'ValueSet', url: URL, version, name })),
  );

describe('canonical URLs', () => {
  const definitions = bundledDefinitions('R4').with([
    source('near', '1.9.0', '1.10.0-ballot', '1.10.0'),
    source('far', '2.0.0'),
  ]);

  it.each([
    ['', '2.0.0'],
    ['|1.9.0', '1.9.0'],
    ['|1.9', '1.9.0'],
    ['|2.x', '2.0.0'],
    ['|3.0.0', undefined],
  ])('resolve "%s" to version %s: the latest that fits', (suffix, version) => {
    expect(definitions.valueSet(URL + suffix)?.version).toBe(version);
  });

  it('resolve only to the kind that is asked for', () => {
    expect([definitions.valueSet(URL)?.name, definitions.codeSystem(URL)]).toEqual(['far', undefined]);
  });

  it('let a bundled definition stand in for its other versions', () => {
    expect(definitions.structure('http://hl7.org/fhir/StructureDefinition/Patient|4.0.0').version).toBe('4.0.1');
  });
});

describe.each(['3.0.2', '4.0.1', '4.3.0', '5.0.0'])('the packs of %s', (version) => {
  const definitions = bundledDefinitions(releaseOf(version));

  it("hold the core, HL7's terminology and its extensions, without narrative", () => {
    expect(definitions.type('Patient')).not.toHaveProperty('text');
    expect(definitions.codeSystem('http://terminology.hl7.org/CodeSystem/v2-0203').content).toBe('complete');
    expect(definitions.type('individual-genderIdentity').type).toBe('Extension');
  });

  it('give definitions one shape', () => {
    const { type } = definitions.type('Patient').snapshot.element.find(({ path }) => path === 'Patient.link.other');
    expect(type).toMatchObject([{ code: 'Reference', targetProfile: [expect.any(String), expect.any(String)] }]);
  });

  it('give each element of an instance its type and place', () => {
    const item = { linkId: 'a', item: [{ _linkId: { id: 'x' }, answer: [{ valueDate: '2020' }] }] };
    const root = InstanceNode.ofResource(definitions.model, { resourceType: 'QuestionnaireResponse', item: [item] });
    const inner = root.child('item').child('item');
    expect(inner.child('linkId').pointer).toEqual(['item', 0, 'item', 0, '_linkId']);
    expect(inner.child('answer').child('value').path).toBe(
      'QuestionnaireResponse.item[0].item[0].answer[0].value.ofType(date)',
    );
  });
});
