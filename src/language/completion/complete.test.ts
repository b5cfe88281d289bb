import { describe, expect, it } from 'vitest';
import {
  BASE,
  definitions,
  json,
  marked,
  MRN,
  PATIENT,
  service,
  WARD,
  WEIGHT,
  xml,
} from '../../../tests/fixtures/language/clinic-guide.js';
import { Definitions } from '../../fhir/definitions.js';
import { applyEdits } from '../../formats/text-edits.js';
import { createLanguageService } from '../service.js';

const complete = (text: string, profile = PATIENT) => service.complete(...marked(text), { profile });
const labels = (text: string, profile?: string) => complete(text, profile).map(({ label }) => label);

/** The text after choosing a completion, on one line and with `?` for each tab stop. */
function accept(text: string, label: string, profile?: string) {
  const { range, snippet, otherEdits = [] } = complete(text, profile).find((each) => each.label === label)!;
  return compact(
    applyEdits(marked(text)[0], [{ ...range, text: snippet.replace(/\$\{\d+(:null)?\}/g, '?') }, ...otherEdits]),
  );
}
const compact = (text: string) => text.replace(/\s*\n\s*/g, '');

describe.each([
  ['JSON', json('|'), json('"|"'), json('"gen|\n  "active": true'), '{"resourceType": "Patient", "|'],
  ['XML', xml('|'), xml('<|>'), xml('<gen|\n  <active value="true"/>'), '<Patient xmlns="http://hl7.org/fhir"><|'],
])('properties in %s', (_, ...texts) => {
  it.each(texts)('come required first, then must-support, in %j', (text) => {
    expect(labels(text).slice(0, 4)).toEqual(['identifier', 'identifier:mrn', 'gender', 'birthDate']);
  });

  it('leave out what the profile forbids', () => {
    const offered = labels(texts[0]!);
    expect(offered).toEqual(
      expect.arrayContaining(['deceasedBoolean', 'multipleBirthBoolean', 'multipleBirthInteger', 'extension:ward']),
    );
    expect(offered.filter((label) => /^(?:photo|deceasedDateTime|resourceType)$/.test(label))).toEqual([]);
  });
});

describe('properties', () => {
  it('are not offered again, but an XML element that repeats is', () => {
    const again = (text: string) => labels(text).filter((label) => /^(?:gender|multipleBirth|name)/.test(label));
    expect(again(json('"|",\n"gender": "male", "multipleBirthInteger": 1, "name": [{}]'))).toEqual([]);
    expect(again(xml('<|\n<name/><gender value="male"/><multipleBirthInteger value="1"/>'))).toEqual(['name']);
  });

  it('come in XML first if they belong between their neighbours', () => {
    const text = xml('<gender value="male"/><birthDate value="2000"/>\n<|\n<multipleBirthInteger value="1"/>');
    const optional = complete(text).filter(({ isRequired, mustSupport }) => !isRequired && !mustSupport);
    expect(optional.slice(0, 4).map(({ label }) => label)).toEqual([
      'deceasedBoolean',
      'address',
      'maritalStatus',
      'meta',
    ]);
  });

  it('follow the slice that the item is in', () => {
    const required = (text: string) => complete(text).flatMap(({ label, isRequired }) => (isRequired ? [label] : []));
    expect(required(json(`"identifier": [{"system": "a"}, {"system": "${MRN}", "|`))).toEqual(['value']);
    expect(required(xml(`<identifier/><identifier><system value="${MRN}"/><|</identifier>`))).toEqual(['value']);
    expect(required(json('"identifier": [{"system": "a", "|"}]'))).toEqual([]);
  });

  it('follow an extension’s definition, and a contained resource’s type', () => {
    expect(labels(json(`"extension": [{"url": "${WARD}", |}]`))).toEqual(['valueCoding', 'id']);
    expect(labels(json('"contained": [{"resourceType": "Device", |}]'))).toContain('udiCarrier');
    expect(labels(xml('<contained><Device>|</Device></contained>'))).toContain('udiCarrier');
  });

  it('start with the type that the profile implies', () => {
    expect(accept('{|}', 'resourceType')).toBe('{"resourceType": "Patient"}');
    expect(labels('{|}')).toContain('gender');
  });

  it.each([
    [json('"id": "a"\n  "|"\n  "active": true'), 'gender', json('"id": "a","gender": "?","active": true')],
    [json('mul|'), 'multipleBirthInteger', json('"multipleBirthInteger": ?')],
    [json('"gnd|er": "male"'), 'gender', json('"gender": "male"')],
    [json('|'), 'contact', json('"contact": [{?}]')],
    [json('"_|"'), '_birthDate', json('"_birthDate": {"extension": [{"url": "?"}]}')],
    [xml('<mul|'), 'multipleBirthInteger', xml('<multipleBirthInteger value="?"/>')],
    [xml('<nm|ae><text value="a"/></nmae>'), 'name', xml('<name><text value="a"/></name>')],
    [xml('<gender |/>'), 'value', xml('<gender value="?"/>')],
    [xml('<name></|'), 'name', xml('<name></name>')],
    [xml('|'), 'contact', xml('<contact>?</contact>')],
    [xml('|'), 'contained', xml('<contained>?</contained>')],
  ])('fit into %j', (text, label, expected) => {
    expect(accept(text, label)).toBe(compact(expected));
  });
});

describe('slices', () => {
  it('come whole, with their fixed values', () => {
    const mrn = `{"use": "usual","system": "${MRN}","value": "?"}`;
    expect(accept(json('"identifier": [|]'), 'mrn')).toBe(compact(json(`"identifier": [${mrn}]`)));
    expect(accept(json('|'), 'identifier')).toBe(compact(json(`"identifier": [${mrn}]`)));
    expect(accept(xml('|'), 'identifier:passport')).toBe(
      compact(xml(`<identifier><system value="${BASE}/passport"/><value value="?"/></identifier>`)),
    );
    expect(accept(xml('|'), 'extension:ward')).toContain(`<extension url="${WARD}"><valueCoding><system value="?"/>`);
  });

  it('are offered until they are full', () => {
    expect(labels(json(`"identifier": [{"system": "${MRN}"}, |]`))).toEqual(['passport', 'Identifier']);
  });

  it('offer the values that tell them apart', () => {
    expect(labels(json('"identifier": [{"system": "|"}]'))).toEqual([MRN, `${BASE}/passport`]);
  });
});

describe('values', () => {
  const ward = (coding: string) => json(`"extension": [{"url": "${WARD}", "valueCoding": ${coding}}]`);

  it.each([
    [json('"gender": "|"'), ['male', 'female', 'other', 'unknown']],
    [json('"gender": "m|\n  "active": true'), ['male', 'female', 'other', 'unknown']],
    [xml('<gender value="m|\n  <active value="true"/>'), ['male', 'female', 'other', 'unknown']],
    [json('"active": |'), ['true', 'false']],
    [ward('{"system": "|"}'), [`${BASE}/wards`]],
    [ward('{"code": "|"}'), ['n', 's']],
    [ward(`{"system": "${BASE}/wards", "code": "n", "display": "|"}`), ['North wing']],
    [
      json('"contained": [{"resourceType": "Organization", "id": "o"}], "managingOrganization": {"reference": "|"}'),
      ['#o', 'Organization/'],
    ],
    [json('"gender": "male"|'), []],
    [xml('<!-- | -->'), []],
    [xml('<contained>|<Device/></contained>'), []],
    [xml('<text><div xmlns="http://www.w3.org/1999/xhtml"><|</div></text>'), []],
  ])('in %j', (text, expected) => {
    expect(labels(text)).toEqual(expected);
  });

  it('are written in the form that the place takes', () => {
    expect(accept(ward('|'), 'n')).toBe(
      compact(ward(`{"system": "${BASE}/wards","code": "n","display": "North wing"}`)),
    );
    expect(accept(xml('<gender value="f|'), 'female')).toBe(compact(xml('<gender value="female"/>')));
    expect(accept(xml('<maritalStatus>|</maritalStatus>'), 'M')).toContain(
      '<code value="M"/><display value="Married"/></coding>',
    );
    expect(labels('{"resourceType": "Observation", "status": "|"}', WEIGHT)).toEqual(['final']);
  });

  it('include the extensions whose context fits, the guide’s first', () => {
    const core = 'http://hl7.org/fhir/StructureDefinition/';
    const onPatient = labels(json('"extension": [{"url": "|"}]'));
    const onDate = labels(xml('<birthDate><extension url="|"/></birthDate>'));
    expect(onPatient[0]).toBe(WARD);
    expect([onPatient, onDate].map((urls) => urls.includes(`${core}patient-birthPlace`))).toEqual([true, false]);
    expect([onPatient, onDate].map((urls) => urls.includes(`${core}patient-birthTime`))).toEqual([false, true]);
  });

  it('include resource types and profiles', () => {
    expect(labels('{"resourceType": "|"}').slice(0, 2)).toEqual(['Patient', 'Account']);
    expect(accept(xml('<contained>|</contained>'), 'Device')).toBe(
      compact(xml('<contained><Device>?</Device></contained>')),
    );
    expect(accept('<|', 'Patient')).toContain('<Patient xmlns="http://hl7.org/fhir"><identifier>');
    expect(labels(json('"meta": {"profile": ["|"]}'))).toEqual([PATIENT]);
  });
});

it('reads no definition just to list resource types', () => {
  const read: unknown[] = [];
  const sources = definitions.sources.map((source) => ({
    ...source,
    read: (entry: never) => (read.push(entry), source.read(entry)),
  }));
  const fresh = createLanguageService(new Definitions('R4', sources));
  const text = '{"resourceType": "|"}';
  fresh.diagnose(marked(text)[0]);
  read.length = 0;
  expect(fresh.complete(...marked(text)).length).toBeGreaterThan(50);
  expect(read).toEqual([]);
});

describe('a completion adds no error', () => {
  const coding = `{"system": "?","code": "?"}`;

  it('to an extension, whose URL brings its required parts', () => {
    expect(accept(json('|'), 'extension')).toBe(compact(json('"extension": [{"url": "?"}]')));
    const whole = compact(json(`"extension": [{"url": "${WARD}","valueCoding": ${coding}}]`));
    for (const text of ['[{"url": "|"}]', '[{|}]', '[|]']) {
      expect(accept(json(`"extension": ${text}`), text === '[|]' ? 'ward' : WARD)).toBe(whole);
    }
    for (const text of ['<extension url="|"/>', '<extension url="|"></extension>', '<extension url="|']) {
      expect(accept(xml(text), WARD)).toBe(
        compact(
          xml(`<extension url="${WARD}"><valueCoding><system value="?"/><code value="?"/></valueCoding></extension>`),
        ),
      );
    }
  });

  it('to a resource, whose type brings its required elements', () => {
    expect(accept(json('"contained": [|]'), 'Device')).toBe(
      compact(json('"contained": [{"resourceType": "Device"?}]')),
    );
    expect(accept('{"resourceType": "Bas|"}', 'Basic')).toBe(
      `{"resourceType": "Basic","code": {"coding": [${coding}]}}`,
    );
  });

  it('by breaking an invariant', () => {
    const observation = (more: string) => `{"resourceType": "Observation", ${more} |}`;
    expect(labels(observation(''), '')).toContain('dataAbsentReason');
    expect(labels(observation('"valueString": "a",'), '')).not.toContain('dataAbsentReason');
  });

  it('by putting an XML element out of order', () => {
    expect(accept(xml('<gender value="male"/>\n  <ac|'), 'active')).toBe(
      compact(xml('<active value=""/><gender value="male"/>')),
    );
  });

  it('unannounced', () => {
    const types = complete('{"resourceType": "Bundle", "type": "|"}', '');
    const consequenceOf = (code: string) => types.find(({ label }) => label === code)!.consequence;
    expect(consequenceOf('collection')).toBeUndefined();
    expect(consequenceOf('document')).toMatch(/document/);
  });
});
