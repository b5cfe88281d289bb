import { describe, expect, it } from 'vitest';
import { problemsOf, underlined } from '../../../tests/support/documents.js';
import { bundledDefinitions } from '../../packages/bundled.js';
import { writtenNumber } from '../exact-number.js';
import { readDocument } from '../read.js';
import { applyEdits } from '../text-edits.js';
import { writeJson } from '../write-json.js';

const definitions = bundledDefinitions('R4');
const read = (text: string) => readDocument(text, definitions);
const patient = (content: string) => `<Patient xmlns="http://hl7.org/fhir">${content}</Patient>`;
const narrative = (div: string) => patient(`<text><status value="generated"/>${div}</text>`);
const repaired = (text: string) =>
  applyEdits(
    text,
    read(text).problems.flatMap(({ repair }) => repair?.edits ?? []),
  );
const XHTML = 'http://www.w3.org/1999/xhtml';

describe('the JSON form', () => {
  it.each([
    ['<active value="false"/><multipleBirthInteger value="2"/>', '"active":false,"multipleBirthInteger":2'],
    [
      '<name id="n"><given value="A"/><given id="g"/></name>',
      '"name":[{"id":"n","given":["A",null],"_given":[null,{"id":"g"}]}]',
    ],
    ['<extension url="u"><valueDecimal value="1.50"/></extension>', '"extension":[{"url":"u","valueDecimal":1.50}]'],
    ['<contained><Device><id value="d"/></Device></contained>', '"contained":[{"resourceType":"Device","id":"d"}]'],
    ['<!-- a --><id value="&lt;&#10;😀"/>', '"id":"<\\n😀"'],
    // Faults that JSON can have too are left for the validator.
    ['<nmae><family value="A"/></nmae>', '"nmae":{"family":"A"}'],
    ['<__proto__><active value="true"/></__proto__>', '"__proto__":{"active":"true"}'],
    ['<gender value="male"/><gender value="other"/>', '"gender":["male","other"]'],
    ['<active value="yes"/><multipleBirthInteger value="01"/>', '"active":"yes","multipleBirthInteger":"01"'],
    ['<active/><name> </name><gender value=""/>', '"_active":{},"name":[{}],"gender":""'],
    ['<maritalStatus value="M"/>', '"maritalStatus":"M"'],
    ['<contained><id value="d"/></contained>', '"contained":[{"id":"d"}]'],
  ])('of %s', (content, members) => {
    const { value, problems } = read(patient(content));
    expect(problems).toEqual([]);
    expect(writeJson(value, '')).toBe(`{"resourceType":"Patient",${members}}`);
  });

  it('is the same under a prefix, and with a schema location', () => {
    const text =
      '<f:Patient xmlns:f="http://hl7.org/fhir" xmlns:x="http://www.w3.org/2001/XMLSchema-instance" x:schemaLocation="a b"><f:id value="a"/></f:Patient>';
    expect(read(text)).toMatchObject({ value: { resourceType: 'Patient', id: 'a' }, problems: [] });
  });

  it('has the control characters that XML 1.1 can refer to', () => {
    expect(read(`<?xml version="1.1"?>${patient('<id value="&#x001D;&#7;&#10;"/>')}`).value).toMatchObject({
      id: '\x1D\x07\n',
    });
  });
});

describe('narrative', () => {
  const div = (text: string) => (read(text).value as { text: { div: string } }).text.div;

  it('is kept as written, whatever the line endings', () => {
    const written = `<div xmlns="${XHTML}">\n <p class='a'>&#160;&amp; <!-- b --><br></br></p></div>`;
    expect(div(narrative(written.replace('\n', '\r\n')))).toBe(written);
  });

  it('loses its prefixes, and keeps its namespaces', () => {
    const text = narrative('<h:div><h:p>a &lt; b</h:p><p/></h:div>').replace('<Patient', `<Patient xmlns:h="${XHTML}"`);
    expect(div(text)).toBe(`<div xmlns="${XHTML}"><p>a &lt; b</p><p xmlns="http://hl7.org/fhir"/></div>`);
  });
});

describe('places', () => {
  const text = patient(
    '<contained><Device><id value="d"/></Device></contained><name><given value="A"/><given id="g"><extension url="u"/></given></name>',
  );

  it.each([
    [[], 'name', 'Patient'],
    [['contained', 0, 'resourceType'], 'value', 'Device'],
    [['contained', 0, 'id'], 'value', '"d"'],
    [['name', 0, 'given', 0], 'value', '"A"'],
    [['name', 0, '_given', 1, 'id'], 'name', 'id'],
    [['name', 0, '_given', 1, 'extension', 0], 'value', '<extension url="u"/>'],
    [['name', 0, '_given', 1, 'extension', 0, 'url'], 'value', '"u"'],
    [['name', 0, 'family'], 'value', 'name'],
  ] as const)('finds %j (%s)', (pointer, part, expected) => {
    expect(underlined(text, read(text).locate(pointer, part))).toBe(expected);
  });
});

describe('faults that only XML has', () => {
  it.each([
    ['<gender value="male"/><id value="a"/><active value="true"/>', 'format-xml-order', 'gender', 'Patient'],
    ['<active value="true"/><gender value="male"/><id value="a"/>', 'format-xml-order', 'id', 'Patient'],
    [
      '<name><given value="A"/><family value="B"/><given value="C"/></name>',
      'format-xml-order',
      'family',
      'Patient.name[0]',
    ],
    ['<id xmlns="urn:other" value="a"/>', 'format-xml-namespace', 'xmlns="urn:other"', 'Patient.id'],
    ['<id value="a" other="b"/>', 'format-xml-attribute', 'other', 'Patient.id'],
    ['<id vaule="a"/>', 'format-xml-attribute', 'vaule', 'Patient.id'],
    ['<name value="a"><text value="b"/></name>', 'format-xml-attribute', 'value', 'Patient.name[0]'],
    ['<id value="a"> stray </id>', 'format-xml-text', 'stray', 'Patient.id'],
    ['<deceasedBoolean>true</deceasedBoolean>', 'format-xml-text', 'true', 'Patient.deceased.ofType(boolean)'],
    ['<extension><url value="u"/></extension>', 'format-xml-element', 'url', 'Patient.extension[0].url'],
    ['<_gender id="a"/>', 'format-xml-element', '_gender', 'Patient'],
    ['<?a b?>', 'format-xml-instruction', '<?a b?>', 'Patient'],
  ])('%s', (content, rule, shown, path) => {
    expect(problemsOf(read(patient(content)))).toEqual([[rule, shown, path]]);
    expect(read(repaired(patient(content))).problems).toEqual([]);
  });

  it('reports a missing namespace once', () => {
    const text = '<Patient><name><text value="a"/></name></Patient>';
    expect(problemsOf(read(text))).toEqual([['format-xml-namespace', 'Patient', 'Patient']]);
    expect(repaired(text)).toBe(patient('<name><text value="a"/></name>'));
  });

  it('reports a second resource in one wrapper', () => {
    const text = patient('<contained><Device/><Basic/></contained>');
    expect(problemsOf(read(text))).toEqual([['format-xml-element', 'Basic', 'Patient.contained[0]']]);
  });
});

describe('near misses that are read past', () => {
  it.each([
    [patient('<id value=“a”/>'), 'format-curly-quotes', '“', 'a'],
    [patient('<id value="a”/><active value="true"/>'), 'format-curly-quotes', '”', 'a'],
    [patient('<id\u00A0value="a\u00A0“b”"/>'), 'format-special-space', '\u00A0', 'a\u00A0“b”'],
    [patient('\n\u00A0<id value="a"/>\n\u00A0<active value="true"/>'), 'format-special-space', '\u00A0', 'a'],
    [patient('<id value="a&b=c&amp;"/>'), 'format-escape', '&', 'a&b=c&'],
    [patient('<id value="<5"/>'), 'format-escape', '<', '<5'],
    [patient('<id value="&deg;"/>'), 'format-escape', '&deg;', '°'],
    [`\n<?xml version="1.0"?>${patient('<id value="a"/>')}`, 'format-surrounding-text', '\n', 'a'],
  ])('%j', (text, rule, shown, id) => {
    expect(problemsOf(read(text))).toEqual([[rule, shown]]);
    expect(read(text).value).toMatchObject({ id });
    expect(read(repaired(text))).toMatchObject({ value: { id }, problems: [] });
  });
});

describe('faults that end the reading', () => {
  it.each([
    [`<!DOCTYPE Patient>\n${patient('')}`, 'format-xml-dtd', '<!DOCTYPE Patient>'],
    [patient('<name></nmae>'), 'format-xml-syntax', 'nmae'],
    [patient('<id value="😀"><active value="true"/>'), 'format-xml-syntax', 'id'],
    [patient('<id value="😀&#x13;"/>'), 'format-xml-syntax', '&#x13;'],
    [patient('<id value="a\v"/>'), 'format-xml-syntax', '\v'],
    ['<Patient xmlns="http://hl7.org/fhir"><name><text value="a"/><family val', 'format-cut-off', 'l'],
    ['<Patient xmlns="http://hl7.org/fhir"><name><text value="a"/>\n', 'format-cut-off', '>'],
  ])('%j', (text, rule, shown) => {
    expect(problemsOf(read(text))).toEqual([[rule, shown]]);
    expect(read(text).value).toBeUndefined();
    expect(read(repaired(text)).problems).toEqual([]);
  });

  it.each([
    [`<!DOCTYPE a [<!ENTITY b "c">]>${patient('<id value="&b;"/>')}`, 'format-xml-dtd'],
    [patient('') + patient(''), 'format-several-resources'],
    ['<ClinicalDocument xmlns="urn:hl7-org:v3"/>', 'format-unrecognised'],
    [patient('<id value=a/>'), 'format-xml-syntax'],
    [patient('<extension>'.repeat(100_000)), 'format-too-deep'],
  ])('case %#', (text, rule) => {
    expect(read(text).problems).toMatchObject([{ rule, severity: 'fatal' }]);
  });
});

describe('a large Bundle', () => {
  const entry = (id: number) =>
    `<entry><resource><Basic><id value="b${id}"/><!--${'😀 '.repeat(1000)}--></Basic></resource></entry>\n`;
  const entries = Array.from({ length: 300 }, (_, id) => entry(id)).join('');
  const text = `<Bundle xmlns="http://hl7.org/fhir" x="y"><total value="1.0"/>${entries}<signature id="s"/></Bundle>`;

  it('has the value, problems and places that a small one would', () => {
    const faulty = text.replace('"b250"', '"b250" z="1"');
    const source = read(faulty);
    const { entry: items, ...rest } = source.value as { entry: object[] };
    expect(items).toEqual(
      Array.from({ length: 300 }, (_, id) => ({ resource: { resourceType: 'Basic', id: `b${id}` } })),
    );
    expect(rest).toEqual({ resourceType: 'Bundle', total: 1, signature: { id: 's' } });
    expect(writtenNumber(source.value as object, 'total')).toBe('1.0');
    expect(problemsOf(source)).toEqual([
      ['format-xml-attribute', 'x', 'Bundle'],
      ['format-xml-attribute', 'z', 'Bundle.entry[250].resource.id'],
    ]);
    expect(underlined(faulty, source.locate(['entry', 299, 'resource', 'id'], 'value'))).toBe('"b299"');
  });

  it('is refused at the place of a late fault', () => {
    const { value, problems, position } = read(text.slice(0, text.indexOf('"b280"')));
    expect([value, problems.at(-1)!.rule, position(problems.at(-1)!.range!.start).line]).toEqual([
      undefined,
      'format-cut-off',
      281,
    ]);
  });
});
