import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { follow } from '../support/browser.js';
import { BASE, OFFLINE, REPOSITORY, serveForTests } from '../support/site.js';

const PROFILE = 'http://example.org/fhir/guide/StructureDefinition/clinic-patient';

test('the packed tarball, installed in an empty folder, starts, builds and validates a guide', async ({ page }) => {
  const folder = mkdtempSync(join(tmpdir(), 'igloo-package-'));
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, env: OFFLINE, encoding: 'utf8' });
  const igloo = (...args) => run(join(folder, 'node_modules/.bin/igloo'), ...args);
  try {
    run('npm', 'pack', '--ignore-scripts', '--silent', REPOSITORY);
    const [tarball] = readdirSync(folder);
    writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
    run('npm', 'install', '--prefer-offline', `./${tarball}`);

    igloo('init', 'guide');
    expect(readFileSync(join(folder, 'guide/package.json'), 'utf8')).toContain(`"file:../${tarball}"`);
    expect(igloo('build', 'guide', '--strict', '--base', BASE)).toContain('QA: 0 errors');
    expect(igloo('validate', 'guide/profiles/examples', '--ig', 'guide')).toContain('Valid');

    writeFileSync(
      join(folder, 'use.ts'),
      `import { createValidator, loadDefinitions } from 'fhir-igloo';
       const validator = createValidator(await loadDefinitions({ fhirVersion: '4.0.1', sources: ['guide/profiles'] }));
       const { issue } = await validator.validate('{"resourceType":"Patient"}', { profiles: ['${PROFILE}'] });
       console.log(String(issue.filter(({ severity }) => severity === 'error').length));`,
    );
    const tsc = join(REPOSITORY, 'node_modules/typescript/bin/tsc');
    run(process.execPath, tsc, '--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'fhir', 'use.ts');
    expect(run(process.execPath, 'use.js').trim()).toBe('2');

    const site = await serveForTests(join(folder, 'dist'));
    try {
      await page.goto(`${site.url}Patient-example.html`);
      await follow(page.getByRole('link', { name: 'Open in playground' }).first());
      const status = page.locator('[role="status"][data-state]');
      await expect(status).toHaveAttribute('data-state', 'valid');
      await page.locator('.monaco-editor').first().click();
      await page.keyboard.press('ControlOrMeta+A');
      await page.keyboard.insertText('{"resourceType": "Patient", "birthDate": "1980-02-30"}');
      await expect(status).toHaveAttribute('data-state', 'invalid');
    } finally {
      site.stop();
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
});
