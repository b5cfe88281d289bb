import { beforeEach, describe, expect, it } from 'vitest';
import {
  CLINIC,
  folderWith,
  guideFrom,
  implementationGuide,
  patient,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  type Files,
} from '../../../tests/support/guide-sources.js';
import { verdictOf } from '../../issues/verdict.js';
import { loadProject } from '../load.js';
import type { Guide } from '../model.js';
import { qaFiles } from './qa.js';

beforeEach(() => void useEmptyCaches());

const artifact = ({ artifacts }: Guide, slug: string) => artifacts.find((each) => each.slug === slug)!;
const verdict = (guide: Guide, slug: string) => verdictOf(artifact(guide, slug).issues);

describe('an example of a logical model', () => {
  const model = `${CLINIC}/StructureDefinition/Ward`;
  const text = { short: 'Text', definition: 'Text' };
  const ward = profile(
    'Ward',
    {},
    {
      name: 'Ward',
      kind: 'logical',
      type: model,
      derivation: 'specialization',
      baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Base',
    },
  );
  const beds = { id: 'Ward.beds', path: 'Ward.beds', ...text, min: 1, max: '1', type: [{ code: 'integer' }] };
  const withExample = (files: Files) =>
    guideFrom({
      'sushi-config.yaml': `${SUSHI_CONFIG}resources:
  Binary/east:
    exampleCanonical: ${model}
    extension:
      - url: http://hl7.org/fhir/tools/StructureDefinition/implementationguide-resource-format
        valueCode: application/json`,
      'input/resources/ward.json': {
        ...ward,
        differential: { element: [{ id: 'Ward', path: 'Ward', ...text }, beds] },
      },
      ...files,
    });

  it('is valid if its content meets the model', async () => {
    const guide = await withExample({ 'input/examples/Binary-east.json': '{"beds": 4}' });
    expect(verdict(guide, 'Binary-east')).toBe('valid');
    expect(artifact(guide, 'Binary-east').modelInstance).toEqual({ model, text: '{"beds": 4}', format: 'json' });
  });

  it('has its faults at their lines', async () => {
    const guide = await withExample({ 'input/examples/Binary-east.json': '{\n\n  "windows": 2\n}' });
    expect(verdict(guide, 'Binary-east')).toBe('invalid');
    expect(problems(guide)).toEqual([
      'cardinality-min input/examples/Binary-east.json:1',
      'element-unknown input/examples/Binary-east.json:3',
    ]);
  });

  it('is checked when it is written as a Binary', async () => {
    const binary = { resourceType: 'Binary', id: 'east', contentType: 'application/json', data: btoa('{"beds": 1.5}') };
    const guide = await withExample({ 'input/examples/b.json': binary });
    expect(guide.findings).toMatchObject([{ severity: 'error', path: 'Ward.beds', line: 5 }]);
  });

  it('is incomplete if its content is in a format that is not read', async () => {
    const guide = await withExample({ 'input/examples/Binary-east.xml': '<ward beds="4"/>' });
    expect(verdict(guide, 'Binary-east')).toBe('incomplete');
    expect(guide.findings).toMatchObject([{ rule: 'artifact-unchecked', severity: 'information' }]);
  });
});

describe('an example is incomplete', () => {
  const dependsOn = [
    { packageId: 'lab.example', version: '1.0.0', uri: 'http://lab.example/fhir/ImplementationGuide/lab.example' },
  ];
  const missing = 'http://lab.example/fhir/StructureDefinition/lab-patient';
  const child = profile('child', undefined, { baseDefinition: `${CLINIC}/StructureDefinition/a` });
  const entry = [{ fullUrl: `${CLINIC}/Patient/p`, resource: patient('p', 'child') }];
  const examples = {
    'ig.json': implementationGuide('clinic', { dependsOn }),
    'child.json': child,
    'p.json': patient('p', 'child'),
    'plain.json': patient('plain'),
    'b.json': { resourceType: 'Bundle', id: 'b', type: 'collection', entry },
  };
  const verdicts = (guide: Guide) => ['Patient-p', 'Bundle-b', 'Patient-plain'].map((slug) => verdict(guide, slug));

  it("if an ancestor of its profile, or of an entry's, is missing", async () => {
    const guide = await guideFrom({ ...examples, 'a.json': profile('a', undefined, { baseDefinition: missing }) });
    expect(verdicts(guide)).toEqual(['incomplete', 'incomplete', 'valid']);
  });

  it('if a misshapen rule was left out of an ancestor of its profile', async () => {
    const guide = await guideFrom({ ...examples, 'a.json': profile('a', { birthDate: { min: [{}] } }) });
    expect(verdicts(guide)).toEqual(['incomplete', 'incomplete', 'valid']);
  });

  it('if that ancestor is in a dependency that was built from its sources', async () => {
    const lab = folderWith({
      'ig.json': implementationGuide('lab.example', { url: dependsOn[0]!.uri }),
      'lab.json': profile('lab-patient', { birthDate: { min: [{}] } }, { url: missing }),
    });
    const files = { ...examples, 'a.json': profile('a', undefined, { baseDefinition: missing }) };
    expect(verdicts(await guideFrom(files, { dependencies: [lab] }))).toEqual(['incomplete', 'incomplete', 'valid']);
  });

  it('if the profile that the guide names for it is missing', async () => {
    const resource = [{ reference: { reference: 'Patient/plain' }, exampleCanonical: missing }];
    const guide = await guideFrom({
      'ig.json': implementationGuide('clinic', { dependsOn, definition: { resource } }),
      'plain.json': patient('plain'),
    });
    expect(verdict(guide, 'Patient-plain')).toBe('incomplete');
  });
});

it('lets an example, but not a definition, use a made-up extension', async () => {
  const extension = [{ url: 'https://vendor.example.org/shoe-size', valueString: '41' }];
  const guide = await guideFrom({
    'p.json': patient('p', undefined, { extension }),
    'a.json': profile('a', undefined, { extension }),
  });
  expect(verdict(guide, 'Patient-p')).toBe('valid');
  expect(problems(guide)).toEqual([expect.stringMatching(/^extension-unknown a\.json/)]);
});

it.each([
  ['id: clinic.guide\nversion: 1.0.0-ballot\npublisher: A clinic\ndescription: A guide', []],
  [
    'id: Clinic\nversion: 1.0\npublisher: A clinic\ndescription: A guide',
    [/^3 .* name `Clinic`/, /^4 .* version `1.0`/],
  ],
  ['id: clinic.guide\nversion: 1.0.0', [/no author/, /no description/]],
])('notes what a registry would refuse in %j', async (settings, expected) => {
  const root = folderWith({ 'sushi-config.yaml': `canonical: ${CLINIC}\nfhirVersion: 4.0.1\n${settings}` });
  const found = (await loadProject(root)).guides[0]!.findings.filter(({ rule }) => rule === 'package-metadata');
  expect(found.map(({ line, message }) => `${line} ${message}`)).toEqual(
    expected.map((each) => expect.stringMatching(each)),
  );
  expect(found.filter(({ severity }) => severity !== 'information')).toEqual([]);
});

it('lets no escape code into qa.txt', async () => {
  const title = 'Clinic \u001b]0;a\u0007';
  const guide = await guideFrom({
    'ig.json': implementationGuide('clinic', { title }),
    'p\u001b[2J.json': patient('p', undefined, { gender: '\u009b31m' }),
  });
  const file = qaFiles(guide).find(({ path }) => path === 'qa.txt')!;
  const text = 'contents' in file ? String(file.contents()) : '';
  expect(text).toContain('p\uFFFD[2J.json');
  expect(text.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});
