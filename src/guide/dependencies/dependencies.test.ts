import { join } from 'node:path';
import { beforeEach, expect, it } from 'vitest';
import {
  archiveOf,
  folderWith,
  guideFrom,
  packageFiles,
  problems,
  profile,
  SUSHI_CONFIG,
  useEmptyCaches,
  writeFiles,
} from '../../../tests/support/guide-sources.js';
import { SourceError } from '../source-error.js';

const URL = 'http://lab.example/fhir/StructureDefinition/base';
const base = (title: string) => ({ 'base.json': profile('base', undefined, { url: URL, title }) });
const GUIDE = {
  'sushi-config.yaml': `${SUSHI_CONFIG}dependencies:\n  lab.example: 1.0.0\n  hl7.terminology.r4: 7.0.1\n`,
  'input/resources/a.json': profile('a', { gender: { min: 1 } }, { baseDefinition: URL }),
};

let cache: string;
beforeEach(() => void (cache = useEmptyCaches()));

it('warns once of a missing dependency, where it is declared, naming what it affects', async () => {
  const guide = await guideFrom(GUIDE);
  expect(problems(guide)).toEqual(['dependency-missing sushi-config.yaml:8']);
  expect(guide.findings.at(-1)?.message).toMatch(/`lab.example#1.0.0`.*switched off.*`StructureDefinition-a`.*--ig/);
  expect(guide.metadata.dependencies.map(({ found }) => found)).toEqual([false, true]);
});

it('finds a dependency in the cache, unless the user supplies it', async () => {
  writeFiles(join(cache, 'lab.example#1.0.0'), packageFiles('lab.example', '1.0.0', base('Cached')));
  const supplied = folderWith({ 'lab.tgz': archiveOf(packageFiles('lab.example', '1.0.0', base('Supplied'))) });
  expect((await guideFrom(GUIDE)).definitions.structure(URL)?.title).toBe('Cached');
  const guide = await guideFrom(GUIDE, { dependencies: [join(supplied, 'lab.tgz')] });
  expect(guide.definitions.structure(URL)?.title).toBe('Supplied');
  expect(problems(guide)).toEqual([]);
});

it("takes another guide's sources, in another version, with a notice", async () => {
  const sources = folderWith({
    'sushi-config.yaml': 'id: lab.example\ncanonical: http://lab.example/fhir\nversion: 0.9.0\nfhirVersion: 4.0.1\n',
    'input/profiles/base.json': base('Sources')['base.json'],
  });
  const guide = await guideFrom(GUIDE, { dependencies: [sources] });
  expect(problems(guide)).toEqual([]);
  expect(guide.findings.map(({ rule }) => rule)).toContain('dependency-version');
  expect(guide.definitions.find(URL)?.source).toMatchObject({ origin: 'package', webUrl: 'http://lab.example/fhir/' });
});

it('uses what is supplied even if the guide does not declare it', async () => {
  const guide = await guideFrom(
    { 'a.json': GUIDE['input/resources/a.json'] },
    { dependencies: [folderWith(base('Loose'))] },
  );
  expect(problems(guide)).toEqual([]);
});

it('reports a missing dependency of a dependency', async () => {
  writeFiles(
    join(cache, 'lab.example#1.0.0'),
    packageFiles('lab.example', '1.0.0', base('Cached'), { 'deep.example': '2.0.0' }),
  );
  const guide = await guideFrom(GUIDE);
  expect(guide.definitions.missingDependencies).toEqual(['deep.example#2.0.0']);
  expect(guide.findings.at(-1)?.message).toContain('which `lab.example` needs');
});

it('says so when part of a dependency cannot be read', async () => {
  writeFiles(
    join(cache, 'lab.example#1.0.0'),
    packageFiles('lab.example', '1.0.0', { ...base('Cached'), 'cut.json': '{' }),
  );
  expect((await guideFrom(GUIDE)).findings).toMatchObject([
    { rule: 'source-unreadable', severity: 'warning', line: 8, message: expect.stringContaining('`cut.json`') },
  ]);
});

it('says so when what is supplied is for another FHIR release', async () => {
  const other = folderWith({ 'b.json': profile('b', undefined, { fhirVersion: '5.0.0' }) });
  const guide = await guideFrom({ 'a.json': profile('a') }, { dependencies: [other] });
  expect(guide.findings.map(({ rule }) => rule)).toEqual(['dependency-version']);
  expect(guide.metadata.dependencies).toEqual([]);
});

it('refuses a supplied path that does not exist', async () => {
  await expect(guideFrom(GUIDE, { dependencies: [join(folderWith(), 'absent.tgz')] })).rejects.toThrow(SourceError);
});
