import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test as base } from '../support/browser.js';
import { filesIn } from '../support/links.js';
import { clinicPatient, HOSTILE, SAMPLE_FILES, sampleProject, writeFiles } from '../support/sample-guide.js';
import { IGLOO, OFFLINE } from '../support/site.js';

const PROFILE_FILE = 'profiles/sample/clinic-patient.json';

let project: ReturnType<typeof sampleProject>;
let server: ChildProcess;
let url: string;

// eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
const test = base.extend({ baseURL: ({}, use) => use(url) });

test.describe.configure({ mode: 'serial', timeout: 600_000 });

test.beforeAll(async () => {
  project = sampleProject();
  server = spawn(process.execPath, [IGLOO, 'dev', project.source], {
    env: OFFLINE,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  url = await new Promise((resolve, reject) => {
    server.once('exit', () => reject(new Error('The dev server stopped.')));
    server.stdout!.on('data', (text) => {
      const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(text)) ?? [];
      if (address) resolve(address);
    });
  });
});

test.afterAll(async () => {
  if (server.exitCode === null && server.kill()) await once(server, 'exit');
  rmSync(project.folder, { recursive: true });
});

test('hostile text stays text', async ({ page }) => {
  for (const view of ['-definitions', '-mappings', '.profile.xml', '']) {
    await page.goto(`StructureDefinition-hostile${view}.html`);
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(HOSTILE);
    await expect(page.locator('[onerror], a[href^="javascript:"], main script')).toHaveCount(0);
  }
  await expect(page.locator('#tabs-key [data-element-id="Patient.name"]')).toContainText(HOSTILE);
  // The first request for the index has every page rendered, which takes as long as it takes.
  await page.request.get('pagefind/pagefind.js', { timeout: 0 });
  await page.keyboard.press('/');
  await page.keyboard.type('onerror');
  await expect(page.getByRole('dialog').getByRole('link').first()).toContainText('onerror');
  await expect(page.getByRole('dialog').locator('img, script')).toHaveCount(0);
});

test('a diagram is drawn, and downloads are served', async ({ page }) => {
  await page.goto('diagram.html');
  await expect(page.locator('.mermaid svg')).toContainText('Registry');
  expect(await (await page.request.get('Patient-fictional.json')).json()).toMatchObject({ id: 'fictional' });
  expect(filesIn(project.source)).toEqual(Object.keys(SAMPLE_FILES).sort());
});

test('edits to pages show without a reload by hand', async ({ page }) => {
  await page.goto('bad-syntax.html');
  await expect(page.locator('main')).toContainText('content/sample/bad-syntax.mdx:7');
  writeFiles(project.source, {
    'content/sample/bad-syntax.mdx': '---\ntitle: Mended\n---\n\nAll is well.\n',
    'content/sample/added.mdx': '---\ntitle: Added\n---\n\nA new page.\n',
  });
  await expect(page.locator('main')).toContainText('All is well.');
  // A click could be overtaken by the reload for the second file.
  await expect(page.locator('.sidebar').getByRole('link', { name: 'Added' })).toHaveAttribute('href', 'added.html');
  await expect(() => page.goto('added.html')).toPass();
  await expect(page.locator('main')).toContainText('A new page.');
});

test('an edit shows though it is made while the page is still loading', async ({ page }) => {
  const address = 'StructureDefinition-clinic-patient.html';
  await page.route(
    '**/@vite/client',
    async (route) => {
      writeFiles(project.source, { [PROFILE_FILE]: clinicPatient('Edited meanwhile') });
      await expect.poll(async () => (await page.request.get(address)).text()).toContain('Edited meanwhile');
      await route.continue();
    },
    { times: 1 },
  );
  await page.goto(address, { waitUntil: 'commit' });
  await expect(page.locator('#tabs-key')).toContainText('Edited meanwhile');
});

test('a folder that is deleted and written again is still watched', async ({ page }) => {
  const shown = async () => (await page.request.get('StructureDefinition-clinic-patient.html')).text();
  rmSync(join(project.source, 'profiles'), { recursive: true });
  const profiles = Object.entries(SAMPLE_FILES).filter(([name]) => name.startsWith('profiles/'));
  writeFiles(project.source, { ...Object.fromEntries(profiles), [PROFILE_FILE]: clinicPatient('Written again') });
  await expect.poll(shown).toContain('Written again');
  writeFiles(project.source, { [PROFILE_FILE]: clinicPatient('Edited afterwards') });
  await expect.poll(shown).toContain('Edited afterwards');
});

test.describe('while a profile is broken', () => {
  test.use({ expectedErrors: /404.*clinic-patient\.html/ });

  test('the browser says where, and it recovers', async ({ page }) => {
    await page.goto('StructureDefinition-clinic-patient.html');
    writeFiles(project.source, { [PROFILE_FILE]: '{\n  "resourceType": "StructureDefinition",\n  "id": oops\n}' });
    await expect(page.locator('.dev-errors li').filter({ hasText: `${PROFILE_FILE}:3` })).toBeVisible();
    writeFiles(project.source, { [PROFILE_FILE]: clinicPatient('Edited just now') });
    await expect(page.locator('#tabs-key')).toContainText('Edited just now');
  });
});
