import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import {
  archiveOf,
  CLINIC,
  folderWith,
  guideFrom,
  implementationGuide,
  packageFiles,
  patient,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  writeFiles,
} from '../../tests/support/guide-sources.js';
import { asJson, type StructureDefinition } from '../fhir/types.js';
import { createChecker } from '../validator/checker.js';
import { loadProject } from './load.js';
import type { Guide } from './model.js';
import { SourceError } from './source-error.js';

beforeEach(() => void useEmptyCaches());

const slugs = ({ artifacts }: Guide) => artifacts.map(({ slug }) => slug);
const artifact = ({ artifacts }: Guide, slug: string) => artifacts.find((each) => each.slug === slug)!;

describe('a plain folder', () => {
  it('gives artifacts with snapshots, and metadata inferred from them', async () => {
    const guide = await guideFrom({
      'profiles/a.json': profile('a', undefined, { publisher: 'Clinic', date: '2025-03-01' }),
      'examples/p.xml': `<Patient xmlns="http://hl7.org/fhir"><id value="p"/><meta><profile value="${CLINIC}/StructureDefinition/a|2.0.0"/></meta><name><family value="Example"/></name></Patient>`,
      'package.json': { name: 'not a resource' },
    });
    expect(guide.metadata).toMatchObject({
      canonical: CLINIC,
      version: '2.0.0',
      publisher: 'Clinic',
      date: '2025-03-01',
    });
    expect(guide.groups.map(({ heading }) => heading)).toEqual([{ kind: 'resourceProfiles' }, { kind: 'examples' }]);
    expect(artifact(guide, 'StructureDefinition-a').resource).toHaveProperty('snapshot');
    expect(artifact(guide, 'StructureDefinition-a').usedBy.map(({ kind, by }) => [kind, by.slug])).toEqual([
      ['example', 'Patient-p'],
    ]);
    expect(problems(guide)).toEqual([]);
  });

  it('takes a package that its definitions rely on as a missing dependency', async () => {
    const type = [{ code: 'Extension', profile: ['http://hl7.org/fhir/uv/lab/StructureDefinition/bench'] }];
    const guide = await guideFrom({ 'a.json': profile('a', { 'extension:bench': { sliceName: 'bench', type } }) });
    expect(guide.definitions.missingDependencies).toEqual(['hl7.fhir.uv.lab']);
    expect(problems(guide)).toEqual(['dependency-missing a.json:22']);
    expect(guide.findings.find(({ rule }) => rule === 'dependency-missing')?.message).toMatch(
      /StructureDefinition-a.*--ig/,
    );
  });

  it('reports a bad file and builds the rest', async () => {
    const guide = await guideFrom({
      'a.json': profile('a'),
      'cut.json': '{\n"resourceType": "Patient",\n"name": [',
      'odd.json': { ...profile('odd'), title: { text: 'not a string' }, contact: 'nobody' },
    });
    expect(slugs(guide)).toEqual(['StructureDefinition-a', 'StructureDefinition-odd']);
    expect(problems(guide)).toContain('source-unreadable cut.json:3');
    expect(artifact(guide, 'StructureDefinition-odd').resource).not.toHaveProperty('title');
    expect(problems(guide).map((problem) => problem.split(' ')[1])).toEqual(
      expect.arrayContaining(['odd.json:21', 'odd.json:24']),
    );
  });

  it('gives every artifact pages of its own, whatever its id', async () => {
    const guide = await guideFrom({
      'a.json': profile('a'),
      'b.json': profile('a-definitions'),
      'examples/1.json': patient('../../escape'),
      'examples/2.json': patient('Twin'),
      'examples/3.json': patient('twin'),
      'examples/no id.json': { resourceType: 'Patient' },
    });
    expect(slugs(guide).sort()).toEqual([
      'Patient-----escape',
      'Patient-Twin',
      'Patient-no-id',
      'Patient-twin-2',
      'StructureDefinition-a',
      'StructureDefinition-a-definitions-2',
    ]);
    expect(problems(guide)).toEqual(
      expect.arrayContaining(['source-duplicate b.json:3', 'source-duplicate examples/3.json:3']),
    );
  });

  it('reads the same after a site has been built into it', async () => {
    const files = { 'profiles/a.json': profile('a'), 'examples/p.json': patient('p') };
    const built = { 'site/canonicals.json': [], 'site/Patient-p.json': patient('p'), 'dist/a.json': profile('a') };
    expect(slugs(await guideFrom({ ...files, ...built }))).toEqual(slugs(await guideFrom(files)));
  });

  it('follows no link out of the folder, and none in a circle', async () => {
    const root = folderWith({ 'a.json': profile('a') });
    symlinkSync(folderWith({ 'b.json': profile('b') }), join(root, 'elsewhere'));
    symlinkSync(root, join(root, 'loop'));
    const [guide] = (await loadProject(root)).guides;
    expect(slugs(guide!)).toEqual(['StructureDefinition-a']);
    expect(problems(guide!)).toEqual(['source-unreadable elsewhere']);
  });
});

describe("Igloo's own layout", () => {
  const derived = profile('b', { birthDate: { min: 1 } }, { baseDefinition: `${CLINIC}/StructureDefinition/a` });
  const dependsOn = (packageId: string) => ({
    dependsOn: [{ uri: `http://x.example/ImplementationGuide/${packageId}`, packageId }],
  });

  it('puts a flat guide at the root, with its pages in order', async () => {
    const { guides, assets } = await loadProject(
      folderWith({
        'profiles/guide.json': implementationGuide('clinic'),
        'profiles/examples/p.json': patient('p'),
        'content/about.mdx': '---\ntitle: Last\norder: 3\n---\n',
        'content/use.md': '---\ntitle: Middle\norder: 2\n---\nText',
        'content/index.mdx': '---\ntitle: First\n---\n',
        'content/figures/flow.svg': '<svg/>',
        'public/favicon.svg': '<svg/>',
      }),
    );
    expect(guides.map(({ path }) => path)).toEqual(['']);
    expect(guides[0]!.pages.map(({ title }) => title)).toEqual(['First', 'Middle', 'Last']);
    expect([...guides[0]!.assets, ...assets].map(({ path }) => path)).toEqual(['figures/flow.svg', 'favicon.svg']);
  });

  it.each([{}, { 'content/index.mdx': 'Home' }])("takes SUSHI's configuration from beside profiles/", async (pages) => {
    const guide = await guideFrom({ 'sushi-config.yaml': SUSHI_CONFIG, 'profiles/a.json': profile('a'), ...pages });
    expect([guide.metadata.packageId, ...slugs(guide)]).toEqual(['clinic.guide', 'StructureDefinition-a']);
  });

  it('lets siblings depend on one another, and tells each who uses it', async () => {
    const project = await loadProject(
      folderWith({
        'profiles/a ward/guide.json': implementationGuide('ward', dependsOn('base')),
        'profiles/a ward/b.json': derived,
        'profiles/base/guide.json': implementationGuide('base'),
        'profiles/base/a.json': profile('a'),
        'content/index.mdx': '[Ward](a-ward/) and [gone](gone/index.html)',
      }),
    );
    const [ward, base] = project.guides as [Guide, Guide];
    expect([ward.path, base.path, project.home?.slug]).toEqual(['a-ward/', 'base/', 'index']);
    const { snapshot } = ward.artifacts[0]!.resource as StructureDefinition;
    expect(snapshot?.element.filter(({ min }) => min === 1).map(({ id }) => id)).toContain('Patient.name');
    expect(base.artifacts[0]!.usedBy.map(({ kind, guide }) => [kind, guide.id])).toEqual([['derives', 'a ward']]);
    expect(problems(ward)).toEqual(['link-broken content/index.mdx:1']);
  });

  it('ends a circle of siblings with a message', async () => {
    const { guides } = await loadProject(
      folderWith({
        'profiles/a/guide.json': implementationGuide('a', dependsOn('b')),
        'profiles/b/guide.json': implementationGuide('b', dependsOn('a')),
      }),
    );
    expect(
      guides.flatMap(({ findings }) => findings).filter(({ rule }) => rule === 'dependency-missing'),
    ).toMatchObject([{ message: expect.stringContaining('circle') }]);
  });

  it.each(['3.0.2', '4.0.1', '4.3.0', '5.0.0'])(
    'describes a FHIR %s guide in a valid resource',
    async (fhirVersion) => {
      const guide = await guideFrom({
        'a.json': profile('a', undefined, { fhirVersion }),
        'examples/p.json': patient('p', 'a'),
      });
      const { issues } = createChecker(guide.definitions).check(guide.implementationGuide);
      expect(issues.filter(({ severity }) => severity === 'error')).toEqual([]);
      expect(JSON.stringify(guide.implementationGuide)).toContain('Patient/p');
    },
  );
});

describe('a package', () => {
  it('is a source, whose links to its own pages lead to where they are published', async () => {
    const files = packageFiles('lab.example', '3.1.0', {
      'a.json': profile('a', undefined, { description: 'See [the background](background.html).' }),
      'example/p.json': patient('p', 'a'),
    });
    const [guide] = (await loadProject(join(folderWith({ 'lab.tgz': archiveOf(files) }), 'lab.tgz'))).guides;
    expect(guide!.metadata).toMatchObject({
      packageId: 'lab.example',
      version: '3.1.0',
      webUrl: 'http://lab.example/fhir/',
    });
    expect(guide!.artifacts.map(({ source, example }) => [source.file, !!example])).toEqual([
      ['package/a.json', false],
      ['package/example/p.json', true],
    ]);
    expect(problems(guide!)).toEqual([]);
  });
});

describe('FHIR versions', () => {
  const config = (version: string) => ({ 'sushi-config.yaml': SUSHI_CONFIG.replace('4.0.1', version) });

  it('names one that Igloo lacks', async () => {
    await expect(guideFrom(config('1.0.2'))).rejects.toThrow(/sushi-config\.yaml.*"1\.0\.2".*4\.0\.1/);
  });

  it('builds an R6 ballot on R5, with a notice', async () => {
    const guide = await guideFrom({ ...config('6.0.0-ballot3'), 'input/pagecontent/index.md': 'Home' });
    expect(guide.definitions.release).toBe('R5');
    expect(guide.findings).toMatchObject([{ rule: 'source-fhir-version', severity: 'information', line: 6 }]);
  });
});

it.each([
  ['a missing folder', () => join(folderWith(), 'absent')],
  ['an empty folder', () => folderWith()],
  ['a damaged archive', () => join(folderWith({ 'a.tgz': 'text' }), 'a.tgz')],
  ['a configuration that is not YAML', () => folderWith({ 'sushi-config.yaml': 'id: [' })],
])('refuses %s', async (_, path) => {
  await expect(loadProject(path())).rejects.toThrow(SourceError);
});

it('names a no-break space that spoils the configuration', async () => {
  const config = SUSHI_CONFIG.replace('name: ', 'name:\u00A0');
  await expect(guideFrom({ 'sushi-config.yaml': config })).rejects.toThrow(/yaml:3: .*no-break space/);
});

describe('loading again', () => {
  it('redoes what an edit bears on, and nothing else', async () => {
    const root = folderWith({
      'a.json': profile('a'),
      'b.json': profile('b', { gender: { mustSupport: true } }, { baseDefinition: `${CLINIC}/StructureDefinition/a` }),
      'c.json': profile('c'),
      'examples/p.json': patient('p', 'b'),
    });
    const load = async () => (await loadProject(root)).guides[0]!;
    const before = await load();
    writeFiles(root, { 'a.json': profile('a', { birthDate: { min: 1 } }) });
    const after = await load();
    expect([problems(before), problems(after)]).toEqual([[], ['cardinality-min examples/p.json:2']]);
    expect(artifact(after, 'StructureDefinition-c').resource).toBe(artifact(before, 'StructureDefinition-c').resource);
    expect(artifact(after, 'StructureDefinition-a').usedBy).toHaveLength(1);
    expect((await load()).findings).toEqual(after.findings);
    expect(readdirSync(root).sort()).toEqual(['a.json', 'b.json', 'c.json', 'examples']);
  });
});

it.each<[string, (text: string) => Buffer]>([
  ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
])('gives the same guide from files with %s', async (_, encode) => {
  const files = Object.entries({
    'sushi-config.yaml': `${SUSHI_CONFIG}title: Guía\n`,
    'input/fsh/año.fsh':
      'CodeSystem: Tamaños\nId: sizes\nDescription: """\n  Línea\n  dos\n  """\n* #s "Pequeño"\n* ^nothing = 1\n',
    'input/resources/a.json': JSON.stringify(profile('a', undefined, { title: 'Niño' }), null, 2),
    'input/pagecontent/index.md': '### Año\n\n{{ site.data.rows[0].name }}\n{:.note}\n',
    'input/data/rows.csv': 'name\nMuñoz\n',
    'input/ignoreWarnings.txt': '== Suppressed Messages ==\n# Así es\nfsh-warning\n',
  });
  const load = async (write: (text: string) => string | Buffer, name: string) => {
    const root = folderWith(Object.fromEntries(files.map(([file, text]) => [file, write(text)])), name);
    const { metadata, pages, findings, artifacts } = (await loadProject(root)).guides[0]!;
    return { metadata, pages, findings, resources: artifacts.map(({ resource }) => asJson(resource)) };
  };
  const plain = await load((text) => text, 'guide');
  expect(await load(encode, 'mi guía')).toEqual(plain);
  expect(JSON.stringify(plain.pages)).toContain('Muñoz');
});

it('tells untitled examples with one id apart by their types', async () => {
  const guide = await guideFrom({
    'a.json': patient('example'),
    'b.json': { resourceType: 'Device', id: 'example' },
    'c.json': patient('other'),
  });
  expect(guide.artifacts.map(({ title }) => title)).toEqual(['Device/example', 'other', 'Patient/example']);
});
