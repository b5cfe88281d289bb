import { symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { workspace } from '../../../tests/support/cli.js';
import { LIMITS } from '../../fhir/limits.js';
import { createValidator, loadDefinitions } from '../../index.js';

const good = { resourceType: 'Patient', birthDate: '1980-01-01' };
const bad = { resourceType: 'Patient', birthDate: '1980-02-30' };
const lines = (...resources) => resources.map((resource) => `${JSON.stringify(resource)}\n`).join('');
const places = (stdout) => stdout.match(/^\S+:\d+:\d+ (error|fatal)/gm);
const profile = (fhirVersion) => ({
  resourceType: 'StructureDefinition',
  id: 'named',
  url: 'http://example.org/named',
  name: 'NamedPatient',
  status: 'draft',
  fhirVersion,
  kind: 'resource',
  abstract: false,
  type: 'Patient',
  baseDefinition: 'http://hl7.org/fhir/StructureDefinition/Patient',
  derivation: 'constraint',
  differential: { element: [{ id: 'Patient.name', path: 'Patient.name', min: 1 }] },
});

describe('igloo validate', () => {
  it('exits with 0 for a valid resource', () => {
    const { status, stdout } = workspace({ 'a.json': good }).igloo(['validate', 'a.json']);
    expect(stdout).toMatch(/^Valid \(FHIR 4\.0\.1\): 0 errors/m);
    expect(status).toBe(0);
  });

  it('prints the place of an error with a code frame, and exits with 1', () => {
    const { status, stdout } = workspace({ 'a.json': bad }).igloo(['validate', 'a.json']);
    expect(places(stdout)).toEqual(['a.json:3:16 error']);
    expect(stdout).toContain(
      '  3 |   "birthDate": "1980-02-30"\n    |                ^^^^^^^^^^^^ Patient.birthDate\n',
    );
    expect(status).toBe(1);
  });

  it('names a link in a folder that leads nowhere', () => {
    const { folder, igloo } = workspace({ 'in/a.json': good });
    symlinkSync('gone.json', join(folder, 'in/b.json'));
    expect(igloo(['validate', 'in'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('in/b.json: it is a link'),
    });
  });

  it("says that R5's definitions stand in for R6's", () => {
    const { status, stderr } = workspace({ 'a.json': good }).igloo(['validate', 'a.json', '--fhir-version', '6.0.0']);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*R6.*R5/)]);
  });

  it('warns of an empty NDJSON file', () => {
    const { igloo } = workspace({ 'a.ndjson': '' });
    expect(igloo(['validate', 'a.ndjson'])).toMatchObject({ status: 0, stderr: 'warning: a.ndjson is empty.\n' });
  });

  it('reads folders, in order, and leaves out what is not a resource file', () => {
    const xml = '<Patient xmlns="http://hl7.org/fhir">\n<birthDate value="x"/></Patient>';
    const { igloo } = workspace({
      'in/b.xml': xml,
      'in/a/c.json': bad,
      'in/ok.json': good,
      'in/package.json': {},
      'in/notes.txt': '',
    });
    const { stdout } = igloo(['validate', 'in']);
    expect(places(stdout).map((place) => place.split(':', 2).join(':'))).toEqual(['in/a/c.json:3', 'in/b.xml:2']);
    expect(stdout).toContain('3 resources, 2 invalid');
  });

  it.each([
    ['UTF-8', (text) => text],
    ['CRLF and a byte-order mark', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ])('numbers the lines of NDJSON in %s, from a file or a pipe', (_name, save) => {
    const input = save(`${lines(good, bad)}\n{"resourceType":\n${JSON.stringify(bad)}`);
    const { igloo } = workspace({ 'a.ndjson': input });
    const lineNumbers = ({ stdout }) => places(stdout).map((place) => Number(place.split(':')[1]));
    expect(lineNumbers(igloo(['validate', 'a.ndjson']))).toEqual([2, 4, 5]);
    expect(lineNumbers(igloo(['validate', '-'], { input }))).toEqual([2, 4, 5]);
  });

  it('says once that a file named as NDJSON is an indented array', () => {
    const { stdout } = workspace({ 'a.ndjson': [good, good] }).igloo(['validate', 'a.ndjson']);
    expect(places(stdout)).toEqual(['a.ndjson:1:1 fatal']);
    expect(stdout).toContain('[format-several-resources]');
  });

  it('keeps the order and the count of NDJSON that is large enough for threads', () => {
    const padded = { ...good, name: [{ text: 'x'.repeat(10_000) }] };
    const { igloo } = workspace({
      'a.ndjson': lines(...Array.from({ length: 1200 }, (_, line) => (line % 100 === 99 ? bad : padded))),
    });
    const { stdout } = igloo(['validate', 'a.ndjson']);
    expect(places(stdout)).toEqual(Array.from({ length: 12 }, (_, index) => `a.ndjson:${100 * (index + 1)}:39 error`));
    expect(stdout).toContain('1,200 resources, 12 invalid');
  });

  it('writes an OperationOutcome for one document, and a valid Bundle of them for several', async () => {
    const { igloo } = workspace({ 'a.json': good, 'b.json': bad, 'c.ndjson': '' });
    const outcome = JSON.parse(
      igloo(['validate', '-', '--format', 'json'], { input: JSON.stringify(bad, undefined, 1) }).stdout,
    );
    expect(outcome.issue.find(({ severity }) => severity === 'error').expression).toEqual(['Patient.birthDate']);

    const { stdout } = igloo(['validate', 'a.json', 'b.json', '--format', 'json']);
    expect(JSON.parse(stdout).entry.map(({ resource }) => resource.extension[0].valueString)).toEqual([
      'a.json',
      'b.json',
    ]);
    const { issue } = await createValidator(await loadDefinitions()).validate(stdout);
    expect(issue.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(JSON.parse(igloo(['validate', 'c.ndjson', '--format', 'json']).stdout)).toEqual({
      resourceType: 'Bundle',
      type: 'collection',
    });
  });

  it('writes SARIF with the region and the rule', () => {
    const { stdout } = workspace({ 'a b.json': bad }).igloo([
      'validate',
      'a b.json',
      '--format',
      'sarif',
      '--level',
      'error',
    ]);
    const [{ tool, results }] = JSON.parse(stdout).runs;
    expect(results).toHaveLength(1);
    expect(results[0].locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: 'a%20b.json' },
      region: { startLine: 3, startColumn: 16, endLine: 3, endColumn: 28 },
    });
    expect(tool.driver.rules.map(({ id }) => id)).toContain(results[0].ruleId);
  });

  it('takes the FHIR version from --ig, and a profile by URL or by name', () => {
    const { igloo } = workspace({ 'a.json': good, 'ig/named.json': profile('5.0.0') });
    for (const name of ['http://example.org/named', 'NamedPatient']) {
      const { stdout } = igloo(['validate', 'a.json', '--ig', 'ig', '--profile', name]);
      expect(stdout).toContain('Invalid (FHIR 5.0.0): 1 error');
      expect(stdout).toContain('Patient.name');
    }
  });

  it('finds name#version in the package cache', () => {
    const { igloo } = workspace({
      'a.json': good,
      '.cache/example.named#1.0.0/package/package.json': {
        name: 'example.named',
        version: '1.0.0',
        fhirVersions: ['4.0.1'],
      },
      '.cache/example.named#1.0.0/package/named.json': profile('4.0.1'),
    });
    expect(igloo(['validate', 'a.json', '--ig', 'example.named#1.0.0', '--profile', 'named']).status).toBe(1);
  });

  it("does not let a file's escape codes reach the terminal", () => {
    const { stdout } = workspace({ 'a.json': '{"resourceType":"Patient","\u001b[2J":1}' }).igloo([
      'validate',
      'a.json',
    ]);
    expect(places(stdout).length).toBeGreaterThan(0);
    expect(stdout).not.toContain('\u001b');
  });

  it('validates a Bundle of 50 MB under a memory cap, to its last entry', () => {
    const resource = { ...good, name: [{ text: 'x'.repeat(1000) }], telecom: [{ system: 'phone', value: '555' }] };
    const entry = Array.from({ length: 45_000 }, (_, id) => ({
      fullUrl: `http://example.org/Patient/${id}`,
      resource: { ...(id === 44_999 ? bad : resource), id: String(id) },
    }));
    const text = JSON.stringify({ resourceType: 'Bundle', type: 'collection', entry });
    const { stdout } = workspace({ 'a.json': text }).igloo(['validate', 'a.json'], {
      node: ['--max-old-space-size=512'],
    });
    expect(text.length).toBeGreaterThan(50e6);
    expect(places(stdout)).toHaveLength(1);
    expect(stdout).toContain('Bundle.entry[44999].resource.birthDate');
  });

  it('refuses a document or a line past the size limit, under a memory cap, and goes on', () => {
    const { folder, igloo } = workspace({ 'a.json': '{', 'b.ndjson': `${lines(bad)}{` });
    for (const file of ['a.json', 'b.ndjson']) truncateSync(join(folder, file), LIMITS.documentBytes + 1000);
    const { status, stdout } = igloo(['validate', 'a.json', 'b.ndjson'], { node: ['--max-old-space-size=96'] });
    expect(places(stdout)).toEqual(['a.json:1:1 fatal', 'b.ndjson:1:39 error', 'b.ndjson:2:1 fatal']);
    expect(stdout).toContain('[format-too-large]');
    expect(status).toBe(1);
  });

  it.each([
    [['missing.json'], 'missing.json: there is no such file or folder'],
    [['a.json', '--ig', 'nowhere'], '--ig nowhere: there is no such file or folder'],
    [['a.json', '--ig', 'broken.json'], '--ig broken.json:1:'],
    [['a.json', '--ig', 'example.absent#1.0.0'], '--ig example.absent#1.0.0: it is not in the package cache'],
    [
      ['a.json', '--ig', 'named.json', '--profile', 'http://example.org/nmed'],
      'Did you mean http://example.org/named?',
    ],
    [['a.json', '--fhir-version', '1.0.2'], 'no definitions for FHIR version "1.0.2"'],
    [['a.json', '--format', 'yaml'], 'Allowed choices are text, json, sarif'],
    [[], 'missing required argument'],
  ])('exits with 2 for %j', (args, message) => {
    const { igloo } = workspace({ 'a.json': good, 'named.json': profile('4.0.1'), 'broken.json': '{"resourceType":' });
    const { status, stderr } = igloo(['validate', ...args]);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(2);
  });
});
