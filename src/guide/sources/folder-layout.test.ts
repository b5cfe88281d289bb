import { beforeEach, expect, it } from 'vitest';
import {
  CLINIC,
  guideFrom,
  implementationGuide,
  patient,
  problems,
  profile,
  useEmptyCaches,
} from '../../../tests/support/guide-sources.js';

beforeEach(() => void useEmptyCaches());

const PACKAGE = { name: 'clinic.core', version: '2.1.0', title: 'Clinic core', fhirVersions: ['4.0.1'] };

it("reads a Simplifier project's subfolders, with its package.json for metadata", async () => {
  const guide = await guideFrom({
    'package.json': { ...PACKAGE, canonical: null, devDependencies: { 'national.core': '1.0.0' } },
    'fhirpkg.lock.json': { updated: '2024-01-01' },
    'options.json': { strict: true },
    'Profiles - 2024/a.json': profile('a'),
    'Examples/p.json': patient('p', 'a'),
    'guides/Main/guide.yaml': 'title: Main',
    'guides/Main/toc.yaml': '- name: Home',
  });
  expect(guide.metadata).toMatchObject({ packageId: 'clinic.core', title: 'Clinic core', canonical: CLINIC });
  expect(guide.artifacts.map(({ resource }) => resource)).toMatchObject([{ id: 'a', version: '2.1.0' }, { id: 'p' }]);
  expect(problems(guide)).toEqual([
    'source-unsupported guides/Main/guide.yaml:1',
    'dependency-missing package.json:10',
  ]);
});

it('compiles a SUSHI project in a subfolder, and passes over its earlier output', async () => {
  const guide = await guideFrom({
    'package.json': PACKAGE,
    'ig/ImplementationGuide.json': { resourceType: 'ImplementationGuide', url: '/guide/clinic?version=current' },
    'resources/sushi-config.yaml': `canonical: ${CLINIC}\nfhirVersion: 4.0.1\nFSHOnly: true\n`,
    'resources/input/fsh/a.fsh': 'ValueSet: Genders\n* codes from system AdministrativeGender\n',
    'resources/fsh-generated/resources/stale.json': profile('stale'),
  });
  expect(guide.artifacts.map(({ url }) => url)).toEqual([`${CLINIC}/ValueSet/Genders`]);
  expect(problems(guide)).toEqual(['source-unsupported ig/ImplementationGuide.json:1']);
});

it("builds the resources of a guide from before the IG Publisher's templates", async () => {
  const guide = await guideFrom({
    'ig.ini': '[IG]\nig = resources\\guide.json\n',
    'ig.json': { canonicalBase: CLINIC, paths: { resources: ['resources'] } },
    'resources/guide.json': implementationGuide('clinic'),
    'resources/a.json': profile('a'),
    'draft.json': implementationGuide('clinic.draft', { title: 'Draft' }),
  });
  expect([guide.metadata.title, guide.artifacts[0]?.slug]).toEqual(['Clinic guide', 'StructureDefinition-a']);
  expect(problems(guide)).toEqual(['source-unsupported ig.json:1']);
});
