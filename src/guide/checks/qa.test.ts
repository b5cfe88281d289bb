import { beforeEach, describe, expect, it } from 'vitest';
import {
  CLINIC,
  folderWith,
  guideFrom,
  implementationGuide,
  patient,
  problems,
  profile,
  useEmptyCaches,
} from '../../../tests/support/guide-sources.js';
import { loadProject } from '../load.js';
import { countFindings, qaFiles, strictFailures } from './qa.js';

beforeEach(() => void useEmptyCaches());

const BASE = { 'guide.json': implementationGuide('clinic'), 'a.json': profile('a') };

describe('findings', () => {
  it('checks an example against the profile that the manifest names', async () => {
    const resource = [
      { reference: { reference: 'Patient/p' }, name: 'Nameless', exampleCanonical: `${CLINIC}/StructureDefinition/a` },
    ];
    const guide = await guideFrom({
      ...BASE,
      'guide.json': implementationGuide('clinic', { definition: { resource } }),
      'p.json': patient('p', undefined, { gender: 'woman' }),
    });
    expect(guide.artifacts.at(-1)?.title).toBe('Nameless');
    expect(problems(guide)).toEqual(['cardinality-min p.json:2', 'binding-required p.json:4']);
  });

  it('wants an example that is invalid on purpose to be invalid', async () => {
    const guide = await guideFrom({
      ...BASE,
      'examples/invalid/bad.json': patient('bad', 'a', {}),
      'examples/invalid/good.json': patient('good', 'a'),
    });
    expect(problems(guide)).toEqual(['example-not-invalid examples/invalid/good.json:1']);
    expect(guide.artifacts.find(({ slug }) => slug === 'Patient-bad')?.issues.map(({ rule }) => rule)).toContain(
      'cardinality-min',
    );
  });

  it('reports an impossible differential once, and the profile that it takes down', async () => {
    const guide = await guideFrom({
      ...BASE,
      'b.json': profile('b', { nmae: { min: 1 } }),
      'c.json': profile('c', undefined, { baseDefinition: `${CLINIC}/StructureDefinition/b` }),
    });
    expect(problems(guide).map((problem) => problem.replace(/:\d+$/, ''))).toEqual([
      'structure-snapshot b.json',
      'profile-snapshot c.json',
    ]);
    expect(guide.artifacts.filter(({ snapshotError }) => snapshotError?.includes('nmae'))).toHaveLength(2);
  });

  it('reports a canonical URL that names nothing, with what was meant', async () => {
    const type = [{ code: 'Reference', targetProfile: [`${CLINIC}/StructureDefinition/aa`] }];
    const guide = await guideFrom({ ...BASE, 'b.json': profile('link', { 'link.other': { type } }) });
    expect(problems(guide)).toEqual(['canonical-unresolved b.json:21']);
    expect(guide.findings.at(-1)?.message).toContain(`Did you mean \`${CLINIC}/StructureDefinition/a\`?`);
  });

  it('reports slicing that cannot work against the profile that states it', async () => {
    const slicing = { discriminator: [{ type: 'value', path: 'system' }], rules: 'open' };
    const guide = await guideFrom({
      ...BASE,
      'b.json': profile('b', {
        identifier: { slicing },
        'identifier:x': { sliceName: 'x' },
        'identifier:y': { sliceName: 'y' },
      }),
      'c.json': profile('c', undefined, { baseDefinition: `${CLINIC}/StructureDefinition/b` }),
    });
    expect([...new Set(problems(guide))]).toEqual(['profile-slicing b.json:17']);
  });

  it('reports a dead link in a resource, but not one into the specification', async () => {
    const description = '[a](StructureDefinition-a.html) [b](patient.html#match) [c](gone.html)';
    const guide = await guideFrom({ ...BASE, 'b.json': profile('b', undefined, { description }) });
    expect(problems(guide)).toEqual(['link-broken b.json:12']);
  });
});

describe('suppressions', () => {
  const FAULTY = {
    ...BASE,
    'b.json': profile('b', undefined, { description: '[c](gone.html)' }),
    'p.json': patient('p', 'a', {}),
  };
  const remaining = async (entries: string) =>
    problems(await guideFrom({ ...FAULTY, 'ignoreWarnings.txt': `== Suppressed Messages ==\n${entries}` })).map(
      (problem) => problem.split(' ')[0],
    );

  it.each([
    ['# Known\nlink-broken', ['cardinality-min']],
    ['# Known\n%HAS NO gone.html%', ['cardinality-min']],
    ['# Known\ncardinality-min\n%missing%', ['link-broken', 'cardinality-min']],
    ['# Known\ncardinality-min Patient-p', ['link-broken']],
    ['# Known\ncardinality-min Patient-%\nlink-broken other', ['link-broken']],
    ['link-broken', ['link-broken', 'suppression-reason', 'cardinality-min']],
  ])('applies %j', async (entries, expected) => {
    expect(await remaining(entries)).toEqual(expected);
  });

  it('keeps a suppressed finding, with its reason, out of the counts and of --strict', async () => {
    const project = await loadProject(
      folderWith({ ...FAULTY, 'ignoreWarnings.txt': '# Written\n# next week.\nlink-broken' }),
    );
    const guide = project.guides[0]!;
    expect(countFindings(guide.findings)).toMatchObject({ errors: 1, warnings: 0, suppressed: 1 });
    expect(strictFailures(project).map(({ rule }) => rule)).toEqual(['cardinality-min']);
    const [json, text] = await Promise.all(qaFiles(guide).map((file) => 'contents' in file && file.contents()));
    expect(JSON.parse(json as string)).toMatchObject({ 'package-id': 'clinic', errs: 1, warnings: 0, suppressed: 1 });
    expect(text).toMatch(/^b\.json:12:\d+: warning \[link-broken\] .* \(suppressed: Written next week\.\)$/m);
  });
});
