import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadProject } from '../../src/guide/load.js';
import { verdictOf } from '../../src/issues/verdict.js';
import { createValidator } from '../../src/validator/validator.js';
import { expect, siteFolder, test } from '../support/browser.js';
import { Playground } from '../support/playground.js';
import { REPOSITORY } from '../support/site.js';

let project: ReturnType<typeof loadProject> | undefined;

for (const id of readdirSync(join(REPOSITORY, 'profiles'))) {
  test(`${id}: the browser and Node give the same issues for every example`, async ({ page }) => {
    const guide = (await (project ??= loadProject(REPOSITORY))).guides.find((each) => each.id === id)!;
    const validator = createValidator(guide.definitions, { allowExampleUrls: true });
    const playground = await Playground.open(page, `${id}/playground.html`);
    const examples = guide.artifacts.filter(({ example }) => example);
    expect(examples.length).toBeGreaterThan(0);

    for (const { slug, example, issues } of examples) {
      await page.locator('[data-part="example"]').selectOption(slug, { force: true });
      await playground.expectVerdict(verdictOf(issues));
      const text = readFileSync(join(siteFolder(), guide.path, `${slug}.json`), 'utf8');
      const inNode = await validator.validate(text, { profiles: example!.profiles });
      expect(JSON.parse((await playground.download('outcome')).text), slug).toEqual(inNode);
    }
  });
}
