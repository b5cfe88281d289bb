// https://hl7.org/fhir/search.html#sort
import { InstanceNode } from '../fhir/instance-node.js';
import type { SearchParameter } from '../fhir/types.js';
import type { PathItem } from '../fhirpath/engine.js';
import { rangeOf } from './date-range.js';
import { textOf } from './matchers/matcher.js';
import { lowestOf } from './matchers/number.js';
import { about, Refusal } from './refusal.js';
import type { SearchParameters } from './search-parameters.js';
import type { ResourceStore, Stored } from './store.js';

type Key = string | number;

/** The parts by which a name, an address, a code or a reference is ordered. */
const SORTED_PARTS = ['family', 'given', 'coding', 'code', 'value', 'reference', 'line', 'city', 'text'];

/**
 * Sorts by the value of `_sort`. A resource with several values is placed by the one that sorts first, and a resource
 * with none comes last.
 */
export function sorted(
  matches: Stored[],
  type: string,
  rules: string,
  parameters: SearchParameters,
  store: ResourceStore,
): Stored[] {
  const comparisons = rules.split(',').map((rule) => {
    const [direction, code] = rule.startsWith('-') ? [-1, rule.slice(1)] : [1, rule];
    const parameter = about('_sort', () => sortable(parameters.require(type, code)));
    const inOrder = (a: Key, b: Key): number => direction * compare(a, b);
    const keyOf = ({ node }: Stored): Key | undefined =>
      parameters
        .values(parameter, node, store)
        .flatMap((item) => keysOf(item, parameter))
        .sort(inOrder)[0];
    const keys = new Map(matches.map((match) => [match, keyOf(match)]));
    return (one: Stored, other: Stored): number => {
      const [a, b] = [keys.get(one), keys.get(other)];
      return a === undefined || b === undefined ? Number(a === undefined) - Number(b === undefined) : inOrder(a, b);
    };
  });
  return matches.toSorted((a, b) => comparisons.reduce((order, next) => order || next(a, b), 0));
}

function sortable(parameter: SearchParameter): SearchParameter {
  if (parameter.type !== 'composite' && parameter.type !== 'special') return parameter;
  throw new Refusal('not-supported', `\`${parameter.code}\` is a ${parameter.type} parameter, which has no order.`);
}

function keysOf(item: PathItem, { type }: SearchParameter): Key[] {
  if (type === 'number' || type === 'quantity') return [lowestOf(item) ?? []].flat();
  if (type !== 'date') return [wordsOf(item) || []].flat();
  const range = rangeOf(item);
  const moments = range ? [range.start, { ...range.end, clock: range.end.clock - 1 }] : [];
  return moments.map(({ clock, offset = 0 }) => clock - offset);
}

function wordsOf(item: PathItem): string {
  if (!(item instanceof InstanceNode) || item.type.kind === 'primitive') return textOf(item) ?? '';
  return SORTED_PARTS.flatMap((name) => item.all(name).map(wordsOf)).join(' ');
}

function compare(a: Key, b: Key): number {
  if (typeof a === 'number' && typeof b === 'number') return Number(a > b) - Number(a < b);
  return String(a).localeCompare(String(b), 'en', { sensitivity: 'base' });
}
