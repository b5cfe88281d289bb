import type { Page } from '@playwright/test';
import { expect, follow, test } from '../support/browser.js';
import { Playground } from '../support/playground.js';

const PROFILE = 'mamatoto/StructureDefinition-ProcedureProfile';

const row = (page: Page, id: string) => page.locator(`[data-element-id="${id}"]:visible`);
const shownRows = (page: Page) =>
  page.locator('[data-element-id]:visible').evaluateAll((rows) => rows.map((each) => each.dataset.elementId));

test('a reader goes from the front page to a profile, and sees an instance’s error underlined', async ({ page }) => {
  await page.goto('./');
  await follow(page.locator('.cards a[href="mamatoto/index.html"]'));
  await follow(page.getByRole('navigation', { name: 'Main menu' }).getByRole('link', { name: 'Artifacts' }));
  await follow(page.locator('main a[href="StructureDefinition-ProcedureProfile.html"]'));
  await expect(row(page, 'Procedure.identifier')).toContainText('1..1');
  await follow(page.getByRole('link', { name: 'Open in playground' }));

  await new Playground(page).expectState('valid');
  await page.locator('.monaco-editor').first().click();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText('{"resourceType": "Procedure", "status": "finished"}');
  await expect(page.getByRole('status')).toHaveAttribute('data-state', 'invalid');
  await expect(page.locator('.squiggly-error').first()).toBeVisible();
  await expect(page.locator('main')).toContainText('Procedure.identifier');
});

test('tabs are linkable, and work by keyboard', async ({ page }) => {
  await page.goto(`${PROFILE}.html#tabs-diff`);
  await expect(page.locator('#tabs-diff')).toBeVisible();
  await expect(page.locator('#tabs-key')).toBeHidden();

  await page.getByRole('tab', { name: 'Differential' }).press('ArrowRight');
  await expect(page.getByRole('tab', { selected: true })).toHaveText('Snapshot');
  await expect(page).toHaveURL(/#tabs-snap$/);

  await page.goto(`${PROFILE}.html#inv-key`);
  await expect(page.locator('#inv-key')).toBeInViewport();
  await page.getByRole('tab', { name: 'All' }).click();
  await expect(page.getByRole('tabpanel')).toHaveCount(3);
});

test('a row leads to its detailed description', async ({ page }) => {
  await page.goto(`${PROFILE}.html`);
  await follow(row(page, 'Procedure.performed[x]:performedDateTime').getByRole('link').first());
  const description = page.locator('[id="Procedure.performed[x]:performedDateTime"]');
  await expect(description).toBeInViewport();
  await expect(description.locator('dt:text-is("Control") + dd')).toHaveClass('stated');
  await expect(description.locator('dt:text-is("Summary") + dd')).not.toHaveClass('stated');
});

test('a tree folds, and keeps its inner folds', async ({ page }) => {
  await page.goto(`${PROFILE}.html`);
  const fold = (id: string) => row(page, id).getByRole('button').click();
  await fold('Procedure.code.coding');
  await fold('Procedure.code');
  await expect(row(page, 'Procedure.code.coding')).toHaveCount(0);
  await fold('Procedure.code');
  await expect(row(page, 'Procedure.code.coding')).toHaveCount(1);
  await expect(row(page, 'Procedure.code.coding.system')).toHaveCount(0);

  await page.getByRole('button', { name: 'Fold all' }).click();
  expect((await shownRows(page)).filter((id) => id!.split('.').length > 2)).toEqual([]);
  await page.getByRole('button', { name: 'Unfold all' }).click();
  await expect(row(page, 'Procedure.code.coding.system')).toHaveCount(1);
});

test('the filter keeps the matching rows and the way to them', async ({ page }) => {
  await page.goto(`${PROFILE}.html#tabs-snap`);
  const filter = page.getByRole('searchbox', { name: 'Filter elements' });
  await filter.fill('userselected');
  expect(await shownRows(page)).toEqual([
    'Procedure',
    'Procedure.code',
    'Procedure.code.coding',
    'Procedure.code.coding.userSelected',
  ]);
  await filter.fill('no such thing');
  expect(await shownRows(page)).toEqual([]);
  await filter.clear();
  await page.getByRole('button', { name: 'Must-support only' }).click();
  expect(await shownRows(page)).toContain('Procedure.subject.reference');
  expect(await shownRows(page)).not.toContain('Procedure.note');
});

test('an invariant opens in the playground', async ({ page }) => {
  await page.goto(`${PROFILE}.html`);
  const href = await page.getByRole('link', { name: 'Try it in the playground: dom-2' }).getAttribute('href');
  expect(new URL(href!, page.url()).searchParams.get('fhirpath')).toBe('contained.contained.empty()');
});

test('on a phone, the outline drops down, and a table’s rows fit the screen', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto(`${PROFILE}.html`);
  const outline = page.getByRole('navigation', { name: 'On this page' });
  await page.getByRole('button', { name: 'On this page' }).click();
  await outline.getByRole('link', { name: 'Summary' }).click();
  await expect(page.locator('#summary')).toBeInViewport();
  await expect(outline.getByRole('link')).toHaveCount(0);

  const constraints = page.locator('#inv-key').getByRole('group');
  expect(await constraints.evaluate((table) => table.scrollWidth - table.clientWidth)).toBe(0);
});

test('a large source is highlighted in the browser, and copies whole', async ({ page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.goto(`${PROFILE}.profile.json.html`);
  await expect(page.locator('code[data-highlight] .k').first()).toContainText('resourceType');
  await page.getByRole('button', { name: 'Copy' }).click();
  await expect(page.getByRole('button', { name: 'Copied' })).toBeVisible();
  const copied = JSON.parse(await page.evaluate(() => navigator.clipboard.readText()));
  expect(copied).toEqual(await (await page.request.get(`${PROFILE}.json`)).json());
});

test('a profile page has under 30 KB of script, and nothing moves as it loads', async ({ page }) => {
  const scripts: Promise<Buffer>[] = [];
  page.on('response', (response) => response.request().resourceType() === 'script' && scripts.push(response.body()));
  // The page is painted before its script runs, as on a slow network.
  await page.route('**/_igloo/site.js', async (route) => {
    await page.waitForFunction(() => performance.getEntriesByType('paint').length > 0);
    await route.continue();
  });
  for (const hash of ['', '#tabs-snap']) {
    await page.goto('about:blank');
    scripts.length = 0;
    await page.goto(`${PROFILE}.html${hash}`);
    const shifts = await page.evaluate(async () => {
      await new Promise((painted) => requestAnimationFrame(() => requestAnimationFrame(painted)));
      const observer = new PerformanceObserver(() => {});
      observer.observe({ type: 'layout-shift', buffered: true });
      return observer.takeRecords().length;
    });
    expect(shifts).toBe(0);
    expect(Buffer.concat(await Promise.all(scripts)).length).toBeLessThan(30_000);
  }
});

test.describe('without JavaScript', () => {
  test.use({ javaScriptEnabled: false, viewport: { width: 390, height: 800 } });

  test('every view can be read, and the navigation opens', async ({ page }) => {
    await page.goto(`${PROFILE}.html`);
    for (const view of ['key', 'diff', 'snap']) await expect(page.locator(`#tabs-${view} .tree`)).toBeVisible();
    await expect(page.getByRole('button')).toHaveCount(2);
    await page.getByRole('button', { name: 'Navigation' }).click();
    await expect(page.getByRole('link', { name: 'Artifact index' })).toBeVisible();
  });
});
