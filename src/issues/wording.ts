import type { JsonValue } from '../fhir/types.js';

const LONGEST_QUOTE = 160;
const LONGEST_LIST = 8;

/** A name or value in backticks, cut short where a user's text is long. */
export function quote(value: JsonValue | undefined): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value ?? null);
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return `\`${/[`\n\r\t]/.test(shown) ? shown.replace(/`/g, "'").replace(/[\n\r\t]/g, ' ') : shown}\``;
}

/** `a`, `b` or `c`; a long list ends in a count. */
export function quoteList(values: readonly string[], conjunction: 'and' | 'or' = 'or'): string {
  const shown = values.slice(0, LONGEST_LIST).map(quote);
  if (values.length > shown.length) shown.push(`${values.length - shown.length} more`);
  const last = shown.pop() ?? 'nothing';
  return shown.length > 0 ? `${shown.join(', ')} ${conjunction} ${last}` : last;
}

/** A type's name with its article: "a `Patient`", "an `Encounter`". */
export function aType(name: string): string {
  return `${/^[aeio]/i.test(name) ? 'an' : 'a'} ${quote(name)}`;
}

/** "R4", "R4 and R5", "STU3, R4 and R5". */
export function joined(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} and ${words.at(-1)}` : (words[0] ?? '');
}

/** By hand, since loading a locale takes a twentieth of a short run. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** A sentence to append, or nothing. */
export function didYouMean(suggestion: string | undefined): string {
  return suggestion === undefined ? '' : ` Did you mean ${quote(suggestion)}?`;
}

export function jsonKind(value: JsonValue | undefined): string {
  if (value === null || value === undefined) return 'null';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}
