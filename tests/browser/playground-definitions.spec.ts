import { packageOf, profileOf } from '../fixtures/playground/package.js';
import { expect, test } from '../support/browser.js';
import { expectAccessible, Playground, PROCEDURE } from '../support/playground.js';

const WARD = 'https://ward.test/StructureDefinition/ward-patient';
const WARDS = 'https://ward.test/ValueSet/statuses';
const PROFILE = profileOf(WARD, 'Patient', [
  { path: 'Patient.maritalStatus', min: 1, binding: { strength: 'required', valueSet: WARDS } },
]);

test('a profile derived in FSH is applied as it is typed, and goes with a share link', async ({ page, context }) => {
  const requested: string[] = [];
  context.on('request', (request) => requested.push(request.url()));
  const playground = await Playground.open(page);
  await playground.paste(PROCEDURE);
  await playground.button('Your definitions').click();
  const pane = page.getByRole('region', { name: 'Your definitions' });
  await expect(pane.locator('.monaco-editor')).toBeVisible();
  expect(requested.filter((url) => /fsh\.js|names\.bin/.test(url))).toEqual([]);

  await playground.button('Derive from the guide').click();
  await expect(playground.status).toContainText('MyProcedure');
  await playground.expectVerdict('valid');
  await page.keyboard.type('* nte 1..1');
  await expect(pane.locator('.squiggly-error')).toBeVisible();
  await expect(pane.locator('[data-rule="fsh-error"]')).toContainText(/nte.*Line 4/);
  await playground.expectVerdict('incomplete');

  await page.keyboard.press('Shift+Home');
  await page.keyboard.type('* outcome 1..1 MS');
  await page.keyboard.type('\n* category from AdministrativeGender (example)');
  await expect(pane.getByRole('row', { name: /^category.*administrative-gender/ })).toBeVisible();
  await expect(pane.getByRole('row', { name: /^outcome/ })).toContainText('1..1');
  await playground.expectVerdict('invalid');
  await expect(playground.errors).toContainText('outcome');
  await expectAccessible(page);

  await playground.button('Share').click();
  await playground.button('Create the link').click();
  const link = page.getByLabel('Link', { exact: true });
  await expect(link).toHaveValue(/#v2=/);
  const received = await Playground.open(await context.newPage(), await link.inputValue());
  await expect(received.status).toContainText(/Invalid.*MyProcedure/);
  await expect(received.page.getByRole('row', { name: /^outcome/ })).toBeVisible();
});

test('a StructureDefinition is applied too, and its mistakes are underlined', async ({ page }) => {
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 390, height: 800 });
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  await playground.paste({ resourceType: 'Patient' });
  await playground.button('Your definitions').click();
  const pane = page.getByRole('region', { name: 'Your definitions' });
  await playground.pressPaste(profileOf(WARD, 'Patient', [{ path: 'Patient.gendr', min: 1 }]));
  await expect(pane.locator('[data-severity="error"]').first()).toContainText('gendr');
  await expect(playground.status).not.toHaveAttribute('data-verdict', 'valid');
  await page.keyboard.press('ControlOrMeta+A');
  await playground.pressPaste(PROFILE);
  await expect(playground.errors).toContainText('maritalStatus');
  await expect(page.getByLabel('Profile', { exact: true })).toHaveValue(WARD);
  await expectAccessible(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});

test('an incomplete verdict says what is missing, and dropping that settles it', async ({ page }) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  const maritalStatus = { coding: [{ system: 'https://ward.test/statuses', code: 'b' }] };
  await playground.paste({ resourceType: 'Patient', meta: { profile: [WARD] }, maritalStatus });
  await playground.expectVerdict('incomplete');
  await playground.expectState('valid');
  await expect(playground.status).toContainText(/^Incomplete.*ward-patient.*package\.tgz/);
  await expect(playground.status).not.toContainText('Valid');
  await expectAccessible(page);

  const manifest = { name: 'test.ward', version: '1.0.0', fhirVersions: ['4.0.1'] };
  await playground.drop({
    'package.tgz': await packageOf({ 'package/package.json': manifest, 'package/profile.json': PROFILE }),
  });
  await expect(playground.notice).toContainText('Added test.ward#1.0.0, with 1 definition.');
  await expect(playground.status).toContainText(/^Incomplete.*statuses/);

  const system = 'https://ward.test/statuses';
  await playground.drop({
    'ValueSet.json': { resourceType: 'ValueSet', url: WARDS, status: 'active', compose: { include: [{ system }] } },
    'CodeSystem.json': { resourceType: 'CodeSystem', url: system, content: 'complete', concept: [{ code: 'b' }] },
  });
  await playground.expectVerdict('valid');
  await playground.button(/^Your definitions/).click();
  await playground.button('Remove test.ward#1.0.0').click();
  await playground.expectVerdict('incomplete');
});
