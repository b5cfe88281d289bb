import { closest } from '../../../fhir/suggest.js';
import type { JsonPointer } from '../../../fhir/types.js';
import type { Editions } from '../../../terminology/code-systems.js';
import type { Lookup } from '../../../terminology/concept.js';
import type { Fix } from '../../issue.js';
import { didYouMean, quote, quoteList } from '../../wording.js';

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

const FEW = 20;

/** The code that was probably meant, and all of them where they are few. */
export function adviseOn<T extends Choice>(
  typed: string | undefined,
  choices: readonly T[],
  isWhole: boolean,
): Advice<T> {
  const usable = choices.filter((choice) => !choice.abstract && !choice.inactive);
  const meant = typed === undefined ? undefined : likeliest(typed, usable);
  const few = isWhole && usable.length <= FEW ? usable : [];
  const codes = few.map(({ code }) => quote(code)).join(', ');
  return {
    text: `${didYouMean(meant?.code)}${codes && ` The codes are ${codes}.`}`,
    offers: [...new Set([...(meant ? [meant] : []), ...few])],
  };
}

function likeliest<T extends Choice>(typed: string, choices: readonly T[]): T | undefined {
  const folded = typed.toLowerCase();
  const named = choices.find(({ code, display }) => code.toLowerCase() === folded || display?.toLowerCase() === folded);
  // Among short or numeric codes everything is one keystroke from something.
  if (named || typed.length < 4 || /^[\d.-]+$/.test(typed)) return named;
  const near = closest(
    typed,
    choices.map(({ code }) => code),
  );
  return choices.find(({ code }) => code === near);
}

/** Says that a code system lacks a code, why if that is known, and what it has instead. */
export function unknownCode(code: string, editions: Editions, found: Lookup & { answer: 'no' }): Advice<Choice> {
  const [{ url, concepts, gap }] = editions;
  const advice = found.suggestion
    ? { text: didYouMean(found.suggestion), offers: [{ code: found.suggestion }] }
    : adviseOn(code, concepts, gap === undefined);
  const reason = found.reason && !found.suggestion ? `: ${found.reason}` : '';
  return { ...advice, text: `${quote(code)} is not a code of ${quote(url)}${reason}.${advice.text}` };
}

export function setTo(value: string, pointer?: JsonPointer): Fix {
  return { title: `Change to ${quote(value)}`, kind: 'set', value, ...(pointer && { pointer }) };
}

export function namesOf(designations: readonly { value: string }[]): string {
  return quoteList([...new Set(designations.map(({ value }) => value))]);
}
