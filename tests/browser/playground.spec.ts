import { expect, follow, test } from '../support/browser.js';
import { Playground, PROCEDURE, PROCEDURE_PROFILE } from '../support/playground.js';

test('a reader goes from a profile to the playground, pastes, and is led to the mistake', async ({ page }) => {
  await page.goto('mamatoto/StructureDefinition-ProcedureProfile.html');
  await follow(page.locator('main a[href^="playground.html?profile="]').first());
  const playground = new Playground(page);
  await playground.expectState('valid');
  await expect(page.getByLabel('Profile')).toHaveValue(PROCEDURE_PROFILE);

  await playground.paste({ ...PROCEDURE, status: 'complete' });
  await playground.expectState('invalid');
  await expect(page.locator('.squiggly-error')).toHaveCount(1);
  await expect(playground.errors).toHaveAttribute('data-path', 'Procedure.status');
  await playground.errors.getByRole('button').first().click();
  await expect(playground.input).toBeFocused();
  expect(await playground.selection()).toBe('"complete"');

  await page.keyboard.insertText('"completed"');
  await playground.expectState('valid');
  await expect(page.locator('.squiggly-error')).toHaveCount(0);
});

test('matches a profile unless one is chosen or claimed, and offers to switch from one of another type', async ({
  page,
}) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  const profile = page.getByLabel('Profile', { exact: true });
  await playground.paste({ ...PROCEDURE, identifier: undefined });
  await playground.expectVerdict('invalid');
  await expect(playground.status).toContainText('(matched)');
  await profile.selectOption('Only as in meta.profile');
  await playground.expectVerdict('valid');
  await expect(playground.status).toContainText('the base definition of Procedure');
  await playground.paste({ ...PROCEDURE, identifier: undefined, meta: { profile: [PROCEDURE_PROFILE] } });
  await playground.expectVerdict('invalid');

  await profile.selectOption(PROCEDURE_PROFILE);
  await playground.paste({ resourceType: 'Patient' });
  await playground.expectVerdict('invalid');
  await playground.button('Switch to Patient').click();
  await playground.expectVerdict('valid');
});

test('filters problems, links each to its rule, and says what went unchecked', async ({ page }) => {
  const playground = await Playground.open(page);
  const code = { coding: [{ system: 'http://snomed.info/sct', code: '11466000', display: 'Cesarean section' }] };
  await playground.paste({ ...PROCEDURE, identifier: undefined, code });
  await expect(page.getByRole('heading', { name: 'What could not be checked' })).toBeVisible();
  await expect(page.locator('[data-part="unchecked"]')).toContainText('SNOMED CT');

  const [rule] = await Promise.all([page.waitForEvent('popup'), playground.errors.getByRole('link').click()]);
  await expect(rule).toHaveURL(/ProcedureProfile-definitions\.html#Procedure\.identifier$/);
  await expect(rule.locator(':target')).toContainText('Procedure.identifier');

  await playground.button(/^Errors/).click();
  await expect(playground.errors).toHaveCount(0);
  await playground.button(/^Errors/).click();
  await expect(playground.errors).toHaveCount(1);
});

test('shows which must-support elements are filled', async ({ page }) => {
  const playground = await Playground.open(page);
  await playground.paste(PROCEDURE);
  await page.getByRole('tab', { name: 'Must-support' }).click();
  await expect(page.locator('[data-filled="false"]').first()).toContainText('code.coding.system');
  await playground.button('subject.reference').click();
  expect(await playground.selection()).toMatch(/reference|Patient\/test/);
});

test('evaluates FHIRPath against the instance, and opens an invariant', async ({ page }) => {
  await page.goto('mamatoto/StructureDefinition-ProcedureProfile.html');
  const invariant = await page.locator('a[href*="fhirpath=contained.contained.empty"]').first().getAttribute('href');
  const playground = await Playground.open(page, `mamatoto/${invariant}`);
  const result = page.locator('[data-part="evaluation"]');
  await expect(page.getByLabel('Expression')).toHaveValue('contained.contained.empty()');
  await expect(result).toContainText('true');

  await page.getByLabel('Expression').fill('identifier.value');
  await playground.paste(PROCEDURE);
  await expect(result).toContainText('PRC-9');
  await page.getByLabel('Expression').fill("(1 'kg' + 500 'g') | (@2020-01-31 + 1 month)");
  await expect(result).toContainText(/1500 'g'.*2020-02-29/);
  await page.getByLabel('Expression').fill('identifier.(');
  await expect(result.getByRole('img', { name: 'Error' })).toBeVisible();
});

test('an example or a skeleton over the reader’s text can be undone', async ({ page }) => {
  const playground = await Playground.open(page);
  await playground.paste(PROCEDURE);
  const own = await playground.text();

  await page.getByLabel('Example').selectOption('Procedure-misspelt-status');
  await playground.expectState('invalid');
  await expect(playground.notice).toContainText('Invalid on purpose');
  await playground.button('Undo').click();
  expect(await playground.text()).toBe(own);

  await playground.button('Start from the profile').click();
  await playground.expectState('invalid');
  expect(JSON.parse(await playground.text())).toMatchObject({ status: '', subject: { reference: '' } });
  await page.keyboard.press('ControlOrMeta+Z');
  expect(await playground.text()).toBe(own);
});

test('converts, formats and downloads', async ({ page }) => {
  const playground = await Playground.open(page);
  await playground.paste(JSON.stringify(PROCEDURE));
  await playground.button('Format').click();
  await playground.settled();
  const formatted = await playground.text();
  expect(formatted).toContain('\n  "status": "completed",\n');

  await playground.button('XML').click();
  await playground.expectState('valid');
  await expect(playground.button('XML')).toHaveAttribute('aria-pressed', 'true');
  expect(await playground.download('instance')).toEqual({
    name: 'Procedure.xml',
    text: expect.stringContaining('<status value="completed"'),
  });
  await playground.button('JSON').click();
  await playground.settled();
  expect(JSON.parse(await playground.text())).toEqual(PROCEDURE);

  await playground.paste(JSON.stringify(PROCEDURE).replace('{', '{"status":"stopped",'));
  await playground.button('XML').click();
  await expect(playground.notice).toContainText('before converting');
  expect(await playground.text()).toContain('"status":"stopped"');
  const { issue } = JSON.parse((await playground.download('outcome')).text);
  expect(issue).toContainEqual(expect.objectContaining({ severity: 'error' }));
});

test('opens and takes dropped files as people save them', async ({ page }) => {
  const playground = await Playground.open(page);
  const text = JSON.stringify({ ...PROCEDURE, note: [{ text: 'Cesárea' }] }, undefined, 2).replaceAll('\n', '\r\n');
  const open = (name: string, buffer: Buffer) =>
    page.locator('input[type="file"]').setInputFiles({ name, buffer, mimeType: 'application/octet-stream' });

  await open('wide.json', Buffer.from(`\uFEFF${text}`, 'utf16le'));
  await expect(playground.notice).toContainText('wide.json');
  await playground.expectState('valid');
  await open('legacy.json', Buffer.from(text, 'latin1'));
  await expect(playground.notice).toContainText('Windows-1252');
  await open('package.tgz', Buffer.from([0x1f, 0x8b, 8]));
  await expect(playground.notice).toContainText(/package.tgz cannot be used.*gzip/);
  expect(await playground.text()).toContain('Cesárea');

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['<Procedure xmlns="http://hl7.org/fhir"/>'], 'dropped.xml'));
    return transfer;
  });
  await page.locator('.monaco-editor').first().dispatchEvent('drop', { dataTransfer });
  await expect(playground.notice).toContainText('dropped.xml');
  await playground.expectState('invalid');
});

test('speaks the guide’s language', async ({ page }) => {
  const playground = await Playground.open(page, 'minsal-surgery/playground.html');
  await expect(playground.status).toContainText('Válido');
  await playground.input.focus();
  await page.keyboard.press('ControlOrMeta+F');
  await expect(page.getByRole('textbox', { name: 'Buscar' })).toBeFocused();
});

test('an inline playground loads nothing until it is asked to', async ({ page }) => {
  const requested: string[] = [];
  page.on('request', (request) => requested.push(request.url()));
  await page.goto('mamatoto/mistakes.html');
  expect(requested.filter((url) => url.includes('_playground'))).toEqual([]);
  await page.getByRole('button', { name: 'Load the playground' }).click();
  const frame = page.frameLocator('iframe');
  await expect(frame.getByRole('status')).toHaveAttribute('data-state', 'invalid');
  await expect(frame.getByRole('banner')).toHaveCount(0);
  await page.evaluate(() => (document.documentElement.dataset.theme = 'dark'));
  await expect(frame.locator('.monaco-editor.vs-dark')).toBeVisible();
});
