import { expect, test } from '../support/browser.js';
import { expectAccessible, holdBack, Playground, PROCEDURE } from '../support/playground.js';

const MISTAKEN = { ...PROCEDURE, status: 'complete' };
const PRACTITIONER = 'https://hl7chile.cl/fhir/ig/clcore/StructureDefinition/CorePrestadorCl';
const BODY_WEIGHT = 'http://hl7.org/fhir/StructureDefinition/bodyweight';

test('a pasted resource replaces the untouched example at any moment, and undo brings that back', async ({ page }) => {
  const playground = new Playground(page);
  const script = await holdBack(page, '**/playground.js');
  await page.goto('mamatoto/playground.html', { waitUntil: 'commit' });
  await expect(page.getByText('Loading the editor')).toBeVisible();
  await playground.pressPaste(MISTAKEN);
  script.release();

  for (const next of [
    () => playground.status.click({ position: { x: 5, y: 5 } }),
    () => page.locator('.view-line').nth(3).click(),
  ]) {
    await playground.expectVerdict('invalid');
    await expect(playground.status).not.toContainText('the guide’s examples');
    expect(JSON.parse(await playground.text())).toEqual(MISTAKEN);
    await page.keyboard.press('ControlOrMeta+Z');
    await playground.expectVerdict('valid');
    await expect(playground.status).toContainText('the guide’s examples');
    await next();
    await playground.pressPaste(MISTAKEN);
  }
  await playground.expectVerdict('invalid');
  expect(JSON.parse(await playground.text())).toEqual(MISTAKEN);

  // In the reader's own text, a paste goes where the cursor is.
  await playground.paste('{ "resourceType": "Patient", "contained": [¦] }');
  await playground.pressPaste(PROCEDURE);
  expect(JSON.parse(await playground.text()).contained).toEqual([PROCEDURE]);
});

test('a skeleton is filled in with typing and Tab', async ({ page }) => {
  const playground = await Playground.open(page, `mamatoto/playground.html?profile=${BODY_WEIGHT}`);
  await expect(playground.suggestions.filter({ hasText: 'preliminary' })).toBeVisible();
  await expect(page.locator('.pg-slice-label').first()).toHaveText('VSCat');
  await page.keyboard.type('fin');
  await playground.accept('final');
  for (const value of ['Patient/test', '2024-01-02', '72.5', 'kg']) {
    await page.keyboard.press('Tab');
    await page.keyboard.type(value);
  }
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.type('73');
  for (const key of ['Tab', 'Tab']) await page.keyboard.press(key);
  await page.keyboard.type('kg');
  await playground.expectVerdict('valid');
  expect(JSON.parse(await playground.text())).toMatchObject({
    status: 'final',
    subject: { reference: 'Patient/test' },
    valueQuantity: { value: 73, unit: 'kg', code: 'kg' },
  });
});

test('a click on a blank or on its problem, F8 and its fix all put the cursor inside it', async ({ page }) => {
  const playground = await Playground.open(page, `cl-core/playground.html?profile=${PRACTITIONER}`);
  const ways = [
    () => playground.errors.locator('.pg-message').first().click(),
    () => playground.errors.locator('.pg-fix').first().click(),
    () => page.locator('.view-line').getByText('""').first().dblclick(),
    async () => {
      for (const key of ['ControlOrMeta+Home', 'F8']) await playground.input.press(key);
      await expect(page.locator('.marker-widget')).toBeVisible();
    },
  ];
  await page.locator('[data-part="skeleton"]').click();
  await playground.settled();
  await expectAccessible(page);
  for (const way of ways) {
    await playground.paste(
      '{\n  "resourceType": "Practitioner",\n  "identifier": [{ "use": "official", "value": "" }], "gender": "male", "birthDate": "2000"\n}',
    );
    await expect(playground.errors.locator('.pg-fix')).toHaveCount(1);
    await page.getByRole('tab').first().focus();
    await way();
    await expect(playground.input).toBeFocused();
    await page.keyboard.type('12');
    expect(JSON.parse(await playground.text()).identifier[0].value).toBe('12');
  }
});

test('no fix or completion adds an error', async ({ page }) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  await playground.paste([PROCEDURE, { resourceType: 'Patient', id: 'test' }]);
  await playground.button('Put the resources in a Bundle').click();
  await playground.expectVerdict('valid');

  await playground.paste('{\n  "resourceType": "Patient",\n  ¦\n}');
  await page.keyboard.type('"extens');
  await playground.accept('extension');
  await page.keyboard.type('mothersMaiden');
  await playground.accept('http://hl7.org/fhir/StructureDefinition/patient-mothersMaidenName');
  await page.keyboard.type('Example');
  await playground.expectVerdict('valid');
  expect(JSON.parse(await playground.text()).extension).toMatchObject([{ valueString: 'Example' }]);
});

test('a 5 MB text takes typing, and is not sent to the worker for suggestions at each key', async ({ page }) => {
  await page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (call) {
      document.documentElement.dataset.calls += ` ${call.method}`;
      post.call(this, call);
    };
  });
  const playground = await Playground.open(page);
  await playground.drop({
    'large.json': JSON.stringify(
      { ...PROCEDURE, note: Array(12_000).fill({ text: 'word '.repeat(80) }) },
      undefined,
      2,
    ),
  });
  await expect(playground.notice).toContainText('large.json');
  await playground.expectVerdict('valid');
  await page.locator('.view-line').getByText('"PRC-9"').click();
  for (const key of ['End', 'ArrowLeft']) await page.keyboard.press(key);
  await page.keyboard.type('abcdef', { delay: 20 });
  await playground.expectVerdict('valid');
  await expect(page.locator('.view-line').getByText(/abcdef/)).toBeVisible();
  await expect(page.locator('html')).not.toHaveAttribute('data-calls', /complete/);
});
