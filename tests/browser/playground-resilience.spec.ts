import { bytesToOpen } from '../../bench/playground.js';
import { expect, test } from '../support/browser.js';
import { holdBack, Playground, PROCEDURE } from '../support/playground.js';

/** Stands in for a text whose check never ends. */
const RUNAWAY = `addEventListener('message', ({ data }) => {
  if (data.args[0] !== 'runaway') return;
  postMessage({ progress: 'working' });
  console.log('running away');
  for (;;);
});`;

test('stops a validation that runs away, while the editor goes on working, and starts afresh', async ({ page }) => {
  await page.context().route('**/worker.js', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: RUNAWAY + (await response.text()) });
  });
  const playground = await Playground.open(page);
  await Promise.all([
    page.waitForEvent('console', (message) => message.text() === 'running away'),
    playground.pasteWithoutWaiting('runaway'),
  ]);
  await page.keyboard.press('ControlOrMeta+F');
  await expect(page.getByRole('textbox', { name: 'Find' })).toBeFocused();
  await expect(playground.status).toContainText(/Not checked.*stopped/);
  await playground.expectState('invalid');
  await playground.expectVerdict('incomplete');
  expect(await playground.text()).toBe('runaway');

  await playground.paste(PROCEDURE);
  await playground.expectState('valid');
});

test('takes typing during a slow check, and never shows that check’s verdict', async ({ page }) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  const definitions = await holdBack(page, '**/packs/**');
  await playground.status.evaluate((status) => {
    const note = () => status.dataset.state === 'invalid' && (document.title = 'stale');
    new MutationObserver(note).observe(status, { attributes: true });
  });
  await playground.pasteWithoutWaiting({ resourceType: 'Location', status: 'shut' });
  await definitions.asked;
  await expect(playground.status).toContainText('Checking');
  await playground.pasteWithoutWaiting(PROCEDURE);
  definitions.release();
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
      await playground.expectState('valid');
    }
  });
});

for (const guide of ['cl-core', 'minsal-surgery', 'sil-hie']) {
  test(`${guide}: the first verdict takes at most 1.5 MB, gzipped`, async ({ page }) => {
    expect(await bytesToOpen(page, `${guide}/playground.html`)).toBeLessThanOrEqual(1_500_000);
  });
}
