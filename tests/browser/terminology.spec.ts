import { expect, test, type Page } from '@playwright/test';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expectAccessible, Playground } from '../support/playground.js';
import { buildForTests, IGLOO, OFFLINE, serveForTests } from '../support/site.js';
import { C } from '../support/terminology-releases.js';
import { condition, ORCHARD_GUIDE, SOILS, startTerminologyServer } from '../support/terminology-server.js';

test.describe.configure({ mode: 'serial' });

const folder = mkdtempSync(join(tmpdir(), 'igloo-terminology-'));
let server: Awaited<ReturnType<typeof startTerminologyServer>>;
let site: Awaited<ReturnType<typeof serveForTests>>;

test.beforeAll(async () => {
  test.setTimeout(180_000);
  server = await startTerminologyServer();
  // Enough codes for the value set's page to have its filter.
  for (let number = 0; number < 20; number++) {
    server.systems['http://snomed.info/sct'][`77000${number}`] = `Spot number ${number}`;
    server.valueSets[C.blight].push(`77000${number}`);
  }
  const settings = `terminology:\n  publish: [SNOMED CT, "${SOILS}"]\n  playgroundServer: ${server.url}\n`;
  for (const [path, contents] of Object.entries({ ...ORCHARD_GUIDE, 'igloo.yaml': settings })) {
    mkdirSync(dirname(join(folder, 'guide', path)), { recursive: true });
    writeFileSync(join(folder, 'guide', path), typeof contents === 'string' ? contents : JSON.stringify(contents));
  }
  const args = [IGLOO, 'terminology', join(folder, 'guide'), '--tx', server.url];
  await promisify(execFile)(process.execPath, args, {
    env: { ...OFFLINE, NO_PROXY: '127.0.0.1', no_proxy: '127.0.0.1' },
  });
  server.requests.length = 0;
  await buildForTests(join(folder, 'guide'), join(folder, 'site'));
  site = await serveForTests(join(folder, 'site'));
});

test.afterAll(() => {
  server?.stop();
  site?.stop();
  rmSync(folder, { recursive: true, force: true });
});

async function expectChecked(playground: Playground) {
  await playground.expectState('valid');
  await expect(playground.page.getByText('is not checked')).toHaveCount(0);
}

function watchRequests(page: Page) {
  const urls: string[] = [];
  page.context().on('request', (request) => urls.push(request.url()));
  return urls;
}

test('the playground refuses a code outside an is-a filter, and completes by display, from the site alone', async ({
  page,
}) => {
  const urls = watchRequests(page);
  const playground = await Playground.open(page, `${site.url}playground.html`);
  await expectChecked(playground);
  await playground.paste(condition(C.rootBlight, 'Root blight'));
  await expectChecked(playground);

  await playground.paste(condition(C.wilt));
  await playground.expectState('invalid');
  await expect(playground.errors).toContainText('is not in the value set Blights');

  await playground.paste(JSON.stringify(condition('¦'), undefined, 2));
  await page.keyboard.type('root');
  await page.keyboard.press('Control+Space');
  await playground.accept(C.rootBlight);
  await expectChecked(playground);

  await page.getByText('Licence notices').click();
  await expect(page.getByText('SNOMED CT Affiliate licence')).toBeVisible();
  expect(urls.filter((url) => url.startsWith('http') && !url.startsWith(site.url))).toEqual([]);
  expect(server.requests).toEqual([]);
});

test('a reader sees the codes before they go to the server, and nothing else goes', async ({ page }) => {
  const playground = await Playground.open(page, `${site.url}playground.html`);
  await playground.paste({ ...condition(C.leafBlight), severity: { coding: [{ system: SOILS, code: 'lava' }] } });
  await playground.expectState('valid');
  await playground.button('Ask a terminology server…').click();
  await expect(page.getByRole('dialog').getByRole('listitem')).toHaveText([`lava${SOILS}`]);
  await expect(page.getByRole('dialog')).toContainText(server.url);
  await expectAccessible(page, 'dialog[open]');
  await playground.button('Cancel').click();
  expect(server.requests).toEqual([]);

  await playground.button('Ask a terminology server…').click();
  await playground.button('Send the codes').click();
  await playground.expectState('invalid');
  await expect(playground.errors).toContainText('lava is not a code of');
  await expect(playground.button('Ask a terminology server…')).toBeHidden();
  expect(server.requests.map(({ body }) => JSON.parse(body).parameter)).toEqual([
    [
      { name: 'url', valueUri: SOILS },
      { name: 'code', valueCode: 'lava' },
    ],
  ]);
});

test('a value set’s page lists and filters its codes, with their notice, and may not reach the server', async ({
  page,
}) => {
  await page.goto(`${site.url}ValueSet-blights.html`);
  await expect(page.getByText('This value set has 23 codes.')).toBeVisible();
  await expect(page.getByText('SNOMED CT Affiliate licence')).toBeVisible();
  await page.getByRole('main').getByRole('searchbox').fill('leaf');
  await expect(page.locator('tr[data-item]:visible')).toHaveText([`${C.leafBlight} Leaf blight`]);
  expect(await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute('content')).not.toContain(
    '127.0.0.1',
  );
});
