// What matching decides for a resource, remembered by its identity: a data set repeats a few codes many times.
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
  /** The validator applies these with or without matching. */
  globals: Match[];
  /** In each, the profiles are equally likely. If it is tentative, perhaps none of them is meant. */
  choices: { matches: Match[]; isTentative: boolean }[];
  /** Set when there is neither. If it is doubtful, the resource may be meant for a profile and be faulty. */
  none?: { why: string; isDoubtful: boolean };
}

export class Decisions {
  private readonly candidates: Candidates;
  private readonly known = new BoundedCache<{ decision: Decision; unknown: Trait[] }>();
  /** By type, the elements that any candidate has a trait on. */
  private readonly tellingElements = new Map<string, Set<string>>();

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
    // A terminology server may since have answered for a value set that could not be consulted.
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
    let elements = this.tellingElements.get(type);
    if (!elements) {
      elements = new Set(this.candidates.of(type).flatMap(({ traits }) => traits.map(({ element }) => element)));
      this.tellingElements.set(type, elements);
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

/** A profile that is only as likely as a global one is dropped, unless the resource has some trait of it. */
function besideGlobals(choice: Choice, globals: readonly string[]): Choice[] {
  const options = choice.options.filter(({ candidate }) => !globals.includes(candidate.url));
  if (options.length === choice.options.length) return [choice];
  return options.some(({ met }) => met.length > 0) ? [{ options, isTentative: true }] : [];
}
