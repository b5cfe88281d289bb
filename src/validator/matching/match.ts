// Decides which profiles each resource of a document is checked against, beyond those that it claims, and applies them.
import { parseCanonical, versionMatches } from '../../fhir/canonical.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import { versionOf } from '../../fhir/package-graph.js';
import type { FhirDocument } from '../../formats/document.js';
import type { Issue } from '../../issues/issue.js';
import type { Rule } from '../../issues/rule.js';
import { MATCHING } from '../../issues/rules/matching.js';
import { LIMIT } from '../../issues/rules/outcome.js';
import { plural, quote, quoteList } from '../../issues/wording.js';
import type { ElementRules } from '../element-rules.js';
import { inputIssue, toIssue, type Finding } from '../findings.js';
import { applyProfile, fitsProfile } from '../profile-walk.js';
import { applyRequestedProfiles, markClaimReplaced, reportUnavailable } from '../rules/profiles/profiles.js';
import { describeFailure } from '../rules/profiles/type-profiles.js';
import type { Run } from '../run.js';
import { isProfile } from './candidates.js';
import type { Decisions, Match } from './decisions.js';

/** Applies profiles to the resources of one document. */
export class Matcher {
  /** Notes on what was matched and why. They are kept apart from the run's findings, which list only so many notes. */
  private readonly notices: Finding[] = [];

  constructor(
    private readonly run: Run,
    private readonly decisions: Decisions,
  ) {}

  /** Applies each profile that the caller named to every resource of its type, and matches the other resources. */
  matchAll(root: InstanceNode, resources: readonly InstanceNode[], asked: readonly string[]): void {
    const { run } = this;
    const loaded = asked.flatMap((canonical) => run.compiler.profile(canonical).rules ?? []);
    const unusable = asked.filter((canonical) => !run.compiler.profile(canonical).rules);
    applyRequestedProfiles(root, unusable, run);
    for (const resource of resources) {
      if (run.faults.isUnreadable(resource)) continue;
      const named = loaded.filter((rules) => fitsProfile(resource, rules));
      for (const rules of named) applyProfile(resource, rules, run);
      if (named.length === 0 && resource.type.kind === 'resource' && !this.followClaims(resource)) this.match(resource);
    }
  }

  /** The document's issues with the notices of matching among them, in the order of the text. */
  withNotices(issues: Issue[], source: FhirDocument, limit: number): Issue[] {
    const { notices } = this;
    if (notices.length === 0) return issues;
    const listed = notices.slice(0, Math.max(0, limit - issues.length)).map((notice) => toIssue(notice, source));
    // An issue without a range summarises the others, so it stays last.
    const start = ({ range }: Issue): number => range?.start ?? Number.MAX_SAFE_INTEGER;
    const all = [...listed, ...issues].sort((a, b) => start(a) - start(b));
    if (listed.length === notices.length) return all;
    const message = `${plural(notices.length - listed.length, 'more notice')} of matching went unlisted.`;
    return [...all, inputIssue(LIMIT.notices, message)];
  }

  /**
   * Returns whether `meta.profile` names a loaded profile. If it names another version of one, applies the loaded
   * version.
   */
  private followClaims(resource: InstanceNode): boolean {
    const { definitions } = this.run;
    let hasClaim = false;
    for (const claim of resource.child('meta')?.all('profile') ?? []) {
      if (typeof claim.value !== 'string') continue;
      const { url, version } = parseCanonical(claim.value);
      const exact = definitions.find(claim.value, 'StructureDefinition');
      const loaded = exact ?? definitions.find(url, 'StructureDefinition');
      if (!loaded || !isProfile(loaded.entry)) continue;
      hasClaim = true;
      const loadedVersion = versionOf(loaded);
      if (!version || versionMatches(version, loadedVersion) || loaded.source.origin === 'bundled') continue;
      markClaimReplaced(claim, this.run);
      const used = loadedVersion
        ? `the loaded version ${quote(loadedVersion)}`
        : 'the loaded copy, which states no version,';
      const why = `the resource claims version ${quote(version)}, and ${used} was used`;
      this.apply(resource, [{ url, why: `Matched to the profile ${quote(loaded.entry.name ?? url)}: ${why}.` }], false);
    }
    return hasClaim;
  }

  private match(resource: InstanceNode): void {
    const { globals, choices, none } = this.decisions.for(resource);
    for (const { url, why } of globals) this.note(MATCHING.matched, resource, why, url);
    for (const { matches, isTentative } of choices) this.apply(resource, matches, isTentative);
    if (!none) return;
    if (!none.isDoubtful) return this.note(MATCHING.unmatched, resource, none.why);
    this.run.report(MATCHING.ambiguous, resource, `${none.why} Correct that, or name the profile in \`meta.profile\`.`);
  }

  private apply(resource: InstanceNode, matches: readonly Match[], isTentative: boolean): void {
    const usable: ElementRules[] = [];
    for (const { url, why } of matches) {
      this.note(MATCHING.matched, resource, why, url);
      const { rules } = this.run.compiler.profile(url);
      if (rules) usable.push(rules);
      else reportUnavailable(resource, url, 'to which the resource was matched', this.run);
    }
    if (usable[0] && matches.length === 1 && !isTentative) applyProfile(resource, usable[0], this.run);
    else this.applyEquallyLikely(resource, usable, isTentative || usable.length < matches.length);
  }

  /**
   * Checks a resource against several equally likely profiles. It is valid if it meets all, and invalid if it fails
   * all. Otherwise the verdict is incomplete, because it depends on which profile was meant.
   */
  private applyEquallyLikely(resource: InstanceNode, profiles: ElementRules[], mayBeNone: boolean): void {
    const { run } = this;
    const trials = profiles.map((rules) => ({ rules, trial: run.attempt(resource, rules) }));
    const [closest, ...otherFailures] = trials
      .filter(({ trial }) => trial.errors.length > 0)
      .sort((a, b) => a.trial.errors.length - b.trial.errors.length);
    const passed = trials.filter(({ trial }) => trial.errors.length === 0).map(({ rules }) => rules);
    for (const rules of passed) applyProfile(resource, rules, run);
    if (!closest) return;
    if (passed.length === 0 && !mayBeNone) return applyProfile(resource, closest.rules, run);
    const names = [closest, ...otherFailures].map(({ rules }) => rules.structure.name ?? rules.profile);
    const failure = describeFailure(closest.trial, closest.rules);
    const message = `It is not certain whether ${quoteList(names)} is meant for this resource, and ${failure}. Name the intended profile in \`meta.profile\`.`;
    run.report(MATCHING.ambiguous, resource, message, { source: closest.rules.source });
  }

  private note(rule: Rule, node: InstanceNode, message: string, profile?: string): void {
    const details = profile === undefined ? {} : { source: { profile, elementId: '' } };
    this.notices.push({ rule, node, message, severity: rule.severity, details, reads: undefined });
  }
}
