import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, openSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { workspace } from '../../../tests/support/cli.js';
import { IGLOO } from '../../../tests/support/site.js';
import { bundle, patient, profile, TEST } from '../../../tests/support/validation.js';

const good = patient({ name: [{ text: 'Ana Example' }] });
const bad = patient({ birthDate: '1980-02-30' });
const claiming = patient({ meta: { profile: [`${TEST}Person|6.1.0`] } });
const person = profile('Person', 'Patient', { 'Patient.name': { min: 1 } }, { version: '7.0.0' });
const lines = (...resources) => resources.map((resource) => `${JSON.stringify(resource)}\n`).join('');

describe('the verdict of igloo validate', () => {
  it('is incomplete in every format for a claim of a profile that is not loaded', () => {
    const { igloo } = workspace({ 'a.json': claiming });
    const as = (format) => igloo(['validate', 'a.json', '--format', format]).stdout;
    for (const text of [as('text'), as('summary'), as('html')]) {
      expect(text).toMatch(/Incomplete/);
      expect(text).toMatch(/Supply the guide that defines it with .*--ig/);
      expect(text).not.toMatch(/\bValid\b/);
    }
    expect(JSON.parse(as('json')).meta.tag).toEqual([{ system: 'urn:fhir-igloo:verdict', code: 'incomplete' }]);
    expect(JSON.parse(as('sarif')).runs[0].properties.verdict).toBe('incomplete');
  });

  it("is incomplete against a guide's profile that could be built only in part", () => {
    const orphan = {
      ...person,
      id: 'Person',
      baseDefinition: 'http://hl7.org/fhir/us/absent/StructureDefinition/base',
    };
    const { igloo } = workspace({ 'a.json': good, 'guide/profiles/person.json': orphan });
    const { stdout } = igloo(['validate', 'a.json', '--ig', 'guide', '--match']);
    expect(stdout).toMatch(
      /Only a part of the profile `Person` was checked, because .* missing.*\[profile-unchecked\][^]*^Incomplete/m,
    );
  });

  it('fails the run as --fail-on says', () => {
    const warned = patient({
      maritalStatus: { coding: [{ system: 'http://hl7.org/fhir/administrative-gender', code: 'male' }] },
    });
    const { igloo } = workspace({ 'claiming.json': claiming, 'warned.json': warned });
    const status = (file, kind) => igloo(['validate', file, '--fail-on', kind]).status;
    expect([status('claiming.json', 'error'), status('claiming.json', 'incomplete')]).toEqual([0, 1]);
    expect([status('warned.json', 'incomplete'), status('warned.json', 'warning')]).toEqual([0, 1]);
  });

  it("reads a folder's archives, arrays and linked folders, and passes over an export's log and manifest", () => {
    const { folder, igloo } = workspace({
      'in/a.ndjson.gz': gzipSync(lines(good, bad)),
      'in/b.zip': zipSync({ 'c.json': strToU8(JSON.stringify(bad)) }),
      'in/d.json': [good, bad],
      'in/log.ndjson': lines({ exportId: '1', eventId: 'kickoff' }),
      'in/manifest.json': { transactionTime: '2024-01-01T00:00:00Z', output: [] },
      'other/e.json': bad,
    });
    symlinkSync('../other', join(folder, 'in/link'));
    symlinkSync('../in', join(folder, 'other/back'));
    const { stdout, stderr } = igloo(['validate', 'in']);
    expect(stdout.match(/^\S+(?= error)/gm)).toEqual([
      'in/a.ndjson.gz:2:39',
      'in/b.zip/c.json:1:39',
      'in/d.json:12:18',
      'in/link/e.json:3:16',
    ]);
    expect(stdout).toContain('Invalid: 6 resources, 4 invalid (FHIR');
    expect(stderr).toMatch(/in\/log.ndjson was passed over: it is the log[^]*in\/manifest.json was passed over/);
  });

  it('is incomplete when a file is skipped, and exits with 2 when one is damaged', () => {
    const { igloo } = workspace({
      'in/a.json': good,
      'in/b.tar.gz': 'x',
      'c.ndjson.gz': gzipSync(lines(good)).subarray(0, 30),
    });
    const skipped = igloo(['validate', 'in']);
    expect(skipped.stdout).toMatch(
      /in\/b.tar.gz was skipped.*\[input-skipped\][^]*^Incomplete: 1 resource, none invalid, 1 file not read/m,
    );
    expect(skipped.status).toBe(0);
    expect(igloo(['validate', 'c.ndjson.gz'])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^error: c.ndjson.gz .*cut short/),
    });
  });

  it('finds a name whose accent is written the other way, and keeps escape codes out of JSON', () => {
    const { igloo } = workspace({ ['guía/josé.json'.normalize('NFD')]: patient({ gender: '\u009b2J' }) });
    const { status, stdout } = igloo(['validate', 'guía/josé.json'.normalize('NFC'), '--format', 'json']);
    expect([status, stdout.includes('\u009b'), stdout.includes('\\u009b')]).toEqual([1, false, true]);
  });

  it('matches, and accepts the findings that --suppress names by rule and path', () => {
    const { igloo } = workspace({
      'a.json': bundle('collection', [patient({ id: '1' }), { ...bad, id: '2' }]),
      'ig/person.json': person,
      'names.txt': '== Suppressed Messages ==\n# Names are withheld.\ncardinality-min Patient.name\n',
      'all.txt': '# Known.\ncardinality-min Patient.name\nprimitive-format Patient.birthDate\n',
    });
    const run = (...options) => igloo(['validate', 'a.json', '--ig', 'ig', '--match', ...options]);
    expect(run('--suppress', 'names.txt').stdout).toMatch(/^Invalid .*: 1 error, .* 2 suppressed/m);
    const { status, stdout } = run('--suppress', 'all.txt', '--format', 'summary');
    expect(stdout).toMatch(/Patient +Person \(2 matched\) +0 +0 +2\n[^]*3 {2}Known\.\n[^]*^Valid: 3 resources/m);
    expect(status).toBe(0);
  });

  it('stays incomplete, but does not fail, when what went unchecked is suppressed', () => {
    const { igloo } = workspace({ 'a.json': claiming, 'known.txt': '# Not ours.\nprofile-unchecked\n' });
    const { status, stdout } = igloo(['validate', 'a.json', '--suppress', 'known.txt', '--fail-on', 'incomplete']);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^Incomplete .*1 suppressed/m)]);
  });

  it('accepts an undefined extension at an example host only with --allow-example-urls', () => {
    const { igloo } = workspace({
      'a.json': patient({ extension: [{ url: 'http://example.org/hat', valueString: 'x' }] }),
    });
    expect([[], ['--allow-example-urls']].map((flag) => igloo(['validate', 'a.json', ...flag]).status)).toEqual([1, 0]);
  });

  it('is never exit code 0 when the reader closes the pipe early', async () => {
    const { folder } = workspace({ 'a.ndjson': lines(bad).repeat(20_000) });
    const child = spawn(process.execPath, [IGLOO, 'validate', join(folder, 'a.ndjson')], {
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await once(child, 'close')).toEqual([2, null]);
  });

  it.runIf(existsSync('/dev/full'))('is one line and exit code 2 when the disk is full', () => {
    const { folder } = workspace({ 'a.json': good });
    const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
    const { status, stderr } = spawnSync(process.execPath, [IGLOO, 'validate', 'a.json'], {
      cwd: folder,
      stdio,
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: the disk is full.*\n$/)]);
  });
});
