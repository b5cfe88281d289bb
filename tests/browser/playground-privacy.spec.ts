import { FROZEN_LINK } from '../fixtures/playground/frozen-link.js';
import { expect, test } from '../support/browser.js';
import { Playground, PROCEDURE, PROCEDURE_PROFILE } from '../support/playground.js';

const SECRET = 'very-private-7731';
const PRIVATE = { ...PROCEDURE, subject: { reference: `https://elsewhere.test/Patient/${SECRET}` } };

test('a share link comes after a reminder, and opens the same profile and text', async ({ page, context }) => {
  const playground = await Playground.open(page);
  await playground.paste(PRIVATE);
  await playground.button('Share').click();
  await expect(page.getByRole('dialog')).toContainText('holds the whole instance');
  await expect(page.getByLabel('Link', { exact: true })).toBeHidden();
  await playground.button('Create the link').click();
  const link = await page.getByLabel('Link', { exact: true }).inputValue();
  expect(link).toMatch(/\/mamatoto\/playground\.html#v1=[\w-]+$/);
  expect(new URL(page.url()).hash).toBe('');

  const received = await Playground.open(await context.newPage(), link);
  await expect(received.page.getByLabel('Profile')).toHaveValue(PROCEDURE_PROFILE);
  expect(JSON.parse(await received.text())).toEqual(PRIVATE);
});

test('opens a version 1 link, and keeps the text when a link is damaged', async ({ page }) => {
  const playground = await Playground.open(page, `mamatoto/playground.html${FROZEN_LINK.fragment}`);
  await playground.expectState('valid');
  await page.evaluate((fragment) => (location.hash = fragment), FROZEN_LINK.fragment.slice(0, -9));
  await expect(playground.notice).toContainText('damaged');
  expect(await playground.text()).toBe(FROZEN_LINK.text);
});

test('what is pasted goes into no request, and is stored only on request', async ({ page, context }) => {
  const sent: string[] = [];
  context.on('request', (request) => sent.push(`${request.url()} ${request.postData()}`));
  const stored = () =>
    page.evaluate(() => JSON.stringify([localStorage, sessionStorage, document.cookie, location.href]));
  const playground = await Playground.open(page);
  await playground.paste(PRIVATE);
  await page.getByRole('tab', { name: 'FHIRPath' }).click();
  await page.getByLabel('Expression').fill(`subject.resolve() | status.memberOf('https://elsewhere.test/${SECRET}')`);
  await expect(page.locator('.pg-values')).toBeVisible();
  expect(await stored()).not.toContain(SECRET);

  await page.getByLabel('Keep my text').check();
  await page.reload();
  await playground.settled();
  expect(JSON.parse(await playground.text())).toEqual(PRIVATE);
  await page.getByLabel('Keep my text').uncheck();
  expect(await stored()).not.toContain(SECRET);
  expect(sent.filter((request) => request.includes(SECRET))).toEqual([]);
});

test('its policy allows the page no other origin', async ({ page }) => {
  await page.goto('mamatoto/playground.html');
  const policy = await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute('content');
  expect(policy).toContain("default-src 'self'");
  expect(policy).not.toMatch(/https?:|wss?:|\*|'unsafe-eval'/);
});
