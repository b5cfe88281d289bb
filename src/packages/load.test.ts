import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { create } from 'tar';
import { afterAll, describe, expect, it } from 'vitest';
import { CORE, patient, profile, TEST } from '../../tests/support/validation.js';
import { writeXml } from '../formats/write-xml.js';
import { createChecker } from '../validator/checker.js';
import { bundledDefinitions } from './bundled.js';
import { loadDefinitions } from './load.js';

const root = mkdtempSync(join(tmpdir(), 'igloo définitions '));
afterAll(() => rmSync(root, { recursive: true, force: true }));

function write(name: string, content: object | string | Uint8Array): string {
  const file = join(root, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content));
  return file;
}

const named = (name: string) => profile(name, 'Patient', { 'Patient.name': { min: 1 } });

describe('loadDefinitions', () => {
  it('reads JSON, XML, UTF-16 and Bundles from a folder, and ignores other files', async () => {
    write('guide/a.json', named('A'));
    write('guide/deep/b.xml', writeXml(named('B'), bundledDefinitions('R4')));
    write('guide/c.json', Buffer.from(`\uFEFF${JSON.stringify(named('C'))}`, 'utf16le'));
    write('guide/d.json', { resourceType: 'Bundle', type: 'collection', entry: [{ resource: named('D') }] });
    write('guide/tsconfig.json', { strict: true });
    const definitions = await loadDefinitions({ fhirVersion: '4.0.1', sources: [join(root, 'guide')] });
    expect(['A', 'B', 'C', 'D'].map((name) => definitions.structure(TEST + name)?.name)).toEqual(['A', 'B', 'C', 'D']);
    expect(definitions.faults).toEqual([]);
  });

  it('reads a package, and notes the dependencies that are missing', async () => {
    const dependencies = { 'hl7.fhir.r4.core': '4.0.1', 'example.other': '2.0.0' };
    write('packed/package/package.json', {
      name: 'example.guide',
      version: '1.0.0',
      fhirVersions: ['4.0.1'],
      dependencies,
    });
    write('packed/package/StructureDefinition-A.json', named('A'));
    const file = join(root, 'guide.tgz');
    await create({ file, cwd: join(root, 'packed'), gzip: true }, ['package']);
    const definitions = await loadDefinitions({ sources: [file] });
    expect(definitions.structure(`${TEST}A`)?.name).toBe('A');
    expect(definitions.missingDependencies).toEqual(['example.other#2.0.0']);
  });

  it('names a faulty source when something turns out to be missing', async () => {
    const sources = [write('cut.json', '{\n"resourceType": "Struc'), join(root, 'absent'), write('bad.tgz', 'text')];
    const definitions = await loadDefinitions({ sources });
    expect(definitions.faults.map(({ file }) => file)).toEqual(sources);
    const { issues } = createChecker(definitions).check(patient(), { profiles: [`${TEST}A`] });
    expect(issues).toContainEqual(
      expect.objectContaining({ rule: 'profile-not-found', message: expect.stringContaining('cut.json:2:') }),
    );
  });

  it('makes a custom resource type usable', async () => {
    const pet = profile('Pet', 'Pet', { Pet: {}, 'Pet.name': { min: 1, max: '1', type: [{ code: 'string' }] } });
    const file = write('pet.json', {
      ...pet,
      url: `${CORE}Pet`,
      baseDefinition: `${CORE}DomainResource`,
      derivation: 'specialization',
    });
    const checker = createChecker(await loadDefinitions({ sources: [file] }));
    expect(checker.check({ resourceType: 'Pet', name: 1 }).issues).toContainEqual(
      expect.objectContaining({ rule: 'shape-json-type', path: 'Pet.name' }),
    );
  });

  it('refuses a FHIR version that it lacks', async () => {
    await expect(loadDefinitions({ fhirVersion: '1.0.2' })).rejects.toThrow('1.0.2');
  });
});

it("reads a project's subfolders, though it has a package.json, and knows its dependencies", async () => {
  write('project/package.json', { name: 'clinic', fhirVersions: ['4.0.1'], dependencies: { 'lab.example': '1.0.0' } });
  write('project/structures/a.json', named('A'));
  const definitions = await loadDefinitions({ sources: [join(root, 'project')] });
  expect(definitions.sources[0]?.entries.map(({ name }) => name)).toEqual(['A']);
  expect(definitions.missingDependencies).toEqual(['lab.example#1.0.0']);
});
