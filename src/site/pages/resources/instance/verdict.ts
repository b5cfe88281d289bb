import type { StructureDefinition } from '../../../../fhir/types.js';
import type { Artifact, Guide } from '../../../../guide/model.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, instanceLabels } from '../../../../i18n/labels.js';
import type { Issue, RuleSource } from '../../../../issues/issue.js';
import { isError, verdictOf, type Verdict } from '../../../../issues/verdict.js';
import { findLink } from '../../find-link.js';
import type { Content } from '../../../html.js';
import { definitionLink, languageOf, separated } from '../inline.js';
import type { ShownIssue } from '../issue-list.js';

/** The result of validating an example, as its page shows it. */
export interface ExampleVerdict {
  state: Verdict | 'invalidOnPurpose' | 'meantToFail';
  title: string;
  /** The profiles that it was checked against, or else its type. */
  against: Content;
  /** Why it is not valid: its errors, or else what could not be decided. */
  causes: ShownIssue[];
  /** The other issues: warnings, then information. */
  remarks: ShownIssue[];
  /** Counts the remarks: "1 warning, 2 not checked offline". */
  remarkCounts: string;
  omitted: number;
}

export const VERDICT_TONES = {
  valid: 'success',
  incomplete: 'warning',
  invalid: 'danger',
  invalidOnPurpose: 'warning',
  meantToFail: 'danger',
} as const;

const MOST_ISSUES = 100;

const reasons = new WeakMap<Guide, Map<string, string | undefined>>();

export function exampleVerdict(artifact: Artifact, scope: Scope): ExampleVerdict {
  const language = languageOf(scope);
  const { issues, example, resource } = artifact;
  const causes = issues.filter(issues.some(isError) ? isError : ({ undecided }) => undecided);
  const others = issues.filter((issue) => !isError(issue) && !(issue.undecided && causes[0]?.undecided));
  const remarks = ['warning', 'information'].flatMap((wanted) => others.filter(({ severity }) => severity === wanted));
  const profiles = example?.profiles ?? [];
  const known = profiles.filter((profile) => scope.guide.definitions.find(profile));
  const state = verdictState(artifact);
  const shown = (group: Issue[]): ShownIssue[] =>
    group.slice(0, MOST_ISSUES).map((issue) => shownIssue(issue, artifact, scope));
  return {
    state,
    title: state === 'invalidOnPurpose' ? resourceLabels(language).invalidOnPurpose : instanceLabels(language)[state],
    against: separated((known.length > 0 ? known : [resource.resourceType]).map((each) => definitionLink(each, scope))),
    causes: shown(causes),
    remarks: shown(remarks),
    remarkCounts: countRemarks(remarks, language),
    omitted: Math.max(causes.length - MOST_ISSUES, 0) + Math.max(remarks.length - MOST_ISSUES, 0),
  };
}

export function verdictState({ issues, example }: Artifact): ExampleVerdict['state'] {
  const verdict = verdictOf(issues);
  if (!example?.invalidOnPurpose) return verdict;
  return verdict === 'invalid' ? 'invalidOnPurpose' : 'meantToFail';
}

function countRemarks(remarks: Issue[], language: string): string {
  const t = instanceLabels(language);
  const warnings = remarks.filter(({ severity }) => severity === 'warning').length;
  const unchecked = remarks.filter((issue) => issue.severity === 'information' && issue.unchecked).length;
  const counts = [
    [warnings, t.warnings],
    [remarks.length - warnings - unchecked, t.notes],
    [unchecked, t.unchecked],
  ] as const;
  return counts.flatMap(([count, label]) => (count > 0 ? label(count) : [])).join(', ');
}

function shownIssue({ severity, rule, message, path, source }: Issue, { slug }: Artifact, scope: Scope): ShownIssue {
  const suppressed = reasonsOf(scope.guide).get(`${slug} ${rule} ${path}`);
  return { severity, rule, message, path, ruleHref: source && ruleHref(source, scope), suppressed };
}

function reasonsOf(guide: Guide): Map<string, string | undefined> {
  const known =
    reasons.get(guide) ??
    new Map(guide.findings.map(({ slug, rule, path, suppressed }) => [`${slug} ${rule} ${path}`, suppressed]));
  reasons.set(guide, known);
  return known;
}

function ruleHref({ profile, elementId }: RuleSource, scope: Scope): string | undefined {
  const found = findLink(profile, scope);
  if (!found?.artifact || found.artifact.example) return undefined;
  const { snapshot } = found.artifact.resource as StructureDefinition;
  if (!snapshot?.element.some(({ id }) => id === elementId)) return undefined;
  return found.href.replace(/\.html$/, `-definitions.html#${elementId}`);
}
