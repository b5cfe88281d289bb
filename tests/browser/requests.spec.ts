import type { Page } from '@playwright/test';
import { expect, follow, test } from '../support/browser.js';
import { contentsOf, expectAccessible } from '../support/playground.js';

const EVERYTHING = 'patient-everything/OperationDefinition-Patient-everything.html';

async function openRunner(page: Page, address: string) {
  await page.goto(address);
  const runner = page.locator('[data-request-runner]').first();
  const summary = runner.locator('[data-part="summary"]');
  const run = async (request?: string) => {
    const input = runner.locator('[data-part="request"]');
    if (request !== undefined) await input.fill(request);
    await input.press('Enter');
    await expect(summary).toHaveAttribute('data-state', 'done');
  };
  return { runner, summary, run, found: runner.locator('tbody td:first-child') };
}

test('runs $everything on its definition’s page, and follows the paging links', async ({ page }) => {
  const { runner, summary, run, found } = await openRunner(page, EVERYTHING);
  expect(page.workers()).toEqual([]);
  await run();
  await expect(summary).toContainText(/200 OK.*Valid response/);
  const whole = await found.allTextContents();
  expect(whole.join()).toMatch(/^Patient\/ada/);
  expect(whole.join()).toContain('Binary/ada-letter-text');
  expect(whole).toEqual(expect.arrayContaining(['Organization/lab version 1', 'Organization/lab version 2']));
  expect(whole.join()).not.toMatch(/ben|pharmacy/);

  await run('Patient/ada/$everything?_count=5');
  await expect(found).toHaveText(whole.slice(0, 5));
  await runner.getByRole('button', { name: 'Next' }).click();
  await expect(found).toHaveText(whole.slice(5, 10));

  await runner.getByText('Response as JSON').click();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    runner.getByText('Download the response').click(),
  ]);
  expect(JSON.parse(await contentsOf(download))).toMatchObject({ type: 'searchset', total: whole.length });
});

test('runs the MINSAL request as its page shows it', async ({ page }) => {
  const { summary, run, found } = await openRunner(page, 'minsal-surgery/busquedas.html');
  await run();
  await expect(summary).toContainText(/1 resultado.*Respuesta válida/);
  await follow(found.getByRole('link', { name: 'Procedure/colecistectomia' }));
  await expect(page).toHaveURL(/minsal-surgery\/Procedure-colecistectomia\.html$/);
});

test('a search parameter’s page suggests a search that finds something', async ({ page }) => {
  for (const id of ['procedure-subject', 'procedure-profile']) {
    const { run, found } = await openRunner(page, `minsal-surgery/SearchParameter-${id}.html`);
    await run();
    await expect(found.first()).toContainText('Procedure/');
  }
});

test('runs against a pasted Bundle, and names what it cannot do', async ({ page }) => {
  const { runner, summary, run, found } = await openRunner(page, EVERYTHING);
  await runner.getByLabel('a Bundle that I paste').check();
  await runner.getByLabel('Bundle, in JSON or XML').fill('{\n"resourceType": "Bundle",');
  await run();
  await expect(summary).toContainText(/cannot be read.*Line \d/);

  const resource = { resourceType: 'Patient', id: 'mine', name: [{ text: '<b>Zoë</b>' }] };
  await runner
    .getByLabel('Bundle, in JSON or XML')
    .fill(JSON.stringify({ resourceType: 'Bundle', entry: [{ resource }] }));
  await run('Patient?name:contains=zoe');
  await expect(found).toHaveText(['Patient/mine']);
  await expect(runner.getByRole('table')).toContainText('<b>Zoë</b>');

  await run('Patient?nmae=zoe');
  await expect(summary).toContainText('400 Bad Request');
  await expect(runner.getByRole('listitem').first()).toContainText(/Parameter nmae.*Did you mean name\?/);
});

test('its results have no axe violation and fit 390 px', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  const { runner, run } = await openRunner(page, EVERYTHING);
  await run('Patient/ada/$everything?_count=3');
  await runner.getByText('Response as JSON').click();
  for (const theme of ['light', 'dark']) {
    await page.evaluate((theme) => (document.documentElement.dataset.theme = theme), theme);
    await expectAccessible(page, '[data-request-runner]');
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
});
