import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bundledDefinitions, PACKAGE_ROOT } from '../packages/bundled.js';
import { Terminology } from '../terminology/terminology.js';
import { ALL_RULES, RULE_GROUPS, rulesIn } from './catalogue.js';
import type { Rule } from './rule.js';

const page = join(PACKAGE_ROOT, 'docs/rules.md');
const row = ({ id, severity, unchecked, summary }: Rule) =>
  `| \`${id}\` | ${severity}${unchecked ? ', unchecked' : ''} | ${summary.replaceAll('|', '\\|')} |`;
const filesIn = (folder: string, name: RegExp) =>
  readdirSync(join(PACKAGE_ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => name.test(file))
    .map((file) => join(PACKAGE_ROOT, folder, file));

describe('the catalogue', () => {
  it('has each id once, in kebab case, with one of FHIR’s issue types', () => {
    const terminology = new Terminology(bundledDefinitions('R4'));
    expect(new Set(ALL_RULES.map(({ id }) => id)).size).toBe(ALL_RULES.length);
    for (const { id, code } of ALL_RULES) {
      expect(id).toMatch(/^[a-z]+(-[a-z0-9]+)+$/);
      expect(terminology.contains('http://hl7.org/fhir/ValueSet/issue-type', { code }).answer, id).toBe('yes');
    }
  });

  it('has every rule that is declared', async () => {
    const modules = await Promise.all(filesIn('src/issues/rules', /\.ts$/).map((file) => import(file)));
    expect(rulesIn(...modules).filter((rule) => !ALL_RULES.includes(rule))).toEqual([]);
  });

  it('has no rule that the tests never name', () => {
    const tests = ['src', 'tests'].flatMap((folder) => filesIn(folder, /\.(test|spec)\.ts$/));
    const words = new Set(tests.flatMap((file) => readFileSync(file, 'utf8').match(/[a-z]+(-[a-z0-9]+)+/g) ?? []));
    expect(ALL_RULES.map(({ id }) => id).filter((id) => !words.has(id))).toEqual([]);
  });

  // After a change to a rule, `npx vitest run catalogue -u` rewrites the tables.
  it('is what docs/rules.md lists', async () => {
    const [introduction] = readFileSync(page, 'utf8').split('\n## ');
    const tables = RULE_GROUPS.map(
      ({ title, rules }) =>
        `## ${title}\n\n| Rule | Severity | Reported when |\n| --- | --- | --- |\n${rules.map(row).join('\n')}\n`,
    );
    await expect([introduction, ...tables].join('\n')).toMatchFileSnapshot(page);
  });
});
