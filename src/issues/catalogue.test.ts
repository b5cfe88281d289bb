import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bundledDefinitions, PACKAGE_ROOT } from '../packages/bundled.js';
import { Terminology } from '../terminology/terminology.js';
import type { Rule } from './issue.js';
import { ALL_RULES, RULE_GROUPS } from './catalogue.js';

const page = join(PACKAGE_ROOT, 'docs/rules.md');
const row = ({ id, severity, unchecked, summary }: Rule) =>
  `| \`${id}\` | ${severity}${unchecked ? ', unchecked' : ''} | ${summary.replaceAll('|', '\\|')} |`;

describe('the catalogue', () => {
  it('has each id once, in kebab case, with one of FHIR’s issue types', () => {
    const terminology = new Terminology(bundledDefinitions('R4'));
    expect(new Set(ALL_RULES.map(({ id }) => id)).size).toBe(ALL_RULES.length);
    for (const { id, code } of ALL_RULES) {
      expect(id).toMatch(/^[a-z]+(-[a-z0-9]+)+$/);
      expect(terminology.contains('http://hl7.org/fhir/ValueSet/issue-type', { code }).answer, id).toBe('yes');
    }
  });

  it('has every rule that a module exports', async () => {
    const folder = join(PACKAGE_ROOT, 'src/validator');
    const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
      /(?<!\.test)\.ts$/.test(file),
    );
    const modules = await Promise.all(files.map((file) => import(join(folder, file))));
    const values = modules
      .flatMap((module) => Object.values<object>(module))
      .flatMap((value) => [value, ...Object.values(value)]);
    expect(values.filter((value) => value?.id && value.summary && !ALL_RULES.includes(value))).toEqual([]);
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
