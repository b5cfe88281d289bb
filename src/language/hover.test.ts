import { describe, expect, it } from 'vitest';
import { BASE, json, marked, MRN, PATIENT, service, WARD, xml } from '../../tests/fixtures/language/clinic-guide.js';
import { underlined } from '../../tests/support/documents.js';

const hover = (text: string) => service.hover(...marked(text), { profile: PATIENT });

describe('hover', () => {
  it.each([
    [json(`"identifier": [{"value": "a"}, {"system": "${MRN}", "val|ue": "1"}]`), '"value"'],
    [json(`"identifier": [{"system": "${MRN}", "val|ue": "1"}], "na`), '"value"'],
    [xml(`<identifier><system value="${MRN}"/><val|ue value="1"/></identifier>`), 'value'],
    [xml(`<identifier><system value="${MRN}"/><value value="|1"/></identifier><na`), 'value="1"'],
  ])('describes an element by the slice that it is in: %j', (text, shown) => {
    expect(underlined(marked(text)[0], hover(text)?.range)).toBe(shown);
    expect(hover(text)).toMatchObject({
      source: { profile: PATIENT, elementId: 'Patient.identifier:mrn.value' },
      definition: 'As printed on the wristband.',
      cardinality: '1..1',
      types: [{ code: 'string' }],
      slice: { name: 'mrn', source: { elementId: 'Patient.identifier:mrn' } },
    });
  });

  it('tells a list from its item', () => {
    const list = `"identifier": [{"system": "${MRN}"}]`;
    expect(hover(json(list.replace('ident', 'ident|')))).toMatchObject({ cardinality: '1..*', slice: undefined });
    expect(hover(json(list.replace('{', '|{')))).toMatchObject({
      cardinality: '1..1',
      short: 'Record number',
      mustSupport: true,
    });
    expect(hover(json(list.replace('sys', 'sys|')))).toMatchObject({ required: { kind: 'fixed', value: MRN } });
  });

  it('gives the binding and the meaning of a code', () => {
    expect(
      hover(json(`"extension": [{"url": "${WARD}", "valueCoding": {"system": "${BASE}/wards", "code": "|n"}}]`)),
    ).toMatchObject({
      binding: { strength: 'required', name: 'Wards' },
      concept: { code: 'n', display: 'North wing', definition: 'Above the garden.' },
      slice: { name: 'ward' },
    });
    expect(hover(xml('<gender value="ma|le"/>'))?.concept?.display).toBe('Male');
  });

  it('falls back on the core definition, and on an extension’s own', () => {
    expect(hover(json('"name": [{"fam|ily": "a"}]'))?.source.elementId).toBe('HumanName.family');
    const url = 'http://hl7.org/fhir/StructureDefinition/patient-birthPlace';
    expect(hover(xml(`<extension url="|${url}"/>`))?.source).toEqual({ profile: url, elementId: 'Extension' });
    expect(hover('{"resourceType": "Pat|ient"}')?.source).toEqual({ profile: PATIENT, elementId: 'Patient' });
  });

  it('says nothing of unknown names or empty space', () => {
    expect([hover(json('"__pro|to__": 1')), hover(json('"id": "a",  |  ')), hover(xml('|'))]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });
});
