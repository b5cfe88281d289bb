import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import {
  folderWith,
  guideFrom,
  patient,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  type Files,
} from '../../../tests/support/guide-sources.js';
import { loadProject } from '../load.js';
import type { Guide } from '../model.js';

beforeEach(() => void useEmptyCaches());

const CONFIG = { 'sushi-config.yaml': SUSHI_CONFIG };
const notes = ({ findings }: Guide) =>
  findings
    .filter(({ rule }) => rule.startsWith('source-'))
    .map(({ rule, severity, file }) => `${severity} ${rule} ${file}`);

it.each<[string, Files]>([
  ['input/examples', CONFIG],
  ['input/examples/more/still', CONFIG],
  ['profiles/examples', { 'profiles/a.json': profile('a'), 'content/index.md': 'Home' }],
  ['examples', { 'a.json': profile('a') }],
])('names the NDJSON and the archives in %s', async (folder, rest) => {
  const names = ['a.ndjson', 'b.ndjson.gz', 'c.zip', 'd.tgz'].map((name) => `${folder}/${name}`);
  const guide = await guideFrom({
    ...rest,
    [`${folder.replace('/more/still', '')}/p.json`]: patient('p'),
    ...Object.fromEntries(names.map((name) => [name, '{}'])),
  });
  expect(notes(guide)).toEqual(names.map((name) => `information source-unsupported ${name}`));
});

it('names resources in YAML in a plain folder, but not other YAML', async () => {
  const guide = await guideFrom({ 'a.json': profile('a'), 'b.yaml': 'resourceType: Patient', 'ci.yaml': 'jobs: {}' });
  expect(notes(guide)).toEqual(['information source-unsupported b.yaml']);
});

it("says that Simplifier's pages are not published", async () => {
  const guide = await guideFrom({
    'a.json': profile('a'),
    'README.md': '',
    'ig/a.md': 'Text',
    'ig/b.md': '{{tree:a}}',
  });
  expect(notes(guide)).toEqual(['information source-unsupported ig/a.md']);
  expect(guide.findings.at(-1)?.message).toMatch(/^2 pages are not published.*Simplifier.*`ig\/b.md`/);
});

it('names resources that lie too deep to be read', async () => {
  const guide = await guideFrom({
    ...CONFIG,
    'input/examples/p.json': patient('p'),
    'input/examples/a/b/q.json': patient('q'),
  });
  expect(notes(guide)).toEqual(['information source-setting input/examples/a/b/q.json']);
});

it('follows a linked folder within the guide, and names one that leads out of it or nowhere', async () => {
  const root = folderWith({ ...CONFIG, 'kept/a.json': profile('a') });
  mkdirSync(join(root, 'input'));
  symlinkSync(join(root, 'kept'), join(root, 'input/resources'));
  symlinkSync(folderWith({ 'p.json': patient('p') }), join(root, 'input/examples'));
  symlinkSync(join(root, 'gone'), join(root, 'input/pagecontent'));
  const guide = (await loadProject(root)).guides[0]!;
  expect(guide.artifacts.map(({ slug }) => slug)).toEqual(['StructureDefinition-a']);
  expect(notes(guide)).toEqual(
    ['input/examples', 'input/pagecontent'].map((name) => `information source-unreadable ${name}`),
  );
});

it('reads a page that is not Unicode as Windows-1252, and says where', async () => {
  const guide = await guideFrom({ ...CONFIG, 'input/pagecontent/index.md': Buffer.from('One\nCafé', 'latin1') });
  expect(guide.findings).toMatchObject([{ rule: 'source-encoding', file: 'input/pagecontent/index.md', line: 2 }]);
  expect(JSON.stringify(guide.pages[0]?.body)).toContain('Café');
});

it('names the page of a resource that has no id', async () => {
  const guide = await guideFrom({ 'ann.json': { resourceType: 'Patient' } });
  expect(guide.findings).toMatchObject([{ rule: 'source-id', file: 'ann.json', slug: 'Patient-ann' }]);
});

it("names the IG Publisher's parameters that have no effect", async () => {
  const parameters = 'parameters:\n  apply-version: true\n  generate-uml: all\n  excludettl: true';
  const guide = await guideFrom({
    'sushi-config.yaml': SUSHI_CONFIG + parameters,
    'input/pagecontent/index.md': 'Home',
  });
  expect(guide.findings).toMatchObject([
    {
      rule: 'source-setting',
      severity: 'information',
      line: 9,
      message: expect.stringMatching(/: `generate-uml`, `excludettl`\.$/),
    },
  ]);
});
