import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { profileOf } from '../fixtures/playground/package.js';
import { test as base, expect } from '../support/browser.js';
import { expectAccessible, Playground } from '../support/playground.js';
import { IGLOO, OFFLINE, serveForTests } from '../support/site.js';

const CANONICAL = 'https://ward.test';
const PATIENT = `${CANONICAL}/StructureDefinition/ward-patient`;
const MODEL = `${CANONICAL}/StructureDefinition/Bed`;

/** A guide whose profile requires one element, with an example that uses an undefined extension, and one of a model. */
function guideFiles(version: string, required: string) {
  const string = [{ code: 'string' }];
  const bed = [{ path: 'Bed' }, { path: 'Bed.label', min: 1, max: '1', type: string }];
  const example = (reference: string, exampleCanonical: string) => ({ reference: { reference }, exampleCanonical });
  return {
    'ImplementationGuide.json': {
      resourceType: 'ImplementationGuide',
      id: 'ward',
      url: `${CANONICAL}/ImplementationGuide/ward`,
      version,
      name: 'Ward',
      status: 'active',
      date: '2025-01-01',
      packageId: 'test.ward',
      fhirVersion: ['4.0.1'],
      definition: { resource: [example('Patient/one', PATIENT), example('Binary/bed', MODEL)] },
    },
    'patient.json': profileOf(PATIENT, 'Patient', [{ path: `Patient.${required}`, min: 1 }]),
    'bed.json': {
      ...profileOf(MODEL, 'Element', bed),
      name: 'Bed',
      kind: 'logical',
      type: MODEL,
      derivation: 'specialization',
    },
    'examples/one.json': {
      resourceType: 'Patient',
      id: 'one',
      extension: [{ url: 'http://example.org/fhir/StructureDefinition/undefined', valueString: 'a' }],
      gender: 'other',
      birthDate: '2000',
    },
    'examples/bed.json': {
      resourceType: 'Binary',
      id: 'bed',
      contentType: 'application/json',
      data: btoa('{ "label": "B2" }'),
    },
  };
}

const test = base.extend<{
  site: { url: string; stop(): void; release(version: string, required: string): Promise<void> };
}>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  site: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'igloo-releases-'));
    const release = async (version: string, required: string) => {
      for (const [name, json] of Object.entries(guideFiles(version, required))) {
        const file = join(folder, 'guide/profiles', name);
        mkdirSync(dirname(file), { recursive: true });
        writeFileSync(file, JSON.stringify(json));
      }
      await promisify(execFile)(process.execPath, [IGLOO, 'release', 'guide', '--site', 'site'], {
        cwd: folder,
        env: OFFLINE,
      });
    };
    await release('1.0.0', 'gender');
    const server = await serveForTests(join(folder, 'site'));
    await use({ ...server, release });
    server.stop();
    rmSync(folder, { recursive: true, force: true });
  },
  baseURL: ({ site }, use) => use(site.url),
});

test.use({ expectedErrors: /Failed to load resource/ });

// One test, because each release takes seconds to build.
test('a released guide: its examples, use offline, a newer build, and an earlier version', async ({
  page,
  context,
  site,
}) => {
  test.slow();
  const stored = () =>
    page.evaluate(async () => [...(await caches.keys()), ...(await navigator.serviceWorker.getRegistrations())].length);
  const playground = await Playground.open(page, 'playground.html?example=Binary-bed');

  await test.step('an untouched example has the verdict of its page', async () => {
    await playground.expectVerdict('valid');
    expect(await playground.text()).toBe('{ "label": "B2" }');
    await page.getByLabel('Example').selectOption('Patient-one');
    await expect(playground.status).toContainText('WardPatient');
    await playground.expectVerdict('valid');
    await playground.input.press('Space');
    await playground.settled();
    await expect(playground.status).not.toHaveAttribute('data-verdict', 'valid');
    await page.keyboard.press('ControlOrMeta+Z');
    await playground.expectVerdict('valid');
  });

  await test.step('nothing is stored until the reader has seen the size and asked', async () => {
    await playground.button('Use offline').click();
    await expect(page.getByRole('dialog')).toContainText(/It takes \d+ MB/);
    await expectAccessible(page, 'dialog[open]');
    expect(await stored()).toBe(0);
    await playground.button('Save').click();
    await expect(page.getByRole('dialog')).toContainText('Saved.', { timeout: 120_000 });
  });

  await test.step('a newer build replaces the saved one, while an open page keeps its own', async () => {
    await page.reload();
    await playground.settled();
    await site.release('2.0.0', 'birthDate');
    const newer = await Playground.open(await context.newPage(), 'playground.html');
    await newer.paste({ resourceType: 'Patient', gender: 'male' });
    await expect(newer.errors).toContainText('birthDate');
    await playground.paste({ resourceType: 'Patient', gender: 'male' });
    await playground.expectVerdict('valid');

    await newer.page.getByLabel('Version', { exact: true }).last().selectOption('1.0.0');
    await newer.expectVerdict('valid');
    await expect(newer.status).toContainText('version 1.0.0');
    await expectAccessible(newer.page);
    await newer.page.close();
    await expect(async () => {
      await page.goto('index.html');
      expect(await page.evaluate(async () => (await caches.keys()).length)).toBe(1);
    }).toPass();
  });

  await test.step('without a network, the page reloads and a type not used before is checked', async () => {
    site.stop();
    await page.goto('StructureDefinition-ward-patient.html');
    await expect(page.locator('main')).toContainText('2.0.0');
    await page.goto('playground.html');
    await playground.paste({ resourceType: 'Location', status: 'shut' });
    await expect(playground.errors).toHaveAttribute('data-path', 'Location.status');
    await playground.paste({ resourceType: 'Patient', gender: 'male' });
    await expect(playground.errors).toContainText('birthDate');
    await playground.button('Use offline').click();
    await playground.button('Remove the saved guide').click();
    await expect.poll(stored).toBe(0);
  });
});
