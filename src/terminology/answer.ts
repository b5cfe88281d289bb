export interface Unknown {
  answer: 'unknown';
  /** A clause, with names in backticks: "SNOMED CT is not available offline". */
  reason: string;
  /** The reason is a value set that imports itself. */
  circular?: true;
}

/** Offline, a question about a code has three answers. */
export type Answer = { answer: 'yes' } | { answer: 'no' } | Unknown;

export const YES: Answer = { answer: 'yes' };
export const NO: Answer = { answer: 'no' };

export function unknown(reason: string): Unknown {
  return { answer: 'unknown', reason };
}

export function answerOf(truth: boolean): Answer {
  return truth ? YES : NO;
}

/** Yes at the first yes, so that later items are never loaded. */
export function anyOf<T>(items: readonly T[], ask: (item: T) => Answer): Answer {
  let result = NO;
  for (const item of items) {
    const found = ask(item);
    if (found.answer === 'yes') return YES;
    if (result.answer === 'no') result = found;
  }
  return result.answer === 'no' ? NO : result;
}

export function allOf<T>(items: readonly T[], ask: (item: T) => Answer): Answer {
  return not(anyOf(items, (item) => not(ask(item))));
}

export function not(found: Answer): Answer {
  return found.answer === 'unknown' ? found : answerOf(found.answer === 'no');
}

/** Asks the second question only if the first leaves it open. */
export function both(first: Answer, second: () => Answer): Answer {
  if (first.answer === 'no') return NO;
  const next = second();
  return next.answer === 'no' || first.answer === 'yes' ? next : first;
}
