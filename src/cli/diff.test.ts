import { expect, test } from 'vitest';
import { workspace } from '../../tests/support/cli.js';
import { archiveOf, CLINIC, packageFiles, patient, profile } from '../../tests/support/guide-sources.js';

const OLD = archiveOf(
  packageFiles('clinic.guide', '1.0.0', {
    'StructureDefinition-p.json': profile('p'),
    'example/Patient-a.json': patient('a', 'p'),
  }),
);

test('a breaking change and the old example that it breaks are reported, and fail only --strict', () => {
  const { igloo } = workspace({
    'old.tgz': OLD,
    'new/p.json': profile('p', { gender: { min: 1, fixedCode: '\x1b[2J' } }),
  });
  const text = igloo(['diff', 'old.tgz', 'new']);
  expect(text.status).toBe(0);
  expect(text.stdout).toContain('[breaking for receivers] Patient.name: Minimum cardinality: 1 → 0.');
  expect(text.stdout).toContain('Example Patient-a: now invalid');
  expect(text.stdout).not.toContain('\x1b');

  const json = igloo(['diff', 'old.tgz', 'new', '--format', 'json', '--strict']);
  expect(json.status).toBe(1);
  const report = JSON.parse(json.stdout);
  expect(report).toMatchObject({
    old: { version: '1.0.0' },
    breaking: true,
    examples: [{ example: 'Patient-a', verdict: 'invalid' }],
  });
  expect(report.changes).toContainEqual({
    resourceType: 'StructureDefinition',
    url: `${CLINIC}/StructureDefinition/p`,
    element: 'Patient.gender',
    property: 'min',
    before: '0',
    after: '1',
    impact: ['breaking-for-senders'],
    reason: expect.stringContaining('refused'),
  });
}, 60_000);

test('compatible changes pass --strict; a file that cannot be read is named; a missing source is exit 2', () => {
  const { igloo } = workspace({
    'old.tgz': OLD,
    'new/p.json': profile('p'),
    'new/q.json': profile('q'),
    'new/broken.json': '{ "resourceType": "ValueSet", ',
  });
  const { status, stdout, stderr } = igloo(['diff', 'old.tgz', 'new', '--strict']);
  expect(stdout).toContain('Changes: 1 compatible.');
  expect(stderr).toContain('broken.json:1');
  expect(status).toBe(0);
  expect(igloo(['diff', 'gone', 'new'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('gone does not exist'),
  });
}, 60_000);
