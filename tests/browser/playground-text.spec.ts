import { FROZEN_LINK } from '../fixtures/playground/frozen-link.js';
import { expect, test } from '../support/browser.js';
import { holdBack, Playground, PROCEDURE, PROCEDURE_PROFILE } from '../support/playground.js';

const MISTAKEN = 'Procedure-misspelt-status';
const OWN = JSON.stringify(PROCEDURE);

test('what the reader does while an example loads counts for more', async ({ page }) => {
  const playground = await Playground.open(page, 'mamatoto/playground.html');
  const first = await holdBack(page, `**/${MISTAKEN}.json`);
  await page.getByLabel('Example').selectOption(MISTAKEN);
  await playground.paste(OWN);
  const arrival = page.waitForEvent('requestfinished', (request) => request.url().includes(MISTAKEN));
  first.release();
  await arrival;
  await playground.button('Format').click();
  await playground.expectState('valid');
  expect(JSON.parse(await playground.text())).toEqual(PROCEDURE);

  const second = await holdBack(page, `**/${MISTAKEN}.json`);
  await page.getByLabel('Example').selectOption(MISTAKEN);
  await page.getByLabel('Profile').selectOption(PROCEDURE_PROFILE);
  await playground.button('XML').click();
  await expect(playground.status).toHaveAttribute('data-state', 'checking');
  second.release();
  await playground.expectState('invalid');
  await expect(playground.button('XML')).toHaveAttribute('aria-pressed', 'true');
  await expect(page.getByLabel('Profile')).toHaveValue(PROCEDURE_PROFILE);

  // The reader's text is still one press away, however many others have stood in its place.
  await playground.button('Start from the profile').click();
  await playground.button('Undo').click();
  expect(JSON.parse(await playground.text())).toEqual(PROCEDURE);
});

test('kept text outlasts a reload, a link and another tab', async ({ page, context }) => {
  const keep = (playground: Playground) => playground.page.getByLabel('Keep my text');
  const first = await Playground.open(page, `mamatoto/playground.html?example=${MISTAKEN}`);
  await keep(first).check();
  await first.paste(OWN);
  await page.reload();
  await first.settled();
  expect(await first.text()).toBe(OWN);

  const second = await Playground.open(await context.newPage(), `mamatoto/playground.html${FROZEN_LINK.fragment}`);
  await expect(keep(second)).not.toBeChecked();
  await second.paste('{}');
  await expect(second.page).not.toHaveURL(/#/);
  await second.button('Open the kept text').click();
  expect(await second.text()).toBe(OWN);

  await second.paste({ ...PROCEDURE, id: 'newer' });
  await expect(first.notice).toContainText('Another tab');
  await expect(keep(first)).not.toBeChecked();
  await first.paste({ ...PROCEDURE, id: 'older' });
  expect(await page.evaluate(() => JSON.stringify(localStorage))).toContain('newer');
});
