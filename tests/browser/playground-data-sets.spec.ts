import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from '../support/browser.js';
import { contentsOf, expectAccessible, Playground, PROCEDURE } from '../support/playground.js';

const RESOURCES = [
  { resourceType: 'Patient', id: 'test' },
  { ...PROCEDURE, id: 'good' },
  { ...PROCEDURE, id: 'unnumbered', identifier: undefined },
  { ...PROCEDURE, id: 'unnumbered-too', identifier: undefined },
  { ...PROCEDURE, id: 'misspelt', status: 'complete' },
];
const NDJSON = RESOURCES.map((resource) => JSON.stringify(resource)).join('\n');

test('a mixed Bundle gets a table that leads to an entry’s error', async ({ page }) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  const entry = RESOURCES.map((resource) => ({ resource, request: { method: 'POST', url: resource.resourceType } }));
  await playground.pressPaste({ resourceType: 'Bundle', type: 'transaction', entry });
  await playground.expectVerdict('invalid');
  await expect(playground.status).toContainText(/5 entries.*\(matched\)/);
  const rows = page.getByRole('table', { name: 'Entries' }).locator('tbody tr');
  await expect(rows.locator('td:last-child')).toHaveText(['Valid', 'Valid', 'Invalid', 'Invalid', 'Invalid']);
  await expect(playground.errors).toHaveCount(2);
  await page.getByText('1 more place').click();
  await expect(playground.errors).toHaveCount(3);
  await expect(page.getByText('5 best-practice notes')).toBeVisible();
  await expect(page.locator('[data-rule="invariant-best-practice"]')).toHaveCount(0);
  await expectAccessible(page);

  await playground.button('Procedure/misspelt').click();
  await expect(page.locator('.view-line').getByText('"misspelt"')).toBeInViewport();
  await expect(playground.errors).toHaveAttribute('data-path', 'Bundle.entry[4].resource.status');
  await playground.errors.locator('.pg-message').click();
  expect(await playground.selection()).toBe('"complete"');

  await playground.button('Show all').click();
  await page.getByLabel('Check Procedure/unnumbered against').selectOption('No matching');
  await expect(rows.nth(2).locator('td:last-child')).toHaveText('Valid');
});

test('NDJSON gets the table too, and its fixes keep each resource on its line', async ({ page }) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  await playground.paste(NDJSON);
  await expect(page.getByText('5 entries: 3 invalid, 2 valid')).toBeVisible();
  await playground.button('Procedure/unnumbered').click();
  await playground.errors.locator('.pg-fix').first().click();
  await expect(page.locator('.view-line').getByText('""').first()).toBeVisible();
  await page.keyboard.type('urn:test:numbers');
  await page.keyboard.press('Tab');
  await page.keyboard.type('PRC-1');
  await expect(page.getByText('5 entries: 2 invalid, 3 valid')).toBeVisible();
});

test('a dropped folder gets the report, and leaves the editor as it was', async ({ page, context }) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  const before = await playground.text();
  const folder = test.info().outputPath('export');
  const files = {
    'Procedure.ndjson.gz': gzipSync(`${NDJSON}\n`.repeat(40)),
    'more/one.json': JSON.stringify({ ...PROCEDURE, status: '<img src=x>' }).replace(
      '"status"',
      '"<img src=x>": 1, $&',
    ),
    'README.md': 'An export.',
  };
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  // Only the browser itself can make the drop of a folder.
  const browser = await context.newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await browser.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  }
  const dialog = page.getByRole('dialog', { name: 'Report on the data set' });
  await expect(dialog).toContainText('Invalid 201 resources in 2 files');
  const report = dialog.frameLocator('iframe');
  await expect(report.locator('body')).toContainText(
    /<img src=x>[^]*export\/more\/one\.json[^]*README\.md was passed over/,
  );
  await expect(report.locator('img')).toHaveCount(0);
  await expectAccessible(page, '.pg-report');
  const [saved] = await Promise.all([page.waitForEvent('download'), playground.button('Download the report').click()]);
  expect(await contentsOf(saved)).toContain('data-verdict="invalid"');
  await page.keyboard.press('Escape');
  expect(await playground.text()).toBe(before);
});
