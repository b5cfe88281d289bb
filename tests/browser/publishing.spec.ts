import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import AxeBuilder from '@axe-core/playwright';
import { expect, follow, test as base } from '../support/browser.js';
import { brokenLinks } from '../support/links.js';
import { clinicPatient, writeFiles } from '../support/sample-guide.js';
import { BASE, IGLOO, OFFLINE, serveForTests } from '../support/site.js';

const CORE = 'http://hl7.org/fhir/StructureDefinition';
const PROFILE = 'StructureDefinition-clinic-patient.html';

const config = (version) => `id: example.marsh
canonical: http://example.org/sample
name: Marsh
title: Marsh Clinic
status: draft
version: ${version}
fhirVersion: 4.0.1
releaseLabel: Second Ballot
extension:
  - { url: '${CORE}/structuredefinition-fmm', valueInteger: 3 }
  - { url: '${CORE}/structuredefinition-standards-status', valueCode: trial-use }
`;

const SOURCES = {
  'igloo.yaml': `url: https://marsh.example${BASE}
repository: https://github.com/marsh-example/guide.git
branch: trunk
logo: brand/our logo.svg
colors: { accent: '#7a1f5c', header: '#f3d9ea' }
fonts: { text: { family: Marsh Sans, file: brand/sans.woff2 } }
links:
  header: [{ title: The clinic, url: 'https://marsh.example/' }]
  footer: [{ title: About us, url: about.html }]
stylesheet: brand/site.css
`,
  'brand/our logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 3"><path d="M0 0h9v3z"/></svg>',
  'brand/site.css': 'h1 { font-weight: 300 }',
  'input/pagecontent/index.md': 'Welcome to the marsh. [Read it offline](full-ig.zip).',
  'input/pagecontent/about.md': '### Scope\n\nReeds.\n\n#### Limits\n\nFrogs.',
  'input/resources/patient.json': clinicPatient(),
};

let folder: string;
let site: string;
let server: Awaited<ReturnType<typeof serveForTests>>;

const read = (file) => readFileSync(join(site, file), 'utf8');
const release = () =>
  promisify(execFile)(process.execPath, [IGLOO, 'release', join(folder, 'guide'), '--site', site], { env: OFFLINE });

// eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
const test = base.extend({ baseURL: ({}, use) => use(server?.url) });

test.describe.configure({ mode: 'serial', timeout: 600_000 });

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'igloo-releases-'));
  site = join(folder, 'site');
  const font = readFileSync('node_modules/@fontsource-variable/inter/files/inter-latin-wght-normal.woff2');
  const first = { 'sushi-config.yaml': config('1.0.0'), 'input/pagecontent/retired.md': 'Only in the first.' };
  writeFiles(join(folder, 'guide'), { ...SOURCES, ...first });
  writeFileSync(join(folder, 'guide/brand/sans.woff2'), font);
  await release();
  rmSync(join(folder, 'guide/input/pagecontent/retired.md'));
  writeFiles(join(folder, 'guide'), {
    'sushi-config.yaml': config('1.1.0'),
    'input/resources/patient.json': clinicPatient('Reworded'),
  });
  await release();
  server = await serveForTests(site);
});

test.afterAll(() => {
  server.stop();
  rmSync(folder, { recursive: true });
});

test('the releases are listed, have no broken link, and cannot be made twice', async () => {
  expect(JSON.parse(read('package-list.json')).list).toMatchObject([
    { version: '1.1.0', path: `https://marsh.example${BASE}1.1.0`, status: 'draft', current: true },
    { version: '1.0.0', sequence: 'Second Ballot', fhirversion: '4.0.1' },
  ]);
  expect(brokenLinks(site, BASE)).toEqual([]);
  const manifest = gunzipSync(readFileSync(join(site, '1.0.0/package.tgz'))).toString();
  expect(manifest).toContain(`"url": "https://marsh.example${BASE}1.0.0"`);
  await expect(release()).rejects.toMatchObject({ code: 2, stderr: expect.stringContaining('already released') });
});

test('the site is its publisher’s own, with its label, status and section numbers', async ({ page }) => {
  await page.goto('about.html');
  const [header, footer] = [page.getByRole('banner'), page.locator('footer')];
  await expect(header).toContainText(/Marsh Clinic.*Second Ballot\s*Draft/s);
  await expect(footer).toContainText('Trial use · Maturity level 3');
  await expect(page.locator('main').getByRole('heading')).toHaveText(['About', '2.1 Scope', '2.1.1 Limits']);
  await expect(header.locator('img')).toHaveJSProperty('naturalHeight', 100);
  await expect(page.locator('.masthead')).toHaveCSS('background-color', 'rgb(243, 217, 234)');
  await expect(page.locator('.sidebar [aria-current]')).toHaveCSS('color', 'rgb(122, 31, 92)');
  await expect(page.locator('h1')).toHaveCSS('font-weight', '300');
  await expect(page.locator('h1')).toHaveCSS('font-family', /^"Marsh Sans"/);
  await expect(header.getByRole('link', { name: 'The clinic' })).toBeVisible();
  await expect(footer.getByRole('link', { name: 'Edit this page' })).toHaveAttribute(
    'href',
    'https://github.com/marsh-example/guide/edit/trunk/input/pagecontent/about.md',
  );
  for (const path of ['index.html', PROFILE, 'playground.html', '404.html']) {
    const text = read(path).replace(/<footer.*<\/footer>|<script.*?<\/script>|<[^>]*>/gs, '');
    expect(text, path).not.toMatch(/igloo/i);
  }
});

test('an earlier version says so, and the switcher keeps the page', async ({ page }) => {
  await page.goto(`1.0.0/${PROFILE}`);
  await expect(page.getByText('This is version 1.0.0, which is not the latest')).toBeVisible();
  await page.getByLabel('choose another version').click();
  await follow(page.getByRole('link', { name: '1.1.0 (latest)' }));
  await expect(page).toHaveURL(`1.1.0/${PROFILE}`);
  await page.getByLabel('choose another version').press('Enter');
  await expect(page.getByRole('link', { name: '1.0.0' })).toBeVisible();
  await expect(page.getByText('not the latest')).toBeHidden();
  await follow(page.getByRole('link', { name: 'Version history' }));
  await expect(page.getByRole('rowheader')).toHaveText(['1.1.0 latest', '1.0.0']);
  await follow(page.getByRole('link', { name: 'Changes' }));
  await expect(page.locator('main')).toContainText(/1\.0\.0.*Patient/s);
});

test.describe('a page that the latest release lacks', () => {
  test.use({ expectedErrors: /404.*retired\.html/ });

  test('leads to that release’s home page', async ({ page }) => {
    await page.goto('1.0.0/retired.html');
    await follow(page.getByRole('link', { name: 'Open the latest, 1.1.0.' }));
    await expect(page).toHaveURL('index.html');
  });
});

test('a canonical URL leads to its page', async ({ page }) => {
  for (const end of ['', '/']) {
    await page.goto(`StructureDefinition/clinic-patient${end}#tabs-diff`, { waitUntil: 'commit' });
    await expect(page).toHaveURL(`${PROFILE}#tabs-diff`);
  }
});

test('the branded pages pass axe in light and dark, and fit 390 px', async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  for (const [path, colorScheme] of [
    ['history.html', 'light'],
    ['changes.html', 'light'],
    ['1.0.0/about.html', 'dark'],
  ]) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await page.goto(path);
    expect((await new AxeBuilder({ page }).setLegacyMode().analyze()).violations).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
  }
});

test.describe('from disk', () => {
  const onDisk = (path) => pathToFileURL(join(site, '1.0.0', path)).href;

  test('a page has its styles and its tabs, and search says what it needs', async ({ page }) => {
    await page.goto(onDisk(PROFILE));
    await expect(page.getByRole('banner')).toHaveCSS('position', 'sticky');
    await page.getByRole('tab', { name: 'Differential' }).click();
    await expect(page.locator('#tabs-key')).toBeHidden();
    await page.keyboard.press('/');
    await expect(page.getByRole('dialog')).toContainText('opened from a web server');
  });

  test.describe(() => {
    test.use({ expectedErrors: /_playground\// });

    test('the playground says what it needs', async ({ page }) => {
      await page.goto(onDisk('playground.html'));
      await expect(page.getByText('open this site from a web server')).toBeVisible();
      await expect(page.getByText('Checking')).toBeHidden();
    });
  });
});
