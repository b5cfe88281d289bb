import { expect, test } from '../support/browser.js';
import { expectAccessible, Playground, PROCEDURE } from '../support/playground.js';

const PRACTITIONER = 'https://hl7chile.cl/fhir/ig/clcore/StructureDefinition/CorePrestadorCl';
const BIRTH_PLACE = 'http://hl7.org/fhir/StructureDefinition/patient-birthPlace';
const CARDIO = 'cardio/playground.html?example=Procedure-bypass-and-valve';

/** How long to wait for one of Monaco's widgets before asking for it again. */
const ATTEMPT = { timeout: 5000 };

test('completes properties, required ones first, and then their codes', async ({ page }) => {
  const playground = await Playground.open(page);
  await playground.paste('{\n  "resourceType": "Procedure",\n  ¦\n}');
  await page.keyboard.press('Control+Space');
  await expect(playground.suggestions.first()).toContainText('required');
  await page.keyboard.type('stat');
  await playground.accept('status');
  await expect(playground.suggestions.filter({ hasText: 'in-progress' })).toBeVisible();
  await page.keyboard.type('comp');
  await playground.accept('completed');
  expect(JSON.parse(await playground.text())).toEqual({ resourceType: 'Procedure', status: 'completed' });
});

test('completes XML, a resource inside another too', async ({ page }) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  await playground.paste('<Procedure xmlns="http://hl7.org/fhir">¦</Procedure>');
  await page.keyboard.type('<contain');
  await playground.accept('contained');
  await expect(playground.suggestions.filter({ hasText: /^Account/ })).toBeVisible();
  await page.keyboard.type('Patie');
  await playground.accept('Patient');
  expect(await playground.text()).toMatch(/<contained>\s*<Patient>\s*<\/Patient>\s*<\/contained><\/Procedure>$/);
});

test('completes a whole slice with its fixed values, and describes it on hover', async ({ page, context }) => {
  const playground = await Playground.open(page, `cl-core/playground.html?profile=${PRACTITIONER}`);
  await playground.paste('{ "resourceType": "Practitioner", "identifier": [¦] }');
  await page.keyboard.press('Control+Space');
  await playground.suggestions.filter({ hasText: /run/i }).first().click();
  expect(JSON.parse(await playground.text()).identifier).toMatchObject([{ use: 'official' }]);

  await playground.settled();
  const hover = page.locator('.monaco-hover:not(.hidden)');
  // Monaco drops a hover if the lines move under the pointer, as they do when the font arrives.
  await expect(async () => {
    await page.mouse.move(0, 0);
    await page.locator('.view-line').getByText('"use"').hover();
    await expect(hover).toContainText('Slice', ATTEMPT);
  }).toPass();
  await expect(hover).toContainText(/1\.\.1 · code.*Slice: run.*Binding: IdentifierUse \(required\)/is);
  const [description] = await Promise.all([context.waitForEvent('page'), hover.getByText('Full description').click()]);
  await expect(description.locator(':target')).toContainText(/identifier:run\.use/i);
});

test('completes choice types and extension URLs, and sets a fixed value', async ({ page }) => {
  const playground = await Playground.open(page, 'cardio/playground.html?example=Procedure-reworded-display');
  await playground.errors.locator('.pg-fix').first().click();
  await playground.expectState('valid');

  await playground.paste('{ "resourceType": "Observation", ¦ }');
  await page.keyboard.type('"valueQ');
  await playground.accept('valueQuantity');
  expect(await playground.text()).toMatch(/"Observation",\s*"valueQuantity": \{[^}]+\}\s*\}$/);

  await playground.paste('{ "resourceType": "Patient", "extension": [{ "url": "¦" }] }');
  await page.keyboard.type('birthPlace');
  await playground.accept(BIRTH_PLACE);
  expect(await playground.text()).toContain(`"${BIRTH_PLACE}"`);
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
  // Monaco works out what can be folded some time after an edit.
  await expect(async () => {
    await page.keyboard.press('ControlOrMeta+K');
    await page.keyboard.press('ControlOrMeta+0');
    await expect(page.locator('.view-line').getByText('"resourceType"')).toBeHidden(ATTEMPT);
  }).toPass();
});

test('takes text that arrives all at once, as from a phone’s clipboard, as it is', async ({ page }) => {
  const playground = await Playground.open(page);
  const text = JSON.stringify(PROCEDURE, undefined, 2);
  await playground.input.focus();
  // First into the untouched example, and then over the reader's own text, which `text()` leaves selected.
  for (const inserted of [text.replace('PRC-9', 'PRC-8'), text]) {
    await page.keyboard.insertText(inserted);
    expect(await playground.text()).toBe(inserted);
  }
});

test('offers quick fixes in the editor', async ({ page }) => {
  const playground = await Playground.open(page);
  await playground.paste(
    JSON.stringify(PROCEDURE).replace('"performedDateTime":"2024-09-18"', '$&,"no¦et":[{"text":"a"}]'),
  );
  // Monaco's own search for fixes, which follows each move of the cursor, can take the place of the one asked for.
  await expect(async () => {
    await page.keyboard.press('Escape');
    await page.keyboard.press('ControlOrMeta+Period');
    await page.locator('.action-widget').getByText('Rename to note').waitFor(ATTEMPT);
  }).toPass();
  await page.keyboard.press('Enter');
  await playground.expectState('valid');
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
    await playground.expectState('valid');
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
    await expect(page.locator('.pg-values')).toBeVisible();
    await expectAccessible(page);
    await page.getByLabel('Example').selectOption('Procedure-reworded-display');
    await playground.expectState('invalid');
    for (const tab of ['Problems', 'Must-support']) {
      await page.getByRole('tab', { name: tab }).click();
      await expectAccessible(page);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    }
    await playground.button('Share').click();
    await expectAccessible(page);
  });
}
