import AxeBuilder from '@axe-core/playwright';
import { expect, follow, siteFolder, test } from '../support/browser.js';
import { brokenLinks } from '../support/links.js';
import { BASE } from '../support/site.js';

const SMALL_PROFILE = 'sil-hie/StructureDefinition-reference';

/** A page of each kind. */
const PAGES = [
  'index.html',
  '404.html',
  'cardio/index.html',
  'cardio/toc.html',
  'cardio/artifacts.html',
  'cardio/qa.html',
  'mamatoto/StructureDefinition-ProcedureProfile.html',
  'mamatoto/StructureDefinition-ProcedureProfile-examples.html',
  `${SMALL_PROFILE}-definitions.html`,
  `${SMALL_PROFILE}-mappings.html`,
  'cardio/StructureDefinition-UrgencyLevelCardioCx.html',
  'cardio/ValueSet-ValvesVS.html',
  'cardio/ValueSet-ValvesVS.xml.html',
  'cardio/CodeSystem-UrgencyLevelCS.html',
  'mamatoto/Procedure-misspelt-status.html',
  'minsal-surgery/SearchParameter-procedure-subject.html',
  'patient-everything/OperationDefinition-Patient-everything.html',
];

test('no link or anchor in the site is broken', () => {
  expect(brokenLinks(siteFolder(), BASE)).toEqual([]);
});

for (const path of PAGES) {
  test(`${path} passes axe in light and dark, and fits 390 px`, async ({ page }) => {
    const violations = async (axe: AxeBuilder) =>
      (await axe.setLegacyMode().analyze()).violations.flatMap(({ id, nodes }) =>
        nodes.map(({ target }) => `${id}: ${target}`),
      );
    await page.goto(path);
    expect(await violations(new AxeBuilder({ page }))).toEqual([]);

    await page.setViewportSize({ width: 390, height: 800 });
    await page.emulateMedia({ colorScheme: 'dark', reducedMotion: 'reduce' });
    await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
    expect(await violations(new AxeBuilder({ page }))).toEqual([]);
  });
}

test('the chosen theme is kept, and is in place before the page’s script runs', async ({ page }) => {
  await page.goto('cardio/index.html');
  await page.getByRole('button', { name: 'Dark theme' }).click();
  await expect(page.getByRole('button', { name: 'Dark theme' })).toHaveAttribute('aria-pressed', 'true');
  await page.route('**/_igloo/site.js', (route) => route.fulfill({ contentType: 'text/javascript', body: '' }));
  await page.goto('cardio/toc.html');
  await expect(page.locator('html')).toHaveCSS('color-scheme', 'dark');
});

test('search loads on demand, and finds element paths and codes by keyboard', async ({ page }) => {
  const requested: string[] = [];
  page.on('request', (request) => requested.push(request.url()));
  await page.goto('cardio/index.html');
  expect(requested.filter((url) => url.includes('pagefind'))).toEqual([]);

  await page.keyboard.press('/');
  await page.keyboard.type('Procedure.performer:perfusionist.actor');
  await expect(page.getByRole('dialog').getByRole('link').first()).toHaveAttribute(
    'href',
    /#Procedure.performer:perfusionist.actor$/,
  );
  await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
  await expect(page.locator('[id="Procedure.performer:perfusionist.actor"]')).toBeInViewport();

  await page.keyboard.press('Control+K');
  await page.keyboard.type('64915003');
  await expect(page.getByRole('dialog').locator('a[href*="ProcedureCardio-definitions.html"]').first()).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(page.getByRole('dialog')).toBeHidden();
});

test('search ranks a profile above its examples, and keeps words apart', async ({ page }) => {
  await page.goto('mamatoto/index.html');
  await page.keyboard.press('/');
  await page.keyboard.type('mamatoto procedure');
  const dialog = page.getByRole('dialog');
  await expect(dialog.getByRole('listitem')).toHaveCount(8);
  const links = await dialog.locator('li > a:first-child').evaluateAll((all) => all.map(({ href }) => href));
  const profile = links.findIndex((href) => href.includes('StructureDefinition-ProcedureProfile.html'));
  expect(profile).toBeGreaterThanOrEqual(0);
  expect(links.slice(0, profile).filter((href) => href.includes('/Procedure-'))).toEqual([]);

  await dialog.getByRole('searchbox').fill('caesarean');
  await expect(dialog.locator('mark').first()).toHaveText(/caesarean/i);
  for (const word of await dialog.locator('mark').allTextContents())
    expect(word).toMatch(/^\W*(Procedure\/)?caesarean(-section)?\W*$/i);
});

test('printing hides the skip link, even when it has the focus', async ({ page }) => {
  await page.goto('cardio/index.html');
  await page.keyboard.press('Tab');
  await expect(page.getByRole('link', { name: 'Skip to content' })).toBeInViewport();
  await page.emulateMedia({ media: 'print' });
  await expect(page.locator('.skip-link')).toBeHidden();
});

test('a profile’s source page shows the whole file once its script has run', async ({ page }) => {
  await page.goto(`${SMALL_PROFILE}.profile.json.html`);
  await expect(page.getByText('Open the whole file')).toHaveCount(0);
  expect(JSON.parse((await page.locator('main pre code').textContent())!).snapshot.element).not.toHaveLength(0);
});

test('a Spanish guide has Spanish labels', async ({ page }) => {
  await page.goto('minsal-surgery/StructureDefinition-patient-apimin-v3.html');
  await expect(page.locator('html')).toHaveAttribute('lang', /^es/);
  await expect(page.getByRole('tab', { selected: true })).toHaveText('Elementos clave');
});

test.describe('an unknown address', () => {
  test.use({ expectedErrors: /404.*\/nowhere\.html/ });

  test('gets a styled 404 page that leads home, at any depth', async ({ page, baseURL }) => {
    await page.goto('cardio/deep/nowhere.html');
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Page not found');
    await follow(page.getByRole('link', { name: 'Home' }));
    await expect(page).toHaveURL(`${baseURL}index.html`);
  });
});
