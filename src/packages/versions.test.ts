import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import {
  archiveOf,
  CLINIC,
  folderWith,
  packageFiles,
  patient,
  profile,
  useEmptyCaches,
} from '../../tests/support/guide-sources.js';
import { mockRegistry, useNoProxy } from '../../tests/support/registry.js';
import { IGLOO } from '../../tests/support/site.js';
import { createChecker } from '../validator/checker.js';
import { loadDefinitions } from './load.js';

const url = (id: string) => `${CLINIC}/StructureDefinition/${id}`;
const derived = (id: string) => profile(id, { active: { min: 0 } }, { baseDefinition: url('base') });
const base = (version: string, element: string, fields: object = { version }) =>
  packageFiles('base.example', version, { 'base.json': profile('base', { [element]: { min: 1 } }, fields) });
const child = (baseVersion: string) =>
  packageFiles('child.example', '1.0.0', { 'child.json': derived('child') }, { 'base.example': baseVersion });

/** What an empty Patient lacks for a profile, which must be the same in either order of the packages. */
async function lacks(id: string, ...packages: ReturnType<typeof packageFiles>[]) {
  const folders = packages.map((files) => folderWith(files));
  const [one, other] = await Promise.all(
    [folders, folders.toReversed()].map(async (sources) => {
      const { issues } = createChecker(await loadDefinitions({ sources })).check(patient('p', id, {}));
      return issues.filter(({ rule }) => rule === 'cardinality-min').map(({ source }) => source?.elementId);
    }),
  );
  expect(other).toEqual(one);
  return one;
}

describe('an unversioned URL', () => {
  const [first, second] = [base('1.9.0', 'gender'), base('1.10.0', 'birthDate')];

  it('means the latest version in an instance', async () => {
    expect(await lacks('base', first, second)).toEqual(['Patient.birthDate']);
    expect(await lacks('base', first, second, child('1.9.0'))).toEqual(['Patient.birthDate']);
  });

  it("means the version in its package's dependency", async () => {
    expect(await lacks('child', first, second, child('1.9.0'))).toEqual(['Patient.gender']);
    expect(await lacks('child', first, second, child('1.10.0'))).toEqual(['Patient.birthDate']);
  });

  it('means the version in its own package, even if the definitions state none', async () => {
    const older = { ...base('1.0.0', 'gender', {}), 'package/own.json': derived('own') };
    expect(await lacks('own', older, base('2.0.0', 'birthDate', {}))).toEqual(['Patient.gender']);
  });

  it("means a guide's direct dependency before one that comes through another package", async () => {
    const guide = packageFiles('guide.example', '1.0.0', {}, { 'base.example': '1.9.0', 'child.example': '1.0.0' });
    expect(await lacks('base', guide, first, second, child('1.10.0'))).toEqual(['Patient.gender']);
    expect(await lacks('child', guide, first, second, child('1.10.0'))).toEqual(['Patient.birthDate']);
  });
});

describe('the built command', () => {
  beforeEach(() => {
    useEmptyCaches();
    useNoProxy();
  });

  // The registry runs in this process, so the command must not block it.
  const validate = (resource: object, ...options: string[]) =>
    new Promise<{ status: unknown; output: string }>((resolve) => {
      const file = join(folderWith({ 'a.json': resource }), 'a.json');
      execFile(process.execPath, [IGLOO, 'validate', file, ...options], (error, stdout, stderr) =>
        resolve({ status: error?.code ?? 0, output: stdout + stderr }),
      );
    });

  it('downloads a package and what it depends on', async () => {
    await mockRegistry({
      '/child.example/1.0.0': archiveOf(child('1.9.0')),
      '/base.example/1.9.0': archiveOf(base('1.9.0', 'gender')),
    });
    const { status, output } = await validate(patient('p', 'child'), '--ig', 'child.example#1.0.0');
    expect(output).toMatch(/`Patient.gender` is missing.*\[cardinality-min\]/);
    expect(status).toBe(1);
  });

  it('downloads the terminology that a supplied package pins, or says that its own stands in', async () => {
    const system = 'http://terminology.hl7.org/CodeSystem/organization-type';
    const codes = { resourceType: 'CodeSystem', url: system, content: 'complete', concept: [{ code: 'kiosk' }] };
    const kiosk = { resourceType: 'Organization', name: 'Kiosk', type: [{ coding: [{ system, code: 'kiosk' }] }] };
    const pinning = folderWith(packageFiles('guide.example', '1.0.0', {}, { 'hl7.terminology.r4': '5.5.0' }));
    expect((await validate(kiosk, '--ig', pinning)).output).toContain('hl7.terminology.r4#5.5.0 is not at hand');

    const pinned = packageFiles('hl7.terminology', '5.5.0', { 'codes.json': codes });
    await mockRegistry({ '/hl7.terminology.r4/5.5.0': archiveOf(pinned) });
    const { status, output } = await validate(kiosk, '--ig', pinning);
    expect(output).not.toMatch(/code-unknown|not at hand/);
    expect(status).toBe(0);
  });
});
