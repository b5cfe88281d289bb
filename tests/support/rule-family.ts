import type { FhirRelease } from '../../src/fhir/release.js';
import { memorySource } from '../../src/fhir/source.js';
import type { Resource } from '../../src/fhir/types.js';
import { rulesIn } from '../../src/issues/catalogue.js';
import type { Rule } from '../../src/issues/rule.js';
import { bundledDefinitions } from '../../src/packages/bundled.js';
import { createChecker } from '../../src/validator/checker.js';

interface Setting {
  release?: FhirRelease;
  definitions?: object[];
  profiles?: string[];
}

/** Runs the whole validator and keeps the issues of some rules, each with a one-line `brief` and the text that it underlines. */
export function issuesOfFamily(module: Record<string, Record<string, Rule>>) {
  const ids = new Set(rulesIn(module).map(({ id }) => id));
  const cores = new Map<FhirRelease, ReturnType<typeof createChecker>>();
  return (resource: object, { release = 'R4', definitions = [], profiles }: Setting = {}) => {
    const core = cores.get(release) ?? createChecker(bundledDefinitions(release));
    cores.set(release, core);
    const local = memorySource({ name: 'test', origin: 'local' }, definitions as Resource[]);
    const checker = definitions.length > 0 ? createChecker(bundledDefinitions(release).with([local])) : core;
    const text = JSON.stringify(resource);
    return checker
      .check(text, { profiles })
      .issues.filter(({ rule }) => ids.has(rule))
      .map((issue) => ({
        ...issue,
        brief: `${issue.severity} ${issue.rule} ${issue.path}`,
        underlined: issue.range && text.slice(issue.range.start, issue.range.end),
      }));
  };
}

export function briefs(issues: readonly { brief: string }[]): string[] {
  return issues.map(({ brief }) => brief);
}

/** A profile with one element in its differential. */
export function profileOf(url: string, element: { path: string }): object {
  const [type] = element.path.split('.');
  return {
    resourceType: 'StructureDefinition',
    url,
    name: 'Local',
    kind: 'resource',
    type,
    derivation: 'constraint',
    baseDefinition: `http://hl7.org/fhir/StructureDefinition/${type}`,
    differential: { element: [{ id: element.path, ...element }] },
  };
}
