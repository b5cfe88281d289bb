import type { InstanceNode } from '../../../fhir/instance-node.js';
import { stringOf } from '../../../terminology/lenient.js';
import { codedParts, codeOf } from '../../../terminology/membership.js';
import { lookupIn, type ExpandedCode, type Expansion } from '../../../terminology/terminology.js';
import type { CodeQuery, KnownValueSet } from '../../../terminology/value-set.js';
import type { RuleContext } from '../../context.js';
import type { Fix } from '../../issue.js';
import { didYouMean, quote, quoteList } from '../../wording.js';
import { adviseOn, setTo } from './advice.js';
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

const MOST_CONSIDERED = 2_000;
const expansions = new WeakMap<KnownValueSet, Expansion>();

export function valueSetName(valueSet: KnownValueSet, canonical: string): string {
  const { title, name } = valueSet.edition?.resource ?? {};
  const label = stringOf(title ?? name);
  return `the value set ${label ? `${quote(label)} (${quote(canonical)})` : quote(canonical)}`;
}

/** What a node holds, without the cost of looking for what it should hold. */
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
  const expansion = expansions.get(valueSet) ?? context.terminology.expand(valueSet, { limit: MOST_CONSIDERED });
  expansions.set(valueSet, expansion);
  const systems = new Set([
    ...(valueSet.edition?.includes.flatMap(({ system }) => system ?? []) ?? []),
    ...expansion.codes.map(({ system }) => system),
  ]);
  const parts = codedParts(node);
  const part = parts.find((one) => systems.has(one.text('system') ?? '')) ?? parts[0];
  const query = part && codeOf(part);
  const found = describeFound(node);
  const faulty = part && faultyPart(part, context);
  const because = faulty?.name === 'system' || systems.has(query?.system ?? '') ? faulty : undefined;
  const special = part && query && adviseOnCode(part, query, { valueSet, systems: [...systems] }, context);
  if (special) return { found, because, ...special };
  const { text, offers } = adviseOn(query?.code ?? node.text('text'), expansion.codes, expansion.gaps.length === 0);
  const isForeign = part?.type.kind !== 'primitive' && !systems.has(query?.system ?? '') && systems.size > 0;
  const origin = isForeign ? ` It draws on ${quoteList([...systems], 'and')}.` : '';
  return { found, because, advice: origin + text, fixes: offers.map((offer) => choose(offer, part ?? node)) };
}

/** The slips that a list of codes would not explain: the right code in the wrong system, a retired or malformed one. */
function adviseOnCode(
  part: InstanceNode,
  { system, code }: CodeQuery,
  { valueSet, systems }: { valueSet: KnownValueSet; systems: string[] },
  { terminology }: RuleContext,
): Pick<Miss, 'advice' | 'fixes'> | undefined {
  const home = systems.find((other) => other !== system && valueSet.contains({ system: other, code }).answer === 'yes');
  if (home && part.type.kind !== 'primitive') {
    return {
      advice: ` It has ${quote(code)} with the system ${quote(home)}.`,
      fixes: [choose({ system: home, code }, part)],
    };
  }
  const only = system ?? (systems.length === 1 ? systems[0] : undefined);
  const found = only === undefined ? undefined : lookupIn(terminology.editions(only), code);
  if (found?.answer === 'yes' && found.concept.inactive) return { advice: ' The code is no longer active.', fixes: [] };
  if (found?.answer !== 'no' || found.reason === undefined || system !== undefined) return undefined;
  const { reason, suggestion } = found;
  return { advice: ` Note that ${reason}.${didYouMean(suggestion)}`, fixes: suggestion ? [setTo(suggestion)] : [] };
}

function choose({ system, code, display }: ExpandedCode, target: InstanceNode): Fix {
  const { pointer, type, json } = target;
  if (type.kind === 'primitive') return setTo(code, pointer);
  const title = `Use ${quote(code)}${display ? ` (${display})` : ''}`;
  const coding = { system, code, ...(display && { display }) };
  if (type.name === 'CodeableConcept') return { title, kind: 'set', pointer, value: { ...json, coding: [coding] } };
  if (type.name === 'CodeableReference') {
    return {
      title,
      kind: 'set',
      pointer,
      value: { ...json, concept: { ...target.child('concept')?.json, coding: [coding] } },
    };
  }
  if (type.name !== 'Coding') return { title, kind: 'set', pointer, value: { ...json, system, code } };
  const { display: stated, version, ...kept } = json ?? {};
  return { title, kind: 'set', pointer, value: kept.code === code ? { ...json, system } : { ...kept, ...coding } };
}
