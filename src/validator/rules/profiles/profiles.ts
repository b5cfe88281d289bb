import { CORE_STRUCTURE, parseCanonical, versionMatches } from '../../../fhir/canonical.js';
import type { Definitions } from '../../../fhir/definitions.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { likelyPackages } from '../../../fhir/missing-packages.js';
import { versionOf } from '../../../fhir/package-graph.js';
import { findRelease } from '../../../fhir/release.js';
import { PROFILE } from '../../../issues/rules/profiles.js';
import type { ElementRules } from '../../element-rules.js';
import { changeToAny } from '../../fixes.js';
import { applyProfile, fitsProfile, profilesApplied } from '../../profile-walk.js';
import type { Run } from '../../run.js';
import { aType, didYouMean, quote, quoteList } from '../../../issues/wording.js';
import { impliedVitalSign } from './vital-signs.js';

/** A claim that states the resource's FHIR version: https://hl7.org/fhir/versioning.html#mp-version */
const OF_RELEASE = /^http:\/\/hl7\.org\/fhir\/(\d+\.\d+)\/StructureDefinition\/(.+)$/;

export function applyRequestedProfiles(root: InstanceNode, profiles: readonly string[], run: Run): void {
  for (const canonical of profiles) {
    const { rules } = run.compiler.profile(canonical);
    if (rules) applyProfile(subjectOf(root, rules), rules, run);
    else {
      const message = `The resource cannot be checked against ${quote(canonical)}: ${whyUnavailable(canonical, run)}`;
      run.report(PROFILE.notFound, root, message);
    }
  }
}

/** A document or message is identified by its first resource, so a profile of that type applies to that resource. */
function subjectOf(root: InstanceNode, rules: ElementRules): InstanceNode {
  const head = root.type.name === 'Bundle' ? root.child('entry')?.child('resource') : undefined;
  return head && !fitsProfile(root, rules) && fitsProfile(head, rules) ? head : root;
}

/** Profiles are applied after the base type's checks, so that they can skip the values that those found malformed. */
export function deferDeclaredProfiles(resource: InstanceNode, run: Run): void {
  const { json, type } = resource;
  if (run.isTrial) return;
  if (json?.meta !== undefined || type.name === 'Observation' || run.compiler.globalProfiles(type.name).length > 0) {
    run.defer(applyDeclaredProfiles, resource);
  }
}

const isReplaced = (): boolean => true;

/** Matching has checked the resource against another version of the claimed profile, and has said so. */
export function markClaimReplaced(claim: InstanceNode, run: Run): void {
  run.note(isReplaced, claim);
}

/** A resource must meet what it claims (https://hl7.org/fhir/resource.html#meta) and any `ImplementationGuide.global`. */
function applyDeclaredProfiles(resource: InstanceNode, run: Run): void {
  for (const claim of resource.child('meta')?.all('profile') ?? []) {
    if (typeof claim.value !== 'string' || run.faults.isUnreadable(claim) || run.noted(isReplaced, claim)) continue;
    applyClaimedProfile(resource, claim, run);
  }
  for (const canonical of run.compiler.globalProfiles(resource.type.name)) {
    const { rules } = run.compiler.profile(canonical);
    if (rules) applyProfile(resource, rules, run);
    else reportUnavailable(resource, canonical, `which a guide requires of every ${quote(resource.type.name)}`, run);
  }
  const implied = impliedVitalSign(resource, run.definitions.release);
  const rules = implied && run.compiler.profile(implied.profile).rules;
  if (!implied || !rules) return;
  const { errors } = run.tally;
  applyProfile(resource, rules, run);
  if (run.tally.errors === errors) return;
  const message = `The code ${quote(implied.code.value)} makes this Observation a vital sign, so FHIR requires it to meet ${rules.owner} (${quote(rules.profile)}).`;
  run.report(PROFILE.implied, implied.code, message, { source: rules.source });
}

function applyClaimedProfile(resource: InstanceNode, claim: InstanceNode, run: Run): void {
  const canonical = String(claim.value);
  const [, version, name] = OF_RELEASE.exec(canonical) ?? [];
  const isOfThisRelease = version !== undefined && findRelease(version) === run.definitions.release;
  const { rules } = run.compiler.profile(isOfThisRelease ? CORE_STRUCTURE + name : canonical);
  if (rules) {
    reportOtherVersion(claim, canonical, run);
    return applyProfile(resource, rules, run);
  }
  if (version === undefined || isOfThisRelease) {
    return reportUnavailable(claim, canonical, 'which the resource claims to meet', run);
  }
  const message = `The resource says that it is written for FHIR ${version}, but was checked against ${run.definitions.release}.`;
  run.report(PROFILE.unchecked, claim, message);
}

function reportOtherVersion(claim: InstanceNode, canonical: string, run: Run): void {
  if (!canonical.includes('|')) return;
  const { version } = parseCanonical(canonical);
  const loaded = run.definitions.find(canonical, 'StructureDefinition');
  if (!version || !loaded || loaded.source.origin === 'bundled' || versionMatches(version, versionOf(loaded))) return;
  const used = versionOf(loaded) ? `version ${quote(versionOf(loaded))}` : 'a copy that states no version';
  const message = `The resource claims version ${quote(version)} of this profile, and was checked against ${used}.`;
  run.report(PROFILE.otherVersion, claim, message, { key: canonical });
}

/** Says of each profile applied at or below a node that it lacks some of its rules, if `reasons` has its URL. */
export function reportIncompleteProfiles(node: InstanceNode, reasons: ReadonlyMap<string, string>, run: Run): void {
  for (const { profile, owner, source } of profilesApplied(node, run)) {
    const reason = reasons.get(profile);
    if (reason === undefined) continue;
    const message = `Only a part of ${owner} was checked, because ${reason}. The guide's QA report says what to supply or mend.`;
    run.report(PROFILE.unchecked, node, message, { source, key: profile });
  }
  for (const child of node.children) reportIncompleteProfiles(child, reasons, run);
}

export function reportProfileType(node: InstanceNode, { owner, structure, source }: ElementRules, run: Run): void {
  const message = `This is ${aType(node.type.name)}, but ${owner} is for ${quote(structure.type)}. Use a profile of ${quote(node.type.name)}.`;
  run.report(PROFILE.wrongType, node, message, { source });
}

/** Reports a profile that could not be checked. `role` says who asks for it: "which the resource claims to meet". */
export function reportUnavailable(node: InstanceNode, canonical: string, role: string, run: Run): void {
  const isClaim = node.value === canonical;
  const meant = isClaim ? run.compiler.similarProfile(canonical) : undefined;
  const fixes = changeToAny(meant);
  const message = `The profile ${quote(canonical)}, ${role}, was not checked: ${whyUnavailable(canonical, run)}`;
  run.report(PROFILE.unchecked, node, message, { key: canonical, fixes, because: isClaim ? node : undefined });
}

/** Why a profile cannot be used and how to supply it, as the end of a sentence. */
function whyUnavailable(canonical: string, { compiler, definitions }: Run): string {
  const { rules, fault } = compiler.profile(canonical);
  if (rules) return 'it lacks the element that is named.';
  if (fault) return `it is unusable. ${fault}`;
  const { url, version } = parseCanonical(canonical);
  const others = definitions.versionsOf(url, 'StructureDefinition').flatMap(({ entry }) => entry.version ?? []);
  if (others.length > 0) {
    return `version ${quote(version)} is not loaded, only ${quoteList(others, 'and')}. Supply that version of its guide with \`--ig\`, or use \`--match\` to check against the loaded one.`;
  }
  const hint = didYouMean(compiler.similarProfile(url)) || whereItMayBe(url, definitions);
  return `it is not loaded.${hint} Supply the guide that defines it with \`--ig\`.`;
}

/** Names the missing packages and unreadable sources that might have defined a URL. Empty if there are none. */
export function whereItMayBe(url: string, definitions: Definitions): string {
  const [fault, ...others] = definitions.faults;
  const packages = likelyPackages(url, definitions);
  const missing = packages.length > 0 ? ` It may be in ${quoteList(packages)}, which could not be had.` : '';
  if (!fault) return missing;
  const place = [fault.file, fault.line, fault.column].filter((part) => part !== undefined).join(':');
  const more = others.length > 0 ? ` (and ${others.length} more)` : '';
  return `${missing} It may be in a source that could not be read${more}: ${quote(place)}: ${fault.message}`;
}
