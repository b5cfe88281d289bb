import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { workspace } from '../../tests/support/cli.js';

it('starts a guide that passes --strict, until an example breaks its profile', () => {
  const { folder, igloo } = workspace();
  expect(igloo(['init', 'Mi Guía']).status).toBe(0);
  const workflow = parse(readFileSync(join(folder, 'Mi Guía/.github/workflows/pages.yml'), 'utf8'));
  expect(JSON.stringify(workflow.jobs.publish.steps)).toContain('npx --no-install igloo release');

  const built = igloo(['build', 'Mi Guía', '--strict']);
  expect(built.stdout).toMatch(
    /✓ Reading sources[^]*Built \d+ pages \(1 guide, 1 definition, 1 example\)[^]*QA: 0 errors, 0 warnings/,
  );
  expect(built.status).toBe(0);
  expect(readFileSync(join(folder, 'dist/StructureDefinition-clinic-patient.html'), 'utf8')).toContain(
    '/fhir/mi-guia/',
  );

  const example = join(folder, 'Mi Guía/profiles/examples/Patient-example.json');
  writeFileSync(example, JSON.stringify({ ...JSON.parse(readFileSync(example, 'utf8')), name: undefined }));
  expect(igloo(['validate', example, '--ig', 'Mi Guía']).status).toBe(1);
  const failed = igloo(['build', 'Mi Guía', '--strict']);
  expect(failed.stdout).toContain('profiles/examples/Patient-example.json:1:');
  expect(failed.status).toBe(1);
});

it('never overwrites a file when it starts a guide', () => {
  const { folder, igloo } = workspace({ 'a/content/index.mdx': 'mine', 'b/README.md': 'mine' });
  const refused = igloo(['init', 'a']);
  expect([refused.status, existsSync(join(folder, 'a/profiles'))]).toEqual([2, false]);
  expect(refused.stderr).toContain('content/index.mdx');
  expect(igloo(['init', 'b']).status).toBe(0);
  expect(readFileSync(join(folder, 'b/README.md'), 'utf8')).toBe('mine');
});

it('gives an existing guide only what it needs to be published', () => {
  const { folder, igloo } = workspace({ 'sushi-config.yaml': 'id: mine\n' });
  expect(igloo(['init']).status).toBe(0);
  expect(readdirSync(folder).sort()).toEqual(['.github', '.gitignore', 'package.json', 'sushi-config.yaml']);
  expect(igloo(['init', 'sushi-config.yaml'])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('is a file'),
  });
});

it('exits with 2 for a source that cannot be built, and for an unknown command', () => {
  const { igloo } = workspace();
  expect(igloo(['build', 'nowhere'])).toMatchObject({ status: 2, stderr: expect.stringMatching(/^error: .*nowhere/) });
  expect(igloo(['valdate'])).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean validate?') });
});

it('has help that names every command and the exit codes', () => {
  const { status, stdout } = workspace().igloo(['--help']);
  expect(stdout).toMatch(/build[^]*dev[^]*init[^]*validate[^]*Exit codes/);
  expect(status).toBe(0);
});
