import type { StructureDefinition } from '../../../../fhir/types.js';
import type { Artifact, Guide } from '../../../../guide/model.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { resourceLabels, instanceLabels } from '../../../../i18n/labels.js';
import type { Issue, RuleSource } from '../../../../issues/issue.js';
import { isError } from '../../../../issues/verdict.js';
import { findLink } from '../../find-link.js';
import type { Content } from '../../../html.js';
import { code, definitionLink, languageOf, separated } from '../inline.js';
import type { ShownIssue } from '../issue-list.js';

/** What the build found in an example. */
export interface Verdict {
  state: 'valid' | 'partlyChecked' | 'invalid' | 'invalidOnPurpose' | 'meantToFail';
  title: string;
  /** The profiles that it was checked against, or else its type. */
  against: Content;
  /** The profiles that it claims, or that those build on, and that the guide does not have. */
  unavailable: Content;
  errors: ShownIssue[];
  /** Warnings, then information. */
  remarks: ShownIssue[];
  /** Counts the remarks: "1 warning, 2 not checked offline". */
  remarkCounts: string;
  omitted: number;
}

export const VERDICT_TONES = {
  valid: 'success',
  partlyChecked: 'note',
  invalid: 'danger',
  invalidOnPurpose: 'warning',
  meantToFail: 'danger',
} as const;

const MOST_ISSUES = 100;

const reasons = new WeakMap<Guide, Map<string, string | undefined>>();

export function verdictOf(artifact: Artifact, scope: Scope): Verdict {
  const language = languageOf(scope);
  const { issues, example, resource } = artifact;
  const errors = issues.filter(isError);
  const remarks = ['warning', 'information'].flatMap((wanted) => issues.filter(({ severity }) => severity === wanted));
  const profiles = example?.profiles ?? [];
  const known = profiles.filter((profile) => scope.guide.definitions.find(profile));
  const state = verdictState(artifact, scope.guide);
  const shown = (group: Issue[]): ShownIssue[] =>
    group.slice(0, MOST_ISSUES).map((issue) => shownIssue(issue, artifact, scope));
  return {
    state,
    title: state === 'invalidOnPurpose' ? resourceLabels(language).invalidOnPurpose : instanceLabels(language)[state],
    against: separated((known.length > 0 ? known : [resource.resourceType]).map((each) => definitionLink(each, scope))),
    unavailable: separated(unavailableFor(artifact, scope.guide).map(code)),
    errors: shown(errors),
    remarks: shown(remarks),
    remarkCounts: countRemarks(remarks, language),
    omitted: Math.max(errors.length - MOST_ISSUES, 0) + Math.max(remarks.length - MOST_ISSUES, 0),
  };
}

export function verdictState(artifact: Artifact, guide: Guide): Verdict['state'] {
  const hasErrors = artifact.issues.some(isError);
  if (artifact.example?.invalidOnPurpose) return hasErrors ? 'invalidOnPurpose' : 'meantToFail';
  if (hasErrors) return 'invalid';
  return unavailableFor(artifact, guide).length > 0 ? 'partlyChecked' : 'valid';
}

function unavailableFor({ example, missingBase }: Artifact, { definitions }: Guide): string[] {
  const unknown = (example?.profiles ?? []).filter((profile) => !definitions.find(profile));
  return missingBase === undefined || unknown.includes(missingBase) ? unknown : [...unknown, missingBase];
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
