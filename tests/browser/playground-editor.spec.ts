import AxeBuilder from '@axe-core/playwright';
import { expect, test } from '../support/browser.js';
import { Playground, PROCEDURE } from '../support/playground.js';

const PRACTITIONER = 'https://hl7chile.cl/fhir/ig/clcore/StructureDefinition/CorePrestadorCl';
const CARDIO = 'cardio/playground.html?example=Procedure-bypass-and-valve';

test('completes properties, required ones first, and then their codes', async ({ page }) => {
  const playground = await Playground.open(page);
  await playground.paste('{\n  "resourceType": "Procedure",\n  ¦\n}');
  await page.keyboard.press('Control+Space');
  await expect(playground.suggestions.first()).toContainText('required');
  await page.keyboard.type('stat');
  await expect(playground.suggestions.first()).toContainText('status');
  await page.keyboard.press('Enter');
  await expect(playground.suggestions.filter({ hasText: 'in-progress' })).toBeVisible();
  await page.keyboard.type('comp');
  await expect(playground.suggestions.first()).toContainText('completed');
  await page.keyboard.press('Enter');
  expect(JSON.parse(await playground.text())).toEqual({ resourceType: 'Procedure', status: 'completed' });
});

test('completes a whole slice with its fixed values, and describes it on hover', async ({ page, context }) => {
  const playground = await Playground.open(page, `cl-core/playground.html?profile=${PRACTITIONER}`);
  await playground.paste('{ "resourceType": "Practitioner", "identifier": [¦] }');
  await page.keyboard.press('Control+Space');
  await playground.suggestions.filter({ hasText: /run/i }).first().click();
  expect(JSON.parse(await playground.text()).identifier).toMatchObject([{ use: 'official' }]);

  await playground.settled();
  await page.locator('.view-line').getByText('"use"').hover();
  const hover = page.locator('.monaco-hover:not(.hidden)');
  await expect(hover).toContainText(/1\.\.1 · code.*Slice: run.*Binding: IdentifierUse \(required\)/is);
  const [description] = await Promise.all([context.waitForEvent('page'), hover.getByText('Full description').click()]);
  await expect(description.locator(':target')).toContainText(/identifier:run\.use/i);
});

test('completes choice types and extension URLs, and sets a fixed value', async ({ page }) => {
  const playground = await Playground.open(page, 'cardio/playground.html?example=Procedure-reworded-display');
  await playground.errors.locator('.pg-fix').first().click();
  await expect(playground.status).toHaveAttribute('data-state', 'valid');

  await playground.paste('{ "resourceType": "Observation", ¦ }');
  await page.keyboard.type('"valueQ');
  await expect(playground.suggestions.first()).toContainText('valueQuantity');
  await page.keyboard.press('Enter');
  expect(await playground.text()).toMatch(/"Observation",\s*"valueQuantity": \{[^}]+\}\s*\}$/);

  await playground.paste('{ "resourceType": "Patient", "extension": [{ "url": "¦" }] }');
  await page.keyboard.type('birthPlace');
  await playground.suggestions.filter({ hasText: 'patient-birthPlace' }).click();
  expect(await playground.text()).toContain('"http://hl7.org/fhir/StructureDefinition/patient-birthPlace"');
});

test('has the editor’s usual keys', async ({ page }) => {
  const playground = await Playground.open(page);
  await playground.paste(JSON.stringify({ ...PROCEDURE, status: 'done' }));
  await page.keyboard.press('Shift+Alt+F');
  await expect(page.locator('.view-line').first()).toHaveText('{');
  await playground.settled();
  await page.keyboard.press('F8');
  await expect(page.locator('.marker-widget')).toBeVisible();
  await page.keyboard.press('Escape');
  await page.locator('.codicon-folding-expanded').first().click();
  await expect(page.locator('.view-line').getByText('"resourceType"')).toBeHidden();
});

test('takes text that arrives all at once, as from a phone’s clipboard, as it is', async ({ page }) => {
  const playground = await Playground.open(page);
  const text = JSON.stringify(PROCEDURE, undefined, 2);
  await playground.text();
  await page.keyboard.insertText(text);
  expect(await playground.text()).toBe(text);
});

test('offers quick fixes in the editor', async ({ page }) => {
  const playground = await Playground.open(page);
  await playground.paste(
    JSON.stringify(PROCEDURE).replace('"performedDateTime":"2024-09-18"', '$&,"no¦et":[{"text":"a"}]'),
  );
  await page.keyboard.press('ControlOrMeta+Period');
  await expect(page.locator('.action-widget').first()).toContainText('Rename to note');
  await page.keyboard.press('Enter');
  await expect(playground.status).toHaveAttribute('data-state', 'valid');
});

test('mends mistakes and near misses from the problem list', async ({ page }) => {
  const playground = await Playground.open(page);
  const good = JSON.stringify(PROCEDURE, undefined, 2);
  for (const mistaken of [
    { ...PROCEDURE, identifier: PROCEDURE.identifier[0] },
    { ...PROCEDURE, status: 'Completed' },
    good.replace(/\n}$/, ',\n}'),
    good.replace('{', '{ // a comment'),
    good.replace('"completed"', '“completed”'),
    `\`\`\`json\n${good}\n\`\`\``,
    `HTTP/1.1 200 OK\nContent-Type: application/fhir+json\n\n${good}`,
  ]) {
    await playground.paste(mistaken);
    await playground.errors.locator('.pg-fix').first().click();
    await expect(playground.status).toHaveAttribute('data-state', 'valid');
    expect(JSON.parse(await playground.text())).toEqual(PROCEDURE);
  }

  await playground.paste({ ...PROCEDURE, performedDateTime: undefined });
  await playground.errors.locator('.pg-fix').first().click();
  await expect(playground.input).toBeFocused();
  await page.keyboard.insertText('2024');
  await playground.expectState('valid');
});

test('never traps the keyboard', async ({ page }) => {
  const playground = await Playground.open(page);
  const before = await playground.text();
  await page.locator('[data-part="downloads"] summary').focus();
  await page.keyboard.press('Tab');
  await expect(playground.input).toBeFocused();
  await page.keyboard.press('Tab');
  await expect(playground.input).not.toBeFocused();

  await page.keyboard.press('Shift+Tab');
  for (const key of ['ControlOrMeta+Home', 'Tab', 'Escape', 'Tab']) await page.keyboard.press(key);
  await expect(playground.input).not.toBeFocused();
  expect(await playground.text()).toBe(`  ${before}`);

  await page.getByRole('tab', { name: 'Problems' }).press('ArrowLeft');
  await expect(page.getByRole('tabpanel', { name: 'FHIRPath' })).toBeVisible();
});

for (const [colorScheme, width] of [
  ['light', 1280],
  ['dark', 390],
] as const) {
  test(`has no axe violation and no sideways scroll: ${colorScheme}, ${width} px`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    const playground = await Playground.open(page, `${CARDIO}&fhirpath=performer.function`);
    const expectNoViolations = async () =>
      expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
    await expect(page.locator('.pg-values')).toBeVisible();
    await expectNoViolations();
    await page.getByLabel('Example').selectOption('Procedure-reworded-display');
    await playground.expectState('invalid');
    for (const tab of ['Problems', 'Must-support']) {
      await page.getByRole('tab', { name: tab }).click();
      await expectNoViolations();
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    }
    await playground.button('Share').click();
    await expectNoViolations();
  });
}
