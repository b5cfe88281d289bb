import type { Question } from './questions.js';

export interface Unknown {
  answer: 'unknown';
  /** A clause, with names in backticks: "SNOMED CT is not available offline". */
  reason: string;
  /** The reason is a value set that imports itself. */
  circular?: true;
  /** What a terminology server would have to be asked in order to decide. */
  questions?: readonly Question[];
}

/** Offline, a question about a code has three answers. */
export type Answer = { answer: 'yes' } | { answer: 'no' } | Unknown;

export const YES: Answer = { answer: 'yes' };
export const NO: Answer = { answer: 'no' };

export function unknown(reason: string): Unknown {
  return { answer: 'unknown', reason };
}

export function isUnknown(value: object): value is Unknown {
  return 'answer' in value && value.answer === 'unknown';
}

export function answerOf(truth: boolean): Answer {
  return truth ? YES : NO;
}

/** Stops at the first yes, so that the definitions behind later items are never loaded. */
export function anyOf<T>(items: readonly T[], ask: (item: T) => Answer): Answer {
  let undecided: Unknown | undefined;
  for (const item of items) {
    const found = ask(item);
    if (found.answer === 'yes') return YES;
    if (found.answer === 'unknown') undecided = undecided ? withQuestions(undecided, found.questions) : found;
  }
  return undecided ?? NO;
}

export function allOf<T>(items: readonly T[], ask: (item: T) => Answer): Answer {
  return not(anyOf(items, (item) => not(ask(item))));
}

export function not(found: Answer): Answer {
  return found.answer === 'unknown' ? found : answerOf(found.answer === 'no');
}

/** Logical "and". The second answer is not worked out if the first is no. */
export function both(first: Answer, second: () => Answer): Answer {
  if (first.answer === 'no') return NO;
  const next = second();
  if (next.answer === 'no' || first.answer === 'yes') return next;
  return next.answer === 'unknown' ? withQuestions(first, next.questions) : first;
}

export function withQuestions(found: Unknown, more: readonly Question[] | undefined): Unknown {
  return more ? { ...found, questions: [...(found.questions ?? []), ...more] } : found;
}
