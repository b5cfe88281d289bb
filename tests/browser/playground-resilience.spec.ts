import type { Page } from '@playwright/test';
import { bytesToOpen } from '../../bench/playground.js';
import { expect, test } from '../support/browser.js';
import { Playground, PROCEDURE } from '../support/playground.js';

/** Runs a script in the worker before each call, to stand in for a text that is slow to check. */
async function interceptCalls(page: Page, script: string) {
  await page.context().route('**/worker.js', async (route) => {
    const response = await route.fetch();
    const hook = `addEventListener('message', ({ data }) => { const text = String(data.args[0]); ${script} });`;
    await route.fulfill({ response, body: hook + (await response.text()) });
  });
}

test('stops a validation that runs away, while the editor goes on working, and starts afresh', async ({ page }) => {
  await interceptCalls(page, `if (text.includes('PRC-9')) { postMessage({ progress: 'working' }); for (;;); }`);
  const playground = await Playground.open(page);
  await playground.input.focus();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText('PRC-9');
  await expect(playground.status).toContainText('Checking');
  await page.keyboard.press('ControlOrMeta+F');
  await expect(page.getByRole('textbox', { name: 'Find' })).toBeFocused();
  await expect(playground.status).toContainText(/Not checked.*stopped/);
  await playground.expectState('invalid');
  expect(await playground.text()).toBe('PRC-9');

  await playground.paste({ ...PROCEDURE, identifier: [{ value: 'PRC-10' }] });
  await playground.expectState('valid');
});

test('takes typing during a slow check, and never shows that check’s verdict', async ({ page }) => {
  await interceptCalls(page, `if (text === 'x') for (const end = Date.now() + 1500; Date.now() < end; );`);
  const playground = await Playground.open(page);
  await playground.status.evaluate((status) => {
    const note = () => status.dataset.state === 'invalid' && (document.title = 'stale');
    new MutationObserver(note).observe(status, { attributes: true });
  });
  await playground.input.focus();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText('x');
  await expect(playground.status).toContainText('Checking');
  await playground.paste(PROCEDURE);
  await playground.expectState('valid');
  await expect(page).not.toHaveTitle('stale');
});

test.describe(() => {
  test.use({ expectedErrors: /Failed to load resource/ });

  test('fetches another type’s definitions when needed, and says so when that fails', async ({ page, context }) => {
    const playground = await Playground.open(page, 'mamatoto/playground.html');
    const location = { resourceType: 'Location', name: 'Ward 1' };
    await context.route('**/packs/**', (route) => route.abort());
    await playground.paste(location);
    await expect(playground.status).toContainText(/Not checked.*could not be loaded/);
    await playground.expectState('invalid');
    expect(JSON.parse(await playground.text())).toEqual(location);

    await context.unroute('**/packs/**');
    await playground.button('Try again').click();
    await playground.expectState('valid');
  });

  test('says so when the editor or the worker does not load', async ({ page, context }) => {
    for (const script of ['editor.js', 'worker.js']) {
      await context.route(`**/${script}`, (route) => route.abort());
      const playground = await Playground.open(page);
      await expect(playground.status).toContainText(`${script} could not be loaded`);
      await context.unroute(`**/${script}`);
      await playground.button('Try again').click();
      await expect(playground.status).toHaveAttribute('data-state', 'valid');
    }
  });
});

for (const guide of ['cl-core', 'minsal-surgery', 'sil-hie']) {
  test(`${guide}: the first verdict takes at most 1.5 MB, gzipped`, async ({ page }) => {
    expect(await bytesToOpen(page, `${guide}/playground.html`)).toBeLessThanOrEqual(1_500_000);
  });
}
