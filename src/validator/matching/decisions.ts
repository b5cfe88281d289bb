// Decides which profiles a resource matches. Decisions are cached by the resource's type and identifying codes, because
// a data set repeats a few codes many times.
import { BoundedCache } from '../../fhir/bounded-cache.js';
import { withoutVersion } from '../../fhir/canonical.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import { isJsonObject, type JsonValue } from '../../fhir/types.js';
import { quote } from '../../issues/wording.js';
import type { Compiler } from '../compiler.js';
import { Candidates, type MatchingIndex } from './candidates.js';
import { choose, type Choice } from './choose.js';
import { Identity } from './evidence.js';
import type { Trait } from './identity.js';
import { whyChosen, whyNone } from './reasons.js';

export interface Match {
  url: string;
  why: string;
}

export interface Decision {
  /** The guide's `global` profiles, which the validator applies with or without matching. */
  globals: Match[];
  /** Each choice holds equally likely profiles. If it is tentative, the resource may be meant for none of them. */
  choices: { matches: Match[]; isTentative: boolean }[];
  /** Set if there are no globals and no choices. `isDoubtful`: it may be a faulty instance of one of the profiles. */
  none?: { why: string; isDoubtful: boolean };
}

export class Decisions {
  private readonly candidates: Candidates;
  private readonly known = new BoundedCache<{ decision: Decision; unknown: Trait[] }>();
  /** For each resource type, the elements that any candidate has a trait on. Their values form the cache key. */
  private readonly identifyingElements = new Map<string, Set<string>>();

  constructor(
    private readonly compiler: Compiler,
    loadIndex?: () => MatchingIndex,
  ) {
    this.candidates = new Candidates(compiler, loadIndex);
  }

  for(resource: InstanceNode): Decision {
    const key = this.keyOf(resource);
    const known = this.known.get(key);
    if (known?.unknown.length === 0) return known.decision;
    // A value set was unavailable when this was cached. Decide again if a terminology server has answered since.
    const again = new Identity(resource, this.compiler.terminology);
    if (known?.unknown.every((trait) => again.test(trait) === 'unknown')) return known.decision;
    const identity = new Identity(resource, this.compiler.terminology);
    return this.known.keep(key, { decision: this.decide(identity), unknown: identity.unknown }).decision;
  }

  private decide(identity: Identity): Decision {
    const type = identity.resource.type.name;
    const candidates = this.candidates.of(type);
    const globals = this.compiler.globalProfiles(type).map(withoutVersion);
    const { choices, isDoubtful = false } = choose(identity, candidates);
    const decision: Decision = {
      globals: globals.map((url) => ({
        url,
        why: `Matched to the profile ${quote(url)}: the guide's \`global\` requires it of every ${quote(type)}.`,
      })),
      choices: choices
        .flatMap((choice) => besideGlobals(choice, globals))
        .map((choice) => ({
          matches: choice.options.map((option) => ({
            url: option.candidate.url,
            why: whyChosen(option, choice, identity),
          })),
          isTentative: choice.isTentative ?? false,
        })),
    };
    if (choices.length + globals.length === 0) decision.none = { why: whyNone(identity, candidates), isDoubtful };
    return decision;
  }

  private keyOf(resource: InstanceNode): string {
    const type = resource.type.name;
    let elements = this.identifyingElements.get(type);
    if (!elements) {
      elements = new Set(this.candidates.of(type).flatMap(({ traits }) => traits.map(({ element }) => element)));
      this.identifyingElements.set(type, elements);
    }
    let key = type;
    if (elements.size === 0) return key;
    for (const { name, value } of resource.children) if (elements.has(name)) key += `\n${name} ${codesIn(value)}`;
    return key;
  }
}

function codesIn(value: JsonValue | undefined): string {
  if (Array.isArray(value)) return value.map(codesIn).join('\t');
  if (!isJsonObject(value)) return value === undefined ? '' : String(value);
  const { concept, coding, system, version, code } = value;
  return (concept ?? coding) ? codesIn(concept ?? coding) : `${codesIn(system)}|${codesIn(version)}|${codesIn(code)}`;
}

/**
 * Removes global profiles from a choice. Options that tied with one are dropped, unless a trait of one of them fits.
 */
function besideGlobals(choice: Choice, globals: readonly string[]): Choice[] {
  const options = choice.options.filter(({ candidate }) => !globals.includes(candidate.url));
  if (options.length === choice.options.length) return [choice];
  return options.some(({ met }) => met.length > 0) ? [{ options, isTentative: true }] : [];
}
