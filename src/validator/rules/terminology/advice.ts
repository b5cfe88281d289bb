import { closest } from '../../../fhir/suggest.js';
import type { JsonPointer } from '../../../fhir/types.js';
import type { Editions } from '../../../terminology/code-systems.js';
import type { KnownSystem, Lookup } from '../../../terminology/concept.js';
import type { Fix } from '../../../issues/issue.js';
import { didYouMean, quote, quoteList } from '../../../issues/wording.js';

export interface Choice {
  code: string;
  display?: string;
  abstract?: boolean;
  inactive?: boolean;
}

export interface Advice<T> {
  /** Sentences to append, with a leading space. */
  text: string;
  /** The likeliest first. */
  offers: T[];
}

/** A list of valid codes, indexed once for all the messages about codes that are not in it. */
interface ChoiceIndex<T> {
  usable: readonly T[];
  codes: readonly string[];
  /** By code and by display, in lower case. */
  byName: ReadonlyMap<string | undefined, T>;
  /** A sentence with all the codes, where they are few. */
  listing: string;
}

const FEW = 20;
const choiceIndexes = new WeakMap<readonly Choice[], ChoiceIndex<Choice>>();

/** The code that was probably meant, and all of them where they are few. */
export function adviseOn<T extends Choice>(
  typed: string | undefined,
  choices: readonly T[],
  isWhole: boolean,
): Advice<T> {
  const index = indexOfChoices(choices);
  const meant = typed === undefined ? undefined : likeliest(typed, index);
  const few = isWhole && index.listing ? index.usable : [];
  return {
    text: didYouMean(meant?.code) + (few.length > 0 ? index.listing : ''),
    offers: meant ? [meant, ...few.filter((choice) => choice !== meant)] : [...few],
  };
}

function indexOfChoices<T extends Choice>(choices: readonly T[]): ChoiceIndex<T> {
  const known = choiceIndexes.get(choices);
  if (known) return known as ChoiceIndex<T>;
  const usable = choices.filter((choice) => !choice.abstract && !choice.inactive);
  const byName = new Map<string | undefined, T>();
  for (const choice of usable.toReversed())
    byName.set(choice.display?.toLowerCase(), choice).set(choice.code.toLowerCase(), choice);
  const codes = usable.map(({ code }) => code);
  const index = {
    usable,
    codes,
    byName,
    listing: usable.length <= FEW ? ` The codes are ${codes.map(quote).join(', ')}.` : '',
  };
  choiceIndexes.set(choices, index);
  return index;
}

function likeliest<T extends Choice>(typed: string, { usable, codes, byName }: ChoiceIndex<T>): T | undefined {
  const named = byName.get(typed.toLowerCase());
  // A short or numeric code is nearly always one character away from another, so no near match is suggested.
  if (named || typed.length < 4 || /^[\d.-]+$/.test(typed)) return named;
  const near = closest(typed, codes);
  return near === undefined ? undefined : usable[codes.indexOf(near)];
}

/** Says that a code system lacks a code, why if that is known, and what it has instead. */
export function unknownCode(code: string, editions: Editions, found: Lookup & { answer: 'no' }): Advice<Choice> {
  const [{ concepts, gap }] = editions;
  const advice = found.suggestion
    ? { text: didYouMean(found.suggestion), offers: [{ code: found.suggestion }] }
    : adviseOn(code, concepts, gap === undefined);
  const reason = found.reason && !found.suggestion ? `: ${found.reason}` : '';
  return { ...advice, text: `${quote(code)} is not a code of ${systemLabel(editions[0])}${reason}.${advice.text}` };
}

/** A code system's URL, with its version where several are loaded or it is a release of the user's. */
export function systemLabel({ url, version, hasOtherVersions, release }: KnownSystem): string {
  return quote(url) + (version !== undefined && (hasOtherVersions || release) ? ` version ${quote(version)}` : '');
}

export function setTo(value: string, pointer?: JsonPointer): Fix {
  return { title: `Change to ${quote(value)}`, kind: 'set', value, ...(pointer && { pointer }) };
}

export function namesOf(designations: readonly { value: string }[]): string {
  return quoteList([...new Set(designations.map(({ value }) => value))]);
}
