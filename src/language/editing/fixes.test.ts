import { describe, expect, it } from 'vitest';
import { json, MRN, PATIENT, service, xml } from '../../../tests/fixtures/language/clinic-guide.js';
import { applyEdits } from '../../formats/text-edits.js';

/** Applies the fix whose title matches, of any issue. */
function fixed(text: string, title: RegExp, profile?: string) {
  const repairs = service
    .diagnose(text, { profile })
    .issues.flatMap((issue) => service.fixes(text, issue, { profile }));
  const repair = repairs.find((each) => title.test(each.title));
  expect(repair, repairs.map((each) => each.title).join('; ')).toBeDefined();
  return applyEdits(text, repair!.edits);
}

describe('quick fixes', () => {
  it.each([
    [/Rename/, json('"gendr": "male", "_gendr": {"id": "a"}'), json('"gender": "male", "_gender": {"id": "a"}')],
    [/Rename/, xml('<nme><text value="a"/></nme ><nme/>'), xml('<name><text value="a"/></name ><name/>')],
    [/Wrap/, json('"name": {"text": "a"}'), json('"name": [{"text": "a"}]')],
    [/out of the array/, json('"gender": [\n    "male"\n  ]'), json('"gender": "male"')],
    [/female/, json('"gender": "femal"'), json('"gender": "female"')],
    [/female/, xml("<gender id='a' value='femal'/>"), xml(`<gender id='a' value="female"/>`)],
    [/`other`/, xml('<gender value=""/>'), xml('<gender value="other"/>')],
    [/Remove/, json('"id": "a",\n  "zzz": [1]'), json('"id": "a"')],
    [/Remove/, json('"name": [null],\n  "id": "a"'), json('"id": "a"')],
    [/Remove/, xml('<id value="a"/>\n  <zzz>\n<a/></zzz>'), xml('<id value="a"/>')],
    [/Patient/, '<Patint xmlns="http://hl7.org/fhir"></Patint>', '<Patient xmlns="http://hl7.org/fhir"></Patient>'],
    [/trailing/, json('"id": "a",'), json('"id": "a"')],
    [/Rename/, `\`\`\`\n${json("gendr: 'male', // x")}\n\`\`\``, `\`\`\`\n${json(`"gender": 'male', // x`)}\n\`\`\``],
  ])('%s in %j', (title, text, expected) => {
    expect(fixed(text, title)).toBe(expected);
  });

  it.each([
    [json('"active": true,\n  "birthDate": "2000"'), json('"active": true,\n  "gender": "",\n  "birthDate": "2000"')],
    ['{"resourceType": "Patient", "active": true}', '{"resourceType": "Patient", "active": true, "gender": ""}'],
    [
      xml('<active value="true"/>\n  <birthDate value="2000"/>'),
      xml('<active value="true"/>\n  <gender value=""/>\n  <birthDate value="2000"/>'),
    ],
    ['<Patient xmlns="http://hl7.org/fhir" />', xml('<gender value=""/>')],
    [
      '<f:Patient xmlns:f="http://hl7.org/fhir"/>',
      '<f:Patient xmlns:f="http://hl7.org/fhir">\n  <f:gender value=""/>\n</f:Patient>',
    ],
  ])('add a missing element in its defined place in %j', (text, expected) => {
    expect(fixed(text, /Add.*gender/, PATIENT)).toBe(expected);
  });

  it('offer to fill in a required blank, and never to remove it', () => {
    const titles = (members: string) => {
      const [text, options] = [json(members), { profile: PATIENT }];
      const blank = service
        .diagnose(text, options)
        .issues.find(({ range }) => /^(""|null)$/.test(text.slice(range?.start, range?.end)))!;
      return service.fixes(text, blank, options).map(({ title }) => title);
    };
    expect(titles(`"identifier": [{"system": "${MRN}", "value": ""}]`)).toEqual(['Fill it in']);
    expect(titles('"birthDate": ""')).toEqual(['Fill it in', expect.stringMatching(/^Remove/)]);
    expect(titles('"active": null').slice(0, 2)).toEqual(['Change to true', 'Change to false']);
  });

  it('put several resources in a Bundle that is valid', () => {
    const patient = '{"resourceType": "Patient", "id": "a"}';
    const flag =
      '{"resourceType": "Flag", "status": "active", "code": {"text": "a"}, "subject": {"reference": "Patient/a"}}';
    const { issues } = service.diagnose(fixed(`[${patient}, ${flag}]`, /in a Bundle/));
    expect(issues.filter(({ severity }) => severity === 'error')).toEqual([]);
  });

  it('keep the digits of a decimal', () => {
    const withAge = (value: string) =>
      json(`"extension": [{"url": "u", "valueAge": {"value": ${value}, "code": "a"}}]`);
    expect(fixed(withAge('"1.50"'), /1\.5/)).toBe(withAge('1.50'));
    const fixes = [{ kind: 'set' as const, title: 'Months', value: { value: 1.5, code: 'mo' } }];
    const issue = { ...service.diagnose('{}').issues[0]!, pointer: ['extension', 0, 'valueAge'], fixes };
    expect(service.fixes(withAge('1.50'), issue)[0]!.edits[0]!.text).toContain('"value": 1.50');
  });

  it('add a missing slice with its fixed values, in the text’s own indentation and line endings', () => {
    const lines = ['{', '\t"resourceType": "Patient",', '\t"identifier": [', '\t\t{ "value": "a" }', '\t]', '}'];
    const added = [
      '\t\t{ "value": "a" },',
      '\t\t{',
      '\t\t\t"use": "usual",',
      `\t\t\t"system": "${MRN}",`,
      '\t\t\t"value": ""',
      '\t\t}',
    ];
    expect(fixed(lines.join('\r\n'), /Add.*mrn/, PATIENT).split('\r\n')).toEqual(lines.toSpliced(3, 1, ...added));
    expect(fixed(xml('<gender value="male"/>'), /Add.*(mrn|identifier)/, PATIENT)).toBe(
      xml(
        `<identifier>\n    <use value="usual"/>\n    <system value="${MRN}"/>\n    <value value=""/>\n  </identifier>\n  <gender value="male"/>`,
      ),
    );
  });

  it.each([
    (use: string) => json(`"identifier": [{"use": "${use}", "system": "${MRN}"}]`),
    (use: string) => xml(`<identifier><use value="${use}"/><system value="${MRN}"/></identifier>`),
  ])('set a fixed value, case %#', (withUse) => {
    expect(fixed(withUse('temp'), /usual/, PATIENT)).toBe(withUse('usual'));
  });
});
