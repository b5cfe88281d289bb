import { beforeEach, describe, expect, it } from 'vitest';
import {
  CLINIC,
  folderWith,
  guideFrom,
  implementationGuide,
  pageHtml,
  patient,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  writeFiles,
} from '../../../tests/support/guide-sources.js';
import { loadProject } from '../load.js';

beforeEach(() => void useEmptyCaches());

const BASE = { 'guide.json': implementationGuide('clinic'), 'a.json': profile('a') };
const A = `${CLINIC}/StructureDefinition/a`;

describe('references between examples', () => {
  const link = (reference: string) => ({ link: [{ other: { reference }, type: 'seealso' }] });
  const files = {
    ...BASE,
    'b.json': profile('b', { 'link.other': { type: [{ code: 'Reference', targetProfile: [A] }] } }),
    'from.json': patient('from', 'b', link('Patient/other')),
  };

  it("holds the target to the reference's profile, and judges it anew when it changes", async () => {
    const root = folderWith({ ...files, 'other.json': patient('other', undefined, { active: true }) });
    const [guide] = (await loadProject(root)).guides;
    expect(problems(guide!)).toEqual(['example-target from.json:12']);
    expect(guide!.findings.find(({ rule }) => rule === 'example-target')).toMatchObject({
      path: 'Patient.link[0].other',
      message: expect.stringContaining('`Patient.name` is missing'),
    });
    const [mended] = (await loadProject(writeFiles(root, { 'other.json': patient('other') }))).guides;
    expect(problems(mended!)).toEqual([]);
  });

  it('leaves a target that claims the profile to its own findings', async () => {
    const guide = await guideFrom({ ...files, 'other.json': patient('other', 'a', {}) });
    expect(problems(guide)).toEqual(['cardinality-min other.json:2']);
  });

  it('notes a reference to nothing, with what was meant', async () => {
    const guide = await guideFrom({ ...files, 'other.json': patient('others') });
    expect(guide.findings.filter(({ rule }) => rule === 'example-reference')).toMatchObject([
      { severity: 'information', line: 12, message: expect.stringContaining('Did you mean `Patient/others`?') },
    ]);
  });
});

describe("what is not the author's error", () => {
  it('counts the version that a definition takes from the guide', async () => {
    const guide = await guideFrom({
      ...BASE,
      'versioned.json': profile('versioned', { version: { min: 1 } }, { type: 'ValueSet' }),
      'v.json': {
        resourceType: 'ValueSet',
        id: 'v',
        meta: { profile: [`${CLINIC}/StructureDefinition/versioned`] },
        url: `${CLINIC}/ValueSet/v`,
        status: 'draft',
      },
    });
    expect(problems(guide)).toEqual([]);
  });

  it("applies a Bundle's profile for another type to its entry", async () => {
    const resource = [{ reference: { reference: 'Bundle/b' }, exampleCanonical: A }];
    const entry = [{ fullUrl: `${CLINIC}/Patient/p`, resource: patient('p', undefined, {}) }];
    const guide = await guideFrom({
      ...BASE,
      'guide.json': implementationGuide('clinic', { definition: { resource } }),
      'b.json': { resourceType: 'Bundle', id: 'b', type: 'collection', entry },
    });
    expect(problems(guide)).toEqual(['cardinality-min b.json:8']);
  });

  it('leaves an example unchecked against a profile that a missing package may hold', async () => {
    const dependsOn = [
      { uri: 'http://far.example/ImplementationGuide/far.core', packageId: 'far.core', version: '1.0.0' },
    ];
    const resource = [
      { reference: { reference: 'Patient/p' }, exampleCanonical: 'http://far.example/StructureDefinition/x' },
    ];
    const guide = await guideFrom({
      'guide.json': implementationGuide('clinic', { dependsOn, definition: { resource } }),
      'p.json': patient('p'),
    });
    expect(problems(guide)).toEqual([expect.stringMatching(/^dependency-missing/), 'profile-unchecked p.json:2']);
  });

  it("only warns of a definition's XML order", async () => {
    const guide = await guideFrom({
      'v.xml': `<ValueSet xmlns="http://hl7.org/fhir"><id value="v"/><status value="draft"/><url value="${CLINIC}/ValueSet/v"/></ValueSet>`,
    });
    expect(guide.findings).toMatchObject([{ rule: 'format-xml-order', severity: 'warning' }]);
  });

  it("only warns where an R6 guide departs from R5's definitions, and not from its own", async () => {
    const guide = await guideFrom({
      ...BASE,
      'guide.json': implementationGuide('clinic', { fhirVersion: ['6.0.0-ballot3'] }),
      'p.json': patient('p', 'a', { newInR6: true }),
    });
    const found = guide.findings.filter(({ file }) => file === 'p.json').map(({ rule, severity }) => [rule, severity]);
    expect(found).toEqual([
      ['cardinality-min', 'error'],
      ['element-unknown', 'warning'],
    ]);
  });
});

it('blames no FHIR release for an element that a type defined by the guide lacks', async () => {
  const core = 'http://hl7.org/fhir/StructureDefinition';
  const facts = {
    type: 'Slot',
    url: `${core}/Slot`,
    baseDefinition: `${core}/DomainResource`,
    derivation: 'specialization',
  };
  const guide = await guideFrom({
    'slot.json': {
      ...profile('Slot', {}, facts),
      differential: { element: [{ id: 'Slot', path: 'Slot', definition: 'A time' }] },
    },
    's.json': { resourceType: 'Slot', id: 's', comment: 'Free' },
  });
  expect(guide.findings.filter(({ file }) => file === 's.json')).toMatchObject([
    { rule: 'element-unknown', message: expect.stringContaining('`comment` is not an element of `Slot`. ') },
  ]);
});

describe('gaps', () => {
  const unknown = { meta: { profile: ['http://elsewhere.example/StructureDefinition/x'] } };
  const twice = { ...BASE, 'p.json': patient('p', undefined, unknown), 'q.json': patient('q', undefined, unknown) };

  it('warns once of a definition that many places lack', async () => {
    const guide = await guideFrom(twice);
    expect(problems(guide)).toEqual(['profile-unchecked p.json:6']);
    expect(guide.findings.at(-1)?.message).toContain('one more place, in `Patient-q`');
  });

  it("honours a suppression in the Publisher's words, for the artifact that it names", async () => {
    const entry = `WARNING: Patient/p: Patient.meta.profile[0]: Profile reference '${unknown.meta.profile[0]}' has not been checked because it could not be found`;
    const guide = await guideFrom({
      'sushi-config.yaml': SUSHI_CONFIG,
      'input/examples/p.json': twice['p.json'],
      'input/examples/q.json': twice['q.json'],
      'input/ignoreWarnings.txt': `== Suppressed Messages ==\n# Known\n${entry}\n`,
    });
    expect(problems(guide)).toEqual(['profile-unchecked input/examples/q.json:6']);
  });

  it("warns once of a terminology service's many value sets", async () => {
    const bound = [1, 2, 3, 4, 5, 6].map((count) => {
      const binding = { strength: 'required', valueSet: `http://terms.example/ValueSet/set-${count}` };
      return [`b${count}.json`, profile(`b${count}`, { maritalStatus: { binding } })];
    });
    const guide = await guideFrom({ ...BASE, ...Object.fromEntries(bound) });
    expect(problems(guide)).toEqual(['canonical-unresolved b1.json:19']);
    expect(guide.findings.at(-1)?.message).toContain('the 6 value sets');
  });
});

it("follows links and markup as the Publisher's pages have them", async () => {
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG,
    'input/resources/a.json': profile('a', undefined, {
      text: {
        status: 'generated',
        div: '<div xmlns="http://www.w3.org/1999/xhtml"><img src="tbl_blank.png" alt="."/></div>',
      },
    }),
    'input/pagecontent/index.md': `{% assign list = "a" | append: ","s | append: "b" %}{{ list }}
[package](../package.tgz){::download="true"} [rules](StructureDefinition-a.html#constraints)`,
  });
  expect(problems(guide)).toEqual([]);
  expect(pageHtml(guide)).toMatch(/a,b\s<a href="package.tgz".*?<\/a> <a href="StructureDefinition-a.html#inv-snap"/);
});

it('takes implicit value sets and the standard code systems to exist', async () => {
  const bound = (valueSet: string) => ({ binding: { strength: 'extensible', valueSet } });
  const system = { resourceType: 'CodeSystem', status: 'draft', concept: [{ code: 'DE' }] };
  const guide = await guideFrom({
    'a.json': profile('a', {
      maritalStatus: bound('http://snomed.info/sct?fhir_vs=isa/365581002'),
      'contact.relationship': bound(`${CLINIC}/ValueSet/all-wards`),
    }),
    'b.json': {
      ...system,
      id: 'b',
      url: `${CLINIC}/CodeSystem/b`,
      content: 'complete',
      valueSet: `${CLINIC}/ValueSet/all-wards`,
    },
    'c.json': {
      ...system,
      id: 'c',
      url: `${CLINIC}/CodeSystem/c`,
      content: 'supplement',
      supplements: 'urn:iso:std:iso:3166',
    },
  });
  expect(problems(guide)).toEqual([]);
});

it('finds no fault in a snapshot that the build replaces', async () => {
  const snapshot = { element: [{ id: 'Patient.stale', path: 'Patient.stale', min: 'one' }] };
  expect(problems(await guideFrom({ 'a.json': { ...profile('a'), snapshot } }))).toEqual([]);
});
