import type { InstanceNode } from '../../../fhir/instance-node.js';
import { textOf } from '../../../fhir/loose-json.js';
import type { JsonObject } from '../../../fhir/types.js';
import { codedParts, codeOf } from '../../../terminology/membership.js';
import { lookupIn, type ExpandedCode, type Expansion } from '../../../terminology/terminology.js';
import type { CodeQuery, KnownValueSet } from '../../../terminology/value-set.js';
import type { RuleContext } from '../../context.js';
import type { Fix } from '../../../issues/issue.js';
import { didYouMean, joined, quote, quoteList } from '../../../issues/wording.js';
import { adviseOn, setTo, systemLabel } from './advice.js';
import { faultyPart } from './coding.js';

/** How an element fails to be in a value set, and how to mend that. */
export interface Miss {
  /** "The code `x` is not in", to be followed by the value set. */
  found: string;
  /** Sentences to append. */
  advice: string;
  fixes: Fix[];
  /** The part whose own error already says what is wrong. */
  because?: InstanceNode;
}

interface Overview extends Expansion {
  valueSet: KnownValueSet;
  systems: string[];
}

const MOST_CONSIDERED = 2_000;
/** Each code of a release costs a read from its index. */
const MOST_FROM_RELEASE = 200;
const overviews = new WeakMap<KnownValueSet, Overview>();

export function valueSetName(valueSet: KnownValueSet, canonical: string): string {
  const { resource, origin } = valueSet.edition;
  const label = textOf(resource.title ?? resource.name);
  const version = origin.hasOtherVersions && !canonical.includes('|') ? textOf(resource.version) : undefined;
  const id = quote(version === undefined ? canonical : `${canonical}|${version}`);
  return `the value set ${label ? `${quote(label)} (${id})` : id}`;
}

/** The start of a message, which names the node's codes. Unlike `describeMiss`, it does not expand the value set. */
export function describeFound(node: InstanceNode): string {
  const codes = codedParts(node).flatMap((part) => codeOf(part) ?? []);
  const [first] = codes;
  if (!first) return 'There is no code from';
  if (codes.length > 1)
    return `None of the codes ${quoteList(
      codes.map(({ code }) => code),
      'and',
    )} is in`;
  return `The code ${quote(first.code)}${first.system === undefined ? '' : ` of ${quote(first.system)}`} is not in`;
}

export function describeMiss(node: InstanceNode, valueSet: KnownValueSet, context: RuleContext): Miss {
  const overview = overviewOf(valueSet, context);
  const { codes, gaps, systems } = overview;
  const parts = codedParts(node);
  const part = parts.find((one) => systems.includes(one.text('system') ?? '')) ?? parts[0];
  const query = part && codeOf(part);
  const found = describeFound(node);
  const because = part && explainingPart(part, systems, context);
  const special = part && query && adviseOnCode(part, query, overview, context);
  if (special) return { found, because, ...special };
  const { text, offers } = adviseOn(query?.code ?? node.text('text'), codes, gaps.length === 0);
  const isForeign = part?.type.kind !== 'primitive' && !systems.includes(query?.system ?? '') && systems.length > 0;
  const origin = isForeign ? ` It draws on ${quoteList(systems, 'and')}.` : '';
  return {
    found,
    because,
    advice: origin + pinnedVersions(query, valueSet, context) + text,
    fixes: context.wantsFixes === false ? [] : fixesOn(part ?? node, offers),
  };
}

/** Where several versions of the code's system are loaded, a sentence that says which the value set takes. */
function pinnedVersions(
  query: CodeQuery | undefined,
  { edition }: KnownValueSet,
  { definitions }: RuleContext,
): string {
  const sets = edition.includes.filter(({ system }) => system !== undefined && system === (query?.system ?? system));
  const labels = sets.flatMap((set) =>
    set.system !== undefined && definitions.hasSeveralVersions(set.system)
      ? set.editions(set.system).map(systemLabel)
      : [],
  );
  return labels.length > 0 ? ` It takes its codes from ${joined([...new Set(labels)])}.` : '';
}

function overviewOf(valueSet: KnownValueSet, { terminology }: RuleContext): Overview {
  let overview = overviews.get(valueSet);
  if (!overview) {
    const expansion = terminology.expand(valueSet, {
      limit: terminology.releases.length > 0 ? MOST_FROM_RELEASE : MOST_CONSIDERED,
    });
    const sources = [...valueSet.edition.includes, ...expansion.codes];
    overview = { ...expansion, valueSet, systems: [...new Set(sources.flatMap(({ system }) => system ?? []))] };
    overviews.set(valueSet, overview);
  }
  return overview;
}

/** The part of a coding whose own error explains the miss. An unknown code explains it only in one of the value set's systems. */
function explainingPart(part: InstanceNode, systems: string[], context: RuleContext): InstanceNode | undefined {
  const { parent } = part;
  const isInCoding = part.name === 'code' && (parent?.type.name === 'Coding' || parent?.type.isA('Quantity'));
  const coding = parent && isInCoding && part.type.kind === 'primitive' ? parent : part;
  const faulty = faultyPart(coding, context);
  return faulty?.name === 'system' || systems.includes(coding.text('system') ?? '') ? faulty : undefined;
}

/** The mistakes that a list of codes would not explain: the right code in the wrong system, a retired or malformed one. */
function adviseOnCode(
  part: InstanceNode,
  { system, code }: CodeQuery,
  { valueSet, systems }: Overview,
  { terminology, wantsFixes }: RuleContext,
): Pick<Miss, 'advice' | 'fixes'> | undefined {
  const rightSystem = systems.find(
    (other) => other !== system && valueSet.contains({ system: other, code }).answer === 'yes',
  );
  if (rightSystem && part.type.kind !== 'primitive') {
    return {
      advice: ` It has ${quote(code)} with the system ${quote(rightSystem)}.`,
      fixes: wantsFixes === false ? [] : fixesOn(part, [{ system: rightSystem, code }]),
    };
  }
  const only = system ?? (systems.length === 1 ? systems[0] : undefined);
  const found = only === undefined ? undefined : lookupIn(terminology.editions(only), code);
  if (found?.answer === 'yes' && found.concept.inactive) return { advice: ' The code is no longer active.', fixes: [] };
  if (found?.answer !== 'no' || found.reason === undefined || system !== undefined) return undefined;
  const { reason, suggestion } = found;
  return { advice: ` Note that ${reason}.${didYouMean(suggestion)}`, fixes: suggestion ? [setTo(suggestion)] : [] };
}

function fixesOn(target: InstanceNode, offers: readonly ExpandedCode[]): Fix[] {
  const { pointer } = target;
  return offers.map((offer) => {
    if (target.type.kind === 'primitive') return setTo(offer.code, pointer);
    const title = `Use ${quote(offer.code)}${offer.display ? ` (${offer.display})` : ''}`;
    return { title, kind: 'set', pointer, value: withCode(target, offer) };
  });
}

/** The target's value with another code in it, and all else kept. */
function withCode(target: InstanceNode, { system, code, display }: ExpandedCode): JsonObject {
  const { type, json = {} } = target;
  const coding = display === undefined ? { system, code } : { system, code, display };
  if (type.name === 'CodeableConcept') return { ...json, coding: [coding] };
  if (type.name === 'CodeableReference')
    return { ...json, concept: { ...target.child('concept')?.json, coding: [coding] } };
  if (type.name !== 'Coding' || json.code === code) return { ...json, system, code };
  const { display: stated, version, ...kept } = json;
  return Object.assign(kept, coding);
}
