import { describe, expect, it } from 'vitest';
import { pageOf, plain, scopeOf } from '../../../../../tests/support/resource-pages.js';
import { parseResource } from '../../../../formats/read.js';
import { bundledDefinitions } from '../../../../packages/bundled.js';
import type { Issue } from '../../../../issues/issue.js';
import { MOST_ITEMS } from './references.js';
import { exampleVerdict } from './verdict.js';

const patient = { resourceType: 'Patient', id: 'ada' };
const observation = { resourceType: 'Observation', id: 'weight' };

describe('the readable rendering', () => {
  it('gives common datatypes a line each', () => {
    const page = pageOf({
      ...patient,
      identifier: [{ system: 'https://clinic.example/mrn', value: '7', period: { start: '2020' } }],
      name: [{ use: 'official', family: 'Example', given: ['Ada', 'B.'] }],
      address: [{ line: ['1 Nowhere Lane'], city: 'Erewhon' }],
      active: false,
    });
    expect(page.text('elements')).toBe(
      'identifier 7 https://clinic.example/mrn period from 2020 name Ada B. Example official address 1 Nowhere Lane, Erewhon active false',
    );
  });

  it('shows attached text as text and a picture as a picture, and other data as it is', () => {
    const attached = (contentType: string, content: string) =>
      pageOf({ resourceType: 'Binary', id: 'b', contentType, data: Buffer.from(content).toString('base64') });
    expect(attached('text/html', '<b>Rest</b>').html).toContain('&lt;b&gt;Rest&lt;/b&gt;</pre>');
    expect(attached('image/png', 'png').html).toContain('src="data:image/png;base64,cG5n"');
    expect(attached('image/svg+xml', 'svg').text('elements')).toContain('c3Zn');
    expect(attached('text/plain', '\0\0\0').text('elements')).toContain('AAAA');
  });

  it('keeps the digits of a decimal', () => {
    const written = '{"resourceType":"Observation","id":"weight","valueQuantity":{"value":70.50,"unit":"kg"}}';
    expect(pageOf({ ...parseResource(written, bundledDefinitions('R4')) }).text('elements')).toBe(
      'valueQuantity 70.50 kg',
    );
  });

  it('names an extension by its title, on a primitive too', () => {
    const definition = {
      resourceType: 'StructureDefinition',
      id: 'second',
      url: 'https://clinic.example/second',
      title: 'Second surname',
    };
    const name = [{ family: 'Example', _family: { extension: [{ url: definition.url, valueString: 'Sample' }] } }];
    const page = pageOf({ ...patient, name }, { others: [definition] });
    expect(page.text('elements')).toContain('Second surname Sample');
    expect(page.html).toContain('<a href="StructureDefinition-second.html">Second surname</a>');
  });

  it('looks up a display that is not given, and links codes to their publishers', () => {
    const coding = [
      { system: 'http://hl7.org/fhir/administrative-gender', code: 'female' },
      { system: 'http://loinc.org', code: '29463-7' },
    ];
    const page = pageOf({ ...observation, code: { coding } });
    expect(page.text('elements')).toContain('Female female');
    expect(page.html).toContain('href="https://loinc.org/29463-7"');
  });

  it('links references to other examples, contained resources and entries, and no others', () => {
    const performer = ['Patient/ada/_history/2', '#nurse', 'urn:uuid:1', 'Patient/nobody'].map((reference) => ({
      reference,
    }));
    const resource = { ...observation, contained: [{ resourceType: 'Practitioner', id: 'nurse' }], performer };
    const entry = [{ resource }, { fullUrl: 'urn:uuid:1', resource: { resourceType: 'Organization' } }];
    const { html } = pageOf({ resourceType: 'Bundle', id: 'all', entry }, { others: [patient] });
    const targets = ['entry.0.resource.contained.0', 'entry.1.resource'];
    expect([...html.matchAll(/href="([^"]*)"/g)].map(([, href]) => href)).toEqual([
      ...['#entry.0.resource', '#entry.1.resource'],
      'Patient-ada.html',
      ...targets.map((id) => `#${id}`),
    ]);
    for (const id of targets) expect(html).toContain(`id="${id}"`);
  });

  it('links a URL to the web or to a page of the site, but not to a file that is missing', () => {
    const photo = ['https://clinic.example/ada.png', 'toc.html', 'gone.png'].map((url) => ({ url }));
    expect(pageOf({ ...patient, photo }).html.match(/(?<=href=")[^"]*/g)).toEqual([photo[0]?.url, 'toc.html']);
  });

  it('shows the start of a large Bundle, and links to nothing that it left out', () => {
    const entry = Array.from({ length: 10_000 }, (_, index) => ({
      resource: { ...observation, id: `o${index}`, hasMember: [{ reference: 'Observation/o9999' }] },
    }));
    const page = pageOf({ resourceType: 'Bundle', id: 'large', entry });
    expect(page.html.match(/<summary/g)).toHaveLength(MOST_ITEMS);
    expect(page.html).not.toContain(`href="#entry.${MOST_ITEMS}.`);
    expect(page.html.match(/href=/g)).toHaveLength(MOST_ITEMS);
    expect(page.text('elements')).toContain('9,500 more are not shown here.');
  });

  it('cuts long data short', () => {
    const page = pageOf({ resourceType: 'Binary', id: 'scan', data: 'A'.repeat(4_000_000) });
    expect(page.html.length).toBeLessThan(1000);
    expect(page.text('elements')).toContain('4,000,000 characters in all');
  });

  it('shows what is wrong in an invalid example as it was written', () => {
    expect(pageOf({ ...patient, name: 'Ada', birthdate: '1970' }).text('elements')).toBe(
      'name Ada birthdate "1970" not a FHIR element',
    );
  });

  it('fits a narrative into the page', () => {
    const div =
      '<div xmlns="http://www.w3.org/1999/xhtml"><h1 id="elements" class="button">Ada</h1><p onclick="x()" style="color:navy">Well</p><script>x()</script></div>';
    expect(pageOf({ ...patient, text: { status: 'generated', div } }).html).toBe(
      '<div class="narrative on-paper"><div><div class="narrative-heading">Ada</div><p style="color:navy">Well</p></div></div>',
    );
  });
});

describe('the verdict', () => {
  const issue = (severity: Issue['severity'], more = {}): Issue => ({
    rule: `a-${severity}`,
    code: 'invalid',
    severity,
    message: '',
    path: 'Patient',
    pointer: [],
    ...more,
  });

  function verdict(issues: Issue[], invalidOnPurpose = false, profiles: string[] = []) {
    const scope = scopeOf([patient]);
    scope.guide.findings.push({ ...issue('warning'), file: '', slug: 'Patient-ada', suppressed: 'As published.' });
    return exampleVerdict({ ...scope.guide.artifacts[0]!, issues, example: { profiles, invalidOnPurpose } }, scope);
  }

  it('depends on errors, and on whether they were meant', () => {
    const states = [
      verdict([issue('warning')]),
      verdict([issue('fatal')]),
      verdict([issue('error')], true),
      verdict([], true),
    ];
    expect(states.map(({ state }) => state)).toEqual(['valid', 'invalid', 'invalidOnPurpose', 'meantToFail']);
  });

  it('is incomplete when something was not decided, and claims no check against a missing profile', () => {
    const undecided = issue('information', { unchecked: true, undecided: true });
    const { state, title, against, causes } = verdict([issue('warning'), undecided], false, [
      'https://clinic.example/gone',
    ]);
    expect([state, title, plain(against)]).toEqual(['incomplete', 'Incomplete', 'Patient']);
    expect(causes.map(({ rule }) => rule)).toEqual(['a-information']);
  });

  it("counts what went unchecked, and gives the author's reason for a suppressed warning", () => {
    const { remarkCounts, remarks, against } = verdict([issue('information', { unchecked: true }), issue('warning')]);
    expect(remarkCounts).toBe('1 warning, 1 not checked offline');
    expect(remarks.map(({ suppressed }) => suppressed)).toEqual(['As published.', undefined]);
    expect(plain(against)).toBe('Patient');
  });
});
