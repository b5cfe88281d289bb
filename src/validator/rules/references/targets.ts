// https://hl7.org/fhir/elementdefinition-definitions.html#ElementDefinition.type.targetProfile
import { CORE_STRUCTURE, parseCanonical } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { textsOf } from '../../../fhir/loose-json.js';
import { isSince } from '../../../fhir/release.js';
import { closest } from '../../../fhir/suggest.js';
import type { ElementDefinition, ElementDefinitionType } from '../../../fhir/types.js';
import { REFERENCE_TARGET } from '../../../issues/rules/references.js';
import type { Compiler } from '../../compiler.js';
import { typeEntriesFor, type StatedRule } from '../../element-steps.js';
import { referenceText, resolveReference, statedTargetType } from '../../resolve-reference.js';
import { isOfKind } from '../../resource-kinds.js';
import { isResourceType, parseRestfulUrl, profiledType } from '../../restful-url.js';
import type { Run, Step } from '../../run.js';
import { aType, didYouMean, quote, quoteList } from '../../../issues/wording.js';
import { reportUnavailable } from '../profiles/profiles.js';
import { bundleAround } from './references.js';
import { bestProfile, describeFailure } from '../profiles/type-profiles.js';

interface Target {
  canonical: string;
  /** Undefined if the profile is not loaded. */
  type: string | undefined;
  isProfile: boolean;
}

interface Targets extends StatedRule {
  targets: readonly Target[];
  /** The types, unless one is unknown or any type will do. */
  types?: ReadonlySet<string>;
}

/** The check of what a Reference, CodeableReference or canonical may point at. */
export function targetStep(
  stated: StatedRule,
  sample: InstanceNode,
  covered: readonly ElementDefinition[],
  compiler: Compiler,
): Step | undefined {
  if (!['Reference', 'CodeableReference', 'canonical'].includes(sample.type.name)) return undefined;
  const { element, source, owner } = stated;
  const [entry] = typeEntriesFor(element, sample);
  const inherited = covered.flatMap((other) => typeEntriesFor(other, sample));
  if (!entry || inherited.some((other) => termsOf(other) === termsOf(entry))) return undefined;
  const targets = textsOf(entry.targetProfile).map((canonical): Target => {
    const type = profiledType(canonical, compiler.definitions);
    return { canonical, type, isProfile: parseCanonical(canonical).url !== `${CORE_STRUCTURE}${type}` };
  });
  const names = targets.map(({ type }) => type ?? 'Resource');
  const types = names.length === 0 || names.includes('Resource') ? undefined : new Set(names);
  const rules: Targets = { element, source, owner, targets, types };
  if (sample.type.name === 'canonical') return types && ((node, run) => checkCanonicalTarget(node, rules, run));
  const hasProfiles = targets.some(({ isProfile }) => isProfile);
  return (holder, run) => {
    const node = holder.type.name === 'Reference' ? holder : holder.child('reference');
    if (!node) return;
    const { target } = resolveReference(node, run.definitions);
    if (entry.aggregation || entry.versioning) checkPlacement(node, entry, stated, run);
    if (checkTargetType(node, target, rules, run) && target && hasProfiles)
      checkTargetProfiles(node, target, rules, run);
  };
}

function termsOf({ targetProfile = [], aggregation, versioning }: ElementDefinitionType): string {
  return JSON.stringify([targetProfile.toSorted(), aggregation, versioning]);
}

function isAllowed(name: string, { types }: Targets, { definitions }: Run): boolean {
  if (!types || types.has(name)) return true;
  const isAbstract = ['DomainResource', 'CanonicalResource', 'MetadataResource'].some((base) => types.has(base));
  const type = isAbstract ? definitions.model.type(name) : undefined;
  return type !== undefined && [...types].some((allowed) => isOfKind(type, allowed));
}

function checkTargetType(node: InstanceNode, target: InstanceNode | undefined, rules: Targets, run: Run): boolean {
  if (!rules.types) return true;
  if (target?.type.structure.abstract) return false;
  const text = referenceText(node);
  const stated = statedTargetType(node);
  if (!target && stated === undefined && text && rules.types.has(text.slice(0, text.indexOf('/')))) return true;
  const type =
    target?.type.name ?? stated ?? (text === undefined ? undefined : parseRestfulUrl(text, run.definitions)?.type);
  if (type === undefined || isAllowed(type, rules, run)) return true;
  // A URL only suggests its target's type, since it need not be that of a FHIR server.
  const isCertain = target !== undefined || stated !== undefined;
  const message = `${quote(node.name)} refers to ${aType(type)}, but ${rules.owner} allows only ${quoteList([...rules.types])}.${didYouMean(isResourceType(type, run.definitions) ? undefined : closest(type, rules.types))}`;
  const pointer = [...node.pointer, !target && stated !== undefined ? 'type' : 'reference'];
  const details = { source: rules.source, key: '', pointer, part: 'value', because: node } as const;
  run.report(REFERENCE_TARGET.type, node, message, { ...details, severity: isCertain ? 'error' : 'warning' });
  return false;
}

function checkTargetProfiles(node: InstanceNode, target: InstanceNode, rules: Targets, run: Run): void {
  const fitting = rules.targets.filter(({ type }) => type === undefined || isOfKind(target.type, type));
  if (fitting.length === 0 || fitting.some(({ isProfile }) => !isProfile)) return;
  if (!run.canGoDeeper) return run.defer(() => checkTargetProfiles(node, target, rules, run), node);
  const best = bestProfile(target, fitting, run);
  const [error] = best.trial?.errors ?? [];
  if (best.trial && !error) return run.relyOn(best.trial);
  if (best.unavailable)
    return reportUnavailable(node, best.unavailable, `which ${rules.owner} requires of the target`, run);
  if (!best.trial || !error) return;
  const names = quoteList(fitting.map(({ canonical }) => canonical));
  const cause = error.details.cause ?? error;
  const failure = describeFailure(best.trial);
  const message = `The target of ${quote(referenceText(node))} must meet ${names}, as ${rules.owner} says, but ${failure}.`;
  const pointer = [...node.pointer, 'reference'];
  const details = { source: rules.source, key: names, pointer, part: 'value', because: cause.node, cause } as const;
  run.report(REFERENCE_TARGET.profile, node, message, details);
}

function checkCanonicalTarget(node: InstanceNode, rules: Targets, run: Run): void {
  if (typeof node.value !== 'string' || node.value.includes('#', 1)) return;
  const local = resolveReference(node, run.definitions).target;
  const known = local
    ? [local.type.name]
    : run.definitions.versionsOf(parseCanonical(node.value).url).map(({ entry }) => entry.resourceType);
  const [type] = known;
  if (type === undefined || local?.type.structure.abstract || known.some((name) => isAllowed(name, rules, run))) return;
  const message = `${quote(node.value)} is ${aType(type)}, but ${rules.owner} allows only ${quoteList([...(rules.types ?? [])])} in ${quote(node.name)}.`;
  run.report(REFERENCE_TARGET.type, node, message, { source: rules.source, key: '', because: node });
}

/** ElementDefinition.type.aggregation and ElementDefinition.type.versioning */
function checkPlacement(node: InstanceNode, entry: ElementDefinitionType, stated: StatedRule, run: Run): void {
  const text = referenceText(node);
  if (text === undefined) return;
  const { source, owner } = stated;
  const [aggregation, versioning] = [textsOf(entry.aggregation), entry.versioning];
  const isContained = text.startsWith('#');
  const isInBundle = bundleAround(node) !== undefined;
  const isBundled = !isContained && isInBundle && run.resolve(node) !== undefined;
  const modes = [isContained ? 'contained' : 'referenced'];
  // From R5 on, `bundled` only says something of a resource that is in a Bundle.
  if (isBundled || (!isInBundle && isSince(run.definitions.release, 'R5'))) modes.push('bundled');
  if (aggregation.length > 0 && !aggregation.some((mode) => modes.includes(mode))) {
    const found = isContained
      ? 'is contained'
      : isBundled
        ? 'is another entry of the Bundle'
        : 'is neither contained nor in the same Bundle';
    const message = `The target of ${quote(text)} ${found}, but ${owner} requires it to be ${quoteList(aggregation)}.`;
    run.report(REFERENCE_TARGET.aggregation, node, message, { source, key: '' });
  }
  const hasVersion = text.includes('/_history/');
  if (!isContained && versioning === (hasVersion ? 'independent' : 'specific')) {
    const message = `${quote(text)} ${hasVersion ? 'names a version' : 'names no version'}, but ${owner} requires a reference ${hasVersion ? 'without' : 'with'} \`/_history/\`.`;
    run.report(REFERENCE_TARGET.versioning, node, message, { source, key: '' });
  }
}
