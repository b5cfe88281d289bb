import type { SearchParameter } from '../../fhir/types.js';
import { Refusal } from '../refusal.js';
import { dateMatcher } from './date.js';
import type { Matcher } from './matcher.js';
import { numberMatcher, quantityMatcher } from './number.js';
import { referenceMatcher } from './reference.js';
import { phoneticMatcher, stringMatcher } from './string.js';
import { tokenMatcher } from './token.js';
import { uriMatcher } from './uri.js';

const MATCHERS = new Map<string, Matcher>([
  ['token', tokenMatcher],
  ['reference', referenceMatcher],
  ['string', stringMatcher],
  ['date', dateMatcher],
  ['uri', uriMatcher],
  ['number', numberMatcher],
  ['quantity', quantityMatcher],
]);

export function isSearchable({ code, type, expression }: SearchParameter): boolean {
  return (MATCHERS.has(type) || type === 'composite') && Boolean(code && expression);
}

/** The matcher for a parameter's type. Not for composite parameters, which are matched component by component. */
export function matcherOf(parameter: SearchParameter): Matcher {
  const { code, type, processingMode, xpathUsage } = parameter as SearchParameter & { xpathUsage?: string };
  if ([code, processingMode, xpathUsage].includes('phonetic')) return phoneticMatcher;
  // R5 retyped `_profile` as a reference; its values are still URLs.
  const matcher = code === '_profile' ? uriMatcher : MATCHERS.get(type);
  // Search by distance is not supported. Before R4 its type is token or quantity, so only `xpathUsage` reveals it.
  if (matcher && !/^(nearby|distance)$/.test(xpathUsage ?? '')) return matcher;
  throw new Refusal(
    'not-supported',
    `\`${code}\` has rules of its own (it is of the type ${type}), which do not run here.`,
  );
}
