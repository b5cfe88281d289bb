import { withoutVersion } from '../../../fhir/canonical.js';
import { fhirTypeOf, upperFirst } from '../../../fhir/element.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { TYPE } from '../../../issues/rules/profiles.js';
import type { ElementRules } from '../../element-rules.js';
import type { StatedRule, TypeProfile } from '../../element-steps.js';
import { renaming } from '../../fixes.js';
import { applyProfile, fitsProfile } from '../../profile-walk.js';
import type { Run, Step } from '../../run.js';
import type { Trial } from '../../trials.js';
import { aType, quote, quoteList } from '../../../issues/wording.js';
import { reportUnavailable } from './profiles.js';

/** The first profile that the node meets, or failing that the one that it comes closest to. */
export interface BestProfile {
  rules?: ElementRules;
  trial?: Trial;
  /** A profile that could not be tried. */
  unavailable?: string;
}

const LONGEST_CAUSE = 400;
const NONE_MET: BestProfile = {};

function rulesOf({ canonical, elementId }: TypeProfile, run: Run): ElementRules | undefined {
  const { rules } = run.compiler.profile(canonical);
  return elementId === undefined ? rules : rules?.find(elementId);
}

/** The first profile that the node meets; one that was checked in full comes before one that was not. */
export function profileMet(node: InstanceNode, profiles: readonly TypeProfile[], run: Run): BestProfile {
  let met: BestProfile | undefined;
  let unavailable: string | undefined;
  for (const profile of profiles) {
    const rules = rulesOf(profile, run);
    if (!rules) unavailable ??= profile.canonical;
    const trial = rules && fitsProfile(node, rules) ? run.trials.passed(node, rules) : undefined;
    if (trial && !trial.undecided) return { rules, trial };
    if (trial) met ??= { rules, trial };
  }
  return met ?? (unavailable === undefined ? NONE_MET : { unavailable });
}

/** As `profileMet`, but if the node meets none, the one with the fewest errors. */
export function bestProfile(node: InstanceNode, profiles: readonly TypeProfile[], run: Run): BestProfile {
  const met = profileMet(node, profiles, run);
  if (met.trial) return met;
  const best = { ...met };
  for (const profile of profiles) {
    const rules = rulesOf(profile, run);
    const trial = rules && fitsProfile(node, rules) ? run.trials.attempt(node, rules) : undefined;
    if (trial && trial.errors.length < (best.trial?.errors.length ?? Infinity)) Object.assign(best, { rules, trial });
  }
  return best;
}

/** Why a trial failed, as a clause: its first error, or where that lies if it is behind references. */
export function describeFailure({ errors: [error, ...others] }: Trial, rules?: ElementRules): string {
  const first = error?.details.cause ?? error;
  const text = first?.message.replace(/\.$/, '') ?? '';
  const cause = text.length > LONGEST_CAUSE ? `${text.slice(0, text.indexOf('. ') + 1 || LONGEST_CAUSE)}…` : text;
  const more = others.length > 0 ? ` (and ${others.length} more)` : '';
  return `it fails${rules ? ` ${rules.owner}` : ''} at ${quote(first?.node.path)}${more}: ${cause}`;
}

/** ElementDefinition.type.profile: the content must conform to at least one of the profiles. */
export function typeProfileStep(profiles: readonly TypeProfile[], { source, owner }: StatedRule): Step {
  const [only] = profiles;
  const unavailable = (node: InstanceNode, canonical: string, run: Run): void => {
    // The extension's own check says that its definition is missing.
    if (node.type.name === 'Extension' && node.json?.url === withoutVersion(canonical)) return;
    reportUnavailable(node, canonical, `which ${owner} requires of ${quote(node.name)}`, run);
  };
  if (only && profiles.length === 1) {
    return (node, run) => {
      const rules = rulesOf(only, run);
      if (rules) applyProfile(node, rules, run);
      else unavailable(node, only.canonical, run);
    };
  }
  return (node, run) => {
    const { rules, trial, unavailable: untried } = bestProfile(node, profiles, run);
    const [error] = trial?.errors ?? [];
    if (rules && trial && !error) return run.isTrial ? run.relyOn(trial) : applyProfile(node, rules, run);
    if (untried) return unavailable(node, untried, run);
    const names = quoteList(profiles.map(({ canonical }) => canonical));
    const hint = trial
      ? `Against the closest, ${describeFailure(trial, rules)}.`
      : `None is for ${quote(node.type.name)}.`;
    const message = `${quote(node.name)} must meet ${names}, as ${owner} says, but meets none. ${hint}`;
    run.report(TYPE.noProfile, node, message, { source, key: names, because: error?.details.because ?? error?.node });
  };
}

/** ElementDefinition.type: a profile may allow fewer types than its base. */
export function reportTypeNotAllowed(node: InstanceNode, stated: readonly StatedRule[], run: Run): void {
  const { source, owner } = stated[0] as StatedRule;
  const types = stated.flatMap(({ element }) => element.type?.map(fhirTypeOf) ?? []);
  const { property, name } = node;
  if (!property?.element.isChoice) {
    const message = `${quote(name)} is ${aType(node.type.name)}, but ${owner} allows only ${quoteList(types)}.`;
    return run.report(TYPE.notAllowed, node, message, { source, key: '' });
  }
  const keys = types.map((type) => name + upperFirst(type));
  const sameShape = keys.filter((key) => node.parent?.type.properties.get(key)?.type.kind === node.type.kind);
  const fixes = sameShape.slice(0, 3).map(renaming);
  const message = `${quote(property.key)} is not allowed by ${owner}. Use ${quoteList(keys)}.`;
  run.report(TYPE.notAllowed, node, message, { source, key: '', part: 'name', fixes });
}
