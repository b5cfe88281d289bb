import { isBefore, overlaps, parseDateRange, rangeOf, type DateRange } from '../date-range.js';
import { Refusal } from '../refusal.js';
import type { Matcher } from './matcher.js';

type Comparison = (found: DateRange, wanted: DateRange) => boolean;

const reachesAbove: Comparison = (found, wanted) => isBefore(wanted.end, found.end);
const reachesBelow: Comparison = (found, wanted) => isBefore(found.start, wanted.start);
const isWithin: Comparison = (found, wanted) => !reachesAbove(found, wanted) && !reachesBelow(found, wanted);

/** https://hl7.org/fhir/search.html#prefix */
const PREFIXES = new Map<string, Comparison>([
  ['eq', isWithin],
  ['ne', (found, wanted) => !isWithin(found, wanted)],
  ['gt', reachesAbove],
  ['lt', reachesBelow],
  ['ge', (found, wanted) => reachesAbove(found, wanted) || isWithin(found, wanted)],
  ['le', (found, wanted) => reachesBelow(found, wanted) || isWithin(found, wanted)],
  ['sa', (found, wanted) => !isBefore(found.start, wanted.end)],
  ['eb', (found, wanted) => !isBefore(wanted.start, found.end)],
  ['ap', (found, wanted) => overlaps(found, widened(wanted))],
]);

export const dateMatcher: Matcher = {
  modifiers: [],
  compile(value) {
    const [, prefix = 'eq', date = ''] = /^([a-z]{2})?(.*)$/s.exec(value) ?? [];
    const compare = PREFIXES.get(prefix);
    const wanted = parseDateRange(date);
    if (!compare || !wanted) {
      const prefixes = [...PREFIXES.keys()].map((name) => `\`${name}\``).join(', ');
      throw new Refusal(
        'invalid',
        `\`${value}\` is not a date. Write one such as \`2024\`, \`2024-05-17\` or \`ge2024-05-17T09:30:00Z\`; the prefixes are ${prefixes}.`,
      );
    }
    return (item) => {
      const found = rangeOf(item);
      return found !== undefined && compare(found, wanted);
    };
  },
};

/**
 * Widens a range for the `ap` prefix by a tenth of the time between now and the date, as the specification suggests.
 */
function widened({ start, end }: DateRange): DateRange {
  const margin = Math.abs(Date.now() - start.clock) / 10;
  return { start: { ...start, clock: start.clock - margin }, end: { ...end, clock: end.clock + margin } };
}
