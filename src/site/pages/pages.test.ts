// What the pages of a built site show, and that the link check and the includes agree with them.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { CLINIC, patient, profile, SUSHI_CONFIG, writeFiles } from '../../../tests/support/guide-sources.js';
import { IGLOO, OFFLINE } from '../../../tests/support/site.js';
import { guidePageAnchors } from '../../guide/addresses/anchors.js';
import { guidePages } from '../../guide/addresses/site-pages.js';
import { loadProject } from '../../guide/load.js';

const named = (resourceType: string, id: string, fields: object) => ({
  ...{ resourceType, id, url: `${CLINIC}/${resourceType}/${id}`, name: 'Sample', status: 'draft' },
  ...fields,
});
const narrative = (text: string) => ({
  status: 'additional',
  div: `<div xmlns="http://www.w3.org/1999/xhtml">${text}</div>`,
});
const urn = (index: number) => `urn:uuid:00000000-0000-4000-8000-00000000000${index}`;
const letter = {
  ...{ resourceType: 'Composition', status: 'final', type: { text: 'Letter' }, title: 'Discharge letter' },
  ...{ date: '2024-05-01', subject: { reference: urn(1) }, author: [{ reference: urn(1) }] },
  section: [
    { title: 'Advice', text: narrative('Sleep for a week.'), section: [{ title: 'Diet', text: narrative('Soup.') }] },
  ],
};
const entries = (...resources: object[]) => resources.map((resource, index) => ({ fullUrl: urn(index), resource }));
const weight = {
  resourceType: 'Observation',
  status: 'final',
  code: { text: 'Weight' },
  valueQuantity: { value: 70, unit: 'kg' },
};

const FILES = {
  'sushi-config.yaml': SUSHI_CONFIG,
  'input/pagecontent/index.md': [
    '[Uses](StructureDefinition-a.html#used-by), [gone](ValueSet-mixed.html#nowhere), [Turtle](Patient-p.ttl.html)',
    ...['ValueSet-mixed-expansion', 'StructureDefinition-a-diff', 'Binary-note-html', 'Patient-p-html'].map(
      (name) => `{% include ${name}.xhtml %}`,
    ),
  ].join('\n\n'),
  'input/resources/a.json': profile('a', { name: { min: 1 }, gender: { mustSupport: true } }, { purpose: 'To test.' }),
  'input/resources/mixed.json': named('ValueSet', 'mixed', {
    compose: {
      include: [{ system: 'http://hl7.org/fhir/administrative-gender' }, { system: 'http://elsewhere.example' }],
    },
  }),
  'input/resources/codes.json': named('CodeSystem', 'codes', { content: 'complete', concept: [{ code: 'a b' }] }),
  'input/resources/map.json': named('ConceptMap', 'map', {
    group: [{ element: [{ code: 'a', target: [{ code: 'b', equivalence: 'equal' }] }] }],
  }),
  'input/resources/operation.json': named('OperationDefinition', 'op', {
    kind: 'operation',
    code: 'op',
    system: true,
    type: false,
    instance: false,
  }),
  'input/resources/server.json': named('CapabilityStatement', 'server', {
    ...{ date: '2024', kind: 'requirements', fhirVersion: '4.0.1', format: ['json'], description: 'A server.' },
    rest: [{ mode: 'server', resource: [{ type: 'Patient', interaction: [{ code: 'read' }] }] }],
  }),
  'input/examples/p.json': patient('p', 'a', { name: [{ given: ['Ada'], family: 'Example' }] }),
  'input/examples/q.json': patient('q', 'absent'),
  'input/examples/note.json': {
    resourceType: 'Binary',
    id: 'note',
    contentType: 'text/plain',
    data: btoa('Plain <words>'),
  },
  'input/examples/letter.json': {
    resourceType: 'Bundle',
    id: 'letter',
    type: 'document',
    entry: entries(letter, patient('p')),
  },
  'input/examples/batch.json': { resourceType: 'Bundle', id: 'batch', type: 'collection', entry: entries(weight) },
};

const root = mkdtempSync(join(tmpdir(), 'igloo-pages-'));
const [source, out] = [join(root, 'guide'), join(root, 'site')];
const read = (file: string) => readFileSync(join(out, file), 'utf8');
const main = (page: string) => /<main\b.*<\/main>/s.exec(read(`${page}.html`))![0];
const textOf = (page: string) =>
  main(page)
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ');

beforeAll(() => {
  writeFiles(source, FILES);
  const { status, stderr } = spawnSync(process.execPath, [IGLOO, 'build', source, '--out', out], { env: OFFLINE });
  expect(status, String(stderr)).toBe(0);
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

describe('the link check', () => {
  it('accepts a link to a generated section, and refuses one to no section', () => {
    const { findings } = JSON.parse(read('qa.json')) as { findings: { rule: string; message: string }[] };
    expect(findings.filter(({ rule }) => rule.startsWith('link-'))).toMatchObject([
      { rule: 'link-anchor', message: expect.stringContaining('nowhere') },
    ]);
    expect(main('index')).toContain('href="Patient-p.ttl"');
    expect(readdirSync(out)).toEqual(
      expect.arrayContaining(['Patient-p.ttl', 'examples.ttl.zip', 'definitions.ttl.zip']),
    );
  });

  it('knows every heading of the generated pages, and no anchor that they lack', async () => {
    const [guide] = (await loadProject(source)).guides;
    for (const page of guidePages(guide!).filter(({ kind }) => kind !== 'authored' && kind !== 'playground')) {
      const [html, known] = [main(page.name), guidePageAnchors(page, guide!)];
      const headings = [...html.matchAll(/<h[1-3] [^>]*\bid="([^"]+)"/g)].map(([, id]) => id!);
      expect(
        headings.filter((id) => !known.includes(id)),
        page.name,
      ).toEqual([]);
      expect(
        known.filter((id) => !html.includes(` id="${id}"`)),
        page.name,
      ).toEqual([]);
    }
  });
});

describe('an include', () => {
  it('says that an expansion is partial, in the words of the value set’s page', () => {
    const note = /<p class="callout-title">(.*?)<\/p>/.exec(main('ValueSet-mixed'))![1]!;
    expect(note).toMatch(/\b4\b/);
    expect(textOf('index')).toContain(note);
  });

  it('shows a profile’s own table, a resource without narrative and a Binary’s content', () => {
    expect(main('index')).toContain('<tr data-element-id="Patient.name"');
    expect(textOf('index')).toMatch(/Plain &lt;words&gt;.*Ada Example/);
  });
});

describe('an example', () => {
  it('that is a document reads as one, above its entries', () => {
    expect(textOf('Bundle-letter')).toMatch(
      /Discharge letter Subject Example Author Example Date 2024-05-01 Advice Sleep for a week\. Diet Soup\. .*Entries/,
    );
  });

  it('that is another Bundle opens with a table of entries', () => {
    expect(main('Bundle-batch')).toMatch(/<a href="#entry.0.resource">Observation<\/a><\/td> <td>Weight: 70 kg/);
  });

  it('is incomplete, and never called valid, when its profile is missing', () => {
    expect(main('Patient-q')).toContain('data-verdict="incomplete"');
    expect(textOf('Patient-q')).not.toContain('Valid');
  });

  it('stands in the index under its profile, labelled by its content', () => {
    expect(textOf('artifacts')).toMatch(/ClinicProfile Ada Example Patient\/p .*Without a profile .*Discharge letter/);
  });
});

it('names a profile’s mandatory and must-support elements in its summary', () => {
  expect(textOf('StructureDefinition-a')).toMatch(/Mandatory 1 element name Must.support 1 element gender/i);
});

it('links each rule in the QA report to its explanation', () => {
  expect(main('qa')).toContain('<a href="#rule-link-anchor">');
  expect(main('qa')).toMatch(/id="rule-link-anchor".*?anchor does not exist/);
});
