import { join } from 'node:path';
import { expect, it } from 'vitest';
import { archiveOf, folderWith, packageFiles, patient, profile } from '../../tests/support/guide-sources.js';
import { isPackage, readArchive, readPackage } from './archive.js';

const FILES = packageFiles('lab.example', '1.0.0', {
  'a.json': `\uFEFF${JSON.stringify(profile('a'))}`,
  'broken.json': '{',
  'example/p.json': patient('p'),
});
const archive = (bytes: Uint8Array) => join(folderWith({ 'lab.tgz': bytes }), 'lab.tgz');

it.each([
  ['an archive', () => archive(archiveOf(FILES))],
  ['a folder of the cache', () => folderWith(FILES)],
  ['an unpacked package', () => join(folderWith(FILES), 'package')],
])('reads %s, without its examples and in spite of a bad file', async (_, path) => {
  expect(isPackage(path())).toBe(true);
  const { source, faults, fhirVersion } = await readPackage(path());
  expect(source).toMatchObject({ name: 'lab.example', version: '1.0.0', webUrl: 'http://lab.example/fhir/' });
  expect(source.entries.map((entry) => source.read(entry))).toEqual([profile('a')]);
  expect(faults.map(({ file }) => file.split('/').pop())).toEqual(['broken.json']);
  expect(fhirVersion).toBe('4.0.1');
});

it('does not take an npm project for a package', () => {
  const manifest = { name: 'site', overrides: { 'hl7.fhir.r4.core': '4.0.1' } };
  expect(isPackage(folderWith({ 'package.json': manifest }))).toBe(false);
});

it.each(['package/../../x.json', '/tmp/x.json', 'package\\..\\..\\x.json', 'C:/x.json'])(
  'refuses the entry %s',
  async (path) => {
    await expect(readArchive(archive(archiveOf({ [path]: '{}' })))).rejects.toThrow('leads outside');
  },
);

it('leaves links out', async () => {
  const bytes = archiveOf(
    { 'package/link': '', 'package/a': 'a' },
    { 'package/link': { type: 'SymbolicLink', linkpath: '..' } },
  );
  expect([...(await readArchive(archive(bytes))).keys()]).toEqual(['a']);
});

it('refuses an archive that unpacks to more than the limit', async () => {
  const bytes = archiveOf({ 'package/a': 'a'.repeat(700_000), 'package/b': 'b'.repeat(700_000) });
  await expect(readArchive(archive(bytes), 2 ** 20)).rejects.toThrow('more than the limit of 1 MB');
});

it('names what is wrong with something that is no package', async () => {
  await expect(readPackage(archive(Buffer.alloc(0)))).rejects.toThrow('lab.tgz');
  await expect(readPackage(archive(archiveOf({ 'package/a.json': '{}' })))).rejects.toThrow('package.json');
});
