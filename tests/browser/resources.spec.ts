import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { ORCHARD_FILES } from '../fixtures/resources/orchard.js';
import { expect, follow, test } from '../support/browser.js';
import { brokenLinks } from '../support/links.js';
import { expectAccessible, Playground } from '../support/playground.js';
import { writeFiles } from '../support/sample-guide.js';
import { BASE, buildForTests, serveForTests } from '../support/site.js';

test.describe('the bundled site', () => {
  test("leads from the index to an example, and from its code to the code's row", async ({ page }) => {
    await page.goto('cardio/artifacts.html');
    const main = page.getByRole('main');
    await main.getByRole('searchbox').fill('bypass VALVE');
    await expect(main.getByRole('status')).toHaveText(/^1 of \d+ shown$/);
    await expect(main.getByRole('heading', { level: 2 })).toHaveText(['Examples']);
    await follow(main.getByRole('link', { name: 'Bypass with aortic valve replacement' }));

    await expect(page.locator('#verdict')).toHaveAttribute('data-verdict', 'valid');
    await expect(main.getByRole('link', { name: 'Patient/elena-ejemplo' })).toHaveAttribute(
      'href',
      'Patient-elena-ejemplo.html',
    );
    await follow(main.getByRole('link', { name: '232717009' }));
    await expect(page.locator('tr:target')).toContainText('Coronary artery bypass grafting');
  });

  test('an invalid example shows its error, which links to the rule', async ({ page }) => {
    await page.goto('mamatoto/Procedure-no-identifier.html');
    await expect(page.locator('#verdict')).toContainText('Invalid on purpose');
    await follow(page.locator('#verdict').getByRole('link', { name: 'See the rule' }));
    await expect(page).toHaveURL(/ProcedureProfile-definitions\.html#Procedure\.identifier$/);
  });

  test('an operation has its URLs, standing and parameters', async ({ page }) => {
    await page.goto('patient-everything/OperationDefinition-Patient-everything.html');
    await expect(page.getByRole('main')).toContainText('[base]/Patient/[id]/$everything');
    await expect(page.getByRole('main')).toContainText(/Trial.use/i);
    const names = page.getByRole('group', { name: 'Parameters', exact: true }).locator('td:first-child');
    await expect(names).toHaveText(['start', 'end', '_since', '_type', '_count', 'return']);
  });

  test('the QA report gives the reason for what is suppressed', async ({ page }) => {
    await page.goto('ecmo/qa.html');
    await expect(page.getByRole('main')).toContainText('No errors or warnings');
    await page.getByText('As published').click();
    await expect(page.getByRole('listitem').filter({ hasText: 'profile-slicing' }).first()).toContainText(
      /PractitionerECMO\.json\s+Line \d+/,
    );
  });

  test.describe('without JavaScript', () => {
    test.use({ javaScriptEnabled: false });

    test('the index is whole, and offers no filter', async ({ page }) => {
      await page.goto('minsal-surgery/artifacts.html#2');
      await expect(page.locator('h2:target')).toHaveText('Ejemplos');
      await expect(page.getByRole('main').getByRole('link', { name: 'Apendicectomía' })).toBeVisible();
      await expect(page.getByRole('main').getByRole('searchbox')).toBeHidden();
    });
  });
});

test.describe('a guide with every kind of resource', () => {
  // One worker builds it, once.
  test.describe.configure({ mode: 'default' });
  let folder: string;
  let server: Awaited<ReturnType<typeof serveForTests>> | undefined;
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  test.use({ baseURL: ({}, use) => use(server?.url) });

  test.beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'igloo-orchard-'));
    writeFiles(join(folder, 'source'), ORCHARD_FILES);
    await buildForTests(join(folder, 'source'), join(folder, 'site'));
    server = await serveForTests(join(folder, 'site'));
  });

  test.afterAll(() => {
    server?.stop();
    rmSync(folder, { recursive: true, force: true });
  });

  test('has no broken link or anchor', () => {
    expect(brokenLinks(join(folder, 'site'), BASE)).toEqual([]);
  });

  test('a CapabilityStatement folds by resource, and runs a search at a click', async ({ page, context }) => {
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    await page.goto('CapabilityStatement-server.html');
    const search = page.getByRole('button', { name: /^Patient\?name=/ });
    await expect(search).toBeHidden();
    await page.getByRole('group', { name: 'Resources' }).getByRole('link', { name: 'Patient' }).click();
    await search.click();
    await expect(page.locator('.runner-searches [data-part="summary"]')).toContainText(/200 OK.*1 match/);
    await expectAccessible(page, 'main');
    await page.getByRole('button', { name: 'Copy as curl' }).first().click();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
      /^curl .* "\$FHIR_BASE"'\/Patient\?name=[^' <]+'$/,
    );
  });

  test('the playground lists what a pasted CapabilityStatement does not declare', async ({ page }) => {
    const playground = await Playground.open(page, 'playground.html');
    const resource = [{ type: 'Patient', searchParam: [{ name: 'name', type: 'string' }] }];
    await playground.paste({
      resourceType: 'CapabilityStatement',
      kind: 'instance',
      format: ['json'],
      rest: [{ mode: 'server', resource }],
    });
    await expect(page.locator('[data-part="capabilities"] li')).toHaveText(['SHALL Patient: interaction read']);
    await expectAccessible(page, '[data-part="capabilities"]');
  });

  const PAGES =
    'CapabilityStatement-server CodeSystem-fruit ConceptMap-grafts Library-ripeness NamingSystem-crates Patient-grower Questionnaire-diet ValueSet-sour qa';
  for (const name of PAGES.split(' ')) {
    test(`${name} runs nothing of the author's, passes axe in light and dark, and fits 390 px`, async ({ page }) => {
      const violations = async () =>
        (await new AxeBuilder({ page }).include('main').setLegacyMode().analyze()).violations;
      await page.goto(`${name}.html`);
      await expect(page.locator('main :is(img, script:not([src]), [onclick], [href^="javascript"])')).toHaveCount(0);
      expect(await violations()).toEqual([]);

      await page.setViewportSize({ width: 390, height: 800 });
      await page.emulateMedia({ colorScheme: 'dark', reducedMotion: 'reduce' });
      await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(390);
      expect(await violations()).toEqual([]);
    });
  }

  test('a code in a folded part of a long table is reached by a link and by the filter', async ({ page }) => {
    await page.goto('ConceptMap-grafts.html');
    await follow(page.getByRole('link', { name: 't2999' }));
    await expect(page.locator('tr:target')).toBeInViewport();
    await expect(page.locator('#trees-t1234')).toBeHidden();

    await page.getByRole('main').getByRole('searchbox').fill('arbol 1234');
    await expect(page.locator('tbody tr:visible')).toHaveText([/t1234\s+Árbol 1234/]);
    await page.getByRole('main').getByRole('searchbox').fill('no such tree');
    await expect(page.getByRole('main').getByRole('status')).toHaveText('Nothing matches.');
  });

  test('a large Bundle starts folded, and its references lead to their entries', async ({ page }) => {
    await page.goto('Bundle-harvest.html');
    await expect(page.getByText('100 more are not shown here.').first()).toBeVisible();
    await page.locator('[id="entry.0.resource"]').click();
    await page.getByRole('link', { name: 'Location/row150' }).click();
    await expect(page.locator('summary:target')).toHaveText('Location row150');
  });

  test('the QA report is filtered by severity', async ({ page }) => {
    await page.goto('qa.html');
    await expect(page.getByRole('main')).toContainText('There is something to fix');
    await page.getByRole('combobox', { name: 'Severity' }).selectOption('error');
    const badges = page.locator('.issue-list > li:visible > .badge');
    await expect(badges.first()).toBeVisible();
    expect(new Set(await badges.allTextContents())).toEqual(new Set(['Error']));
  });
});
