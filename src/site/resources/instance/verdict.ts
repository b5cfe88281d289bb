import type { StructureDefinition } from '../../../fhir/types.js';
import type { Artifact } from '../../../guide/model.js';
import type { Scope } from '../../../guide/site-map.js';
import type { Issue, RuleSource } from '../../../validator/issue.js';
import type { Content } from '../../html.js';
import { definitionLink, findLink, languageOf, separated } from '../inline.js';
import type { ShownIssue } from '../issue-list.js';
import { labels as sharedLabels } from '../labels.js';
import { labels } from './labels.js';

/** What the build found in an example. */
export interface Verdict {
  state: 'valid' | 'invalid' | 'invalidOnPurpose' | 'meantToFail';
  title: string;
  /** The profiles that it was checked against, or else its type. */
  against: Content;
  errors: ShownIssue[];
  /** Warnings, then information. */
  remarks: ShownIssue[];
  /** Counts the remarks: "1 warning, 2 not checked offline". */
  remarkCounts: string;
  omitted: number;
}

const MOST_ISSUES = 100;

export function verdictOf(artifact: Artifact, scope: Scope): Verdict {
  const t = labels(languageOf(scope));
  const { issues, example, resource } = artifact;
  const errors = issues.filter(({ severity }) => severity === 'error' || severity === 'fatal');
  const warnings = issues.filter(({ severity }) => severity === 'warning');
  const information = issues.filter(({ severity }) => severity === 'information');
  const unchecked = information.filter((issue) => issue.unchecked).length;
  const counts = [
    [warnings.length, t.warnings],
    [information.length - unchecked, t.notes],
    [unchecked, t.unchecked],
  ] as const;
  const state = stateOf(errors.length > 0, example?.invalidOnPurpose ?? false);
  const profiles = example?.profiles.length ? example.profiles : [resource.resourceType];
  const [shownErrors = [], remarks = []] = [errors, [...warnings, ...information]].map((group) =>
    group.slice(0, MOST_ISSUES).map((issue) => shownIssue(issue, artifact, scope)),
  );
  return {
    state,
    title: state === 'invalidOnPurpose' ? sharedLabels(languageOf(scope)).invalidOnPurpose : t[state],
    against: separated(profiles.map((profile) => definitionLink(profile, scope))),
    errors: shownErrors,
    remarks,
    remarkCounts: counts.flatMap(([count, label]) => (count > 0 ? label(count) : [])).join(', '),
    omitted: issues.length - shownErrors.length - remarks.length,
  };
}

function stateOf(hasErrors: boolean, onPurpose: boolean): Verdict['state'] {
  if (onPurpose) return hasErrors ? 'invalidOnPurpose' : 'meantToFail';
  return hasErrors ? 'invalid' : 'valid';
}

function shownIssue({ severity, rule, message, path, source }: Issue, { slug }: Artifact, scope: Scope): ShownIssue {
  const finding = scope.guide.findings.find((each) => each.slug === slug && each.rule === rule && each.path === path);
  return {
    severity,
    rule,
    message,
    path,
    ruleHref: source && ruleHref(source, scope),
    suppressed: finding?.suppressed,
  };
}

function ruleHref({ profile, elementId }: RuleSource, scope: Scope): string | undefined {
  const found = findLink(profile, scope);
  if (!found?.artifact || found.artifact.example) return undefined;
  const { snapshot } = found.artifact.resource as StructureDefinition;
  if (!snapshot?.element.some(({ id }) => id === elementId)) return undefined;
  return found.href.replace(/\.html$/, `-definitions.html#${elementId}`);
}
