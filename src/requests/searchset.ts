import type { InstanceNode } from '../fhir/instance-node.js';
import { isJsonObject, type JsonValue } from '../fhir/types.js';
import { valueAt } from '../formats/element-path.js';
import { cloneJson } from '../formats/exact-number.js';
import { Refusal } from './refusal.js';
import { oneOf, requestUrl, singleValue, type FhirRequest } from './request.js';
import { referencesIn, type ResourceStore, type Stored } from './store.js';
import { subsetter } from './subset.js';

/** The searchset Bundle for the requested page of matches. Without `_count`, the page has all of them. */
export function searchset(
  matches: readonly Stored[],
  request: FhirRequest,
  store: ResourceStore,
  include?: (page: readonly Stored[]) => Stored[],
): JsonValue {
  const subset = subsetter(request, store);
  const count = singleValue(request.parameters, '_summary') === 'count' ? 0 : wholeNumber(request, '_count');
  const hasTotal = oneOf(request.parameters, '_total', ['none', 'estimate', 'accurate']) !== 'none';
  const offset = wholeNumber(request, '_offset') ?? 0;
  const shown = matches.slice(offset, offset + (count ?? Infinity));
  const page = [...shown, ...(include?.(shown) ?? [])];
  const others = request.parameters.filter(({ name, value }) => name !== '_offset' && value !== '');
  const link = pageOffsets(matches.length, offset, count).map(([relation, at]) => {
    const parameters = at > 0 ? [...others, { name: '_offset', value: String(at) }] : others;
    return { relation, url: requestUrl({ ...request, parameters }, store.base) };
  });
  const lastAt = new Map(page.map((stored) => [stored.fullUrl, stored]));
  const ambiguous = new Set(
    page.filter((stored) => lastAt.get(stored.fullUrl) !== stored).map(({ fullUrl }) => fullUrl),
  );
  const entry = page.map(({ fullUrl, node }, index) => {
    const whole = ambiguous.size > 0 ? withVersionsNamed(node, ambiguous, store) : (node.value ?? null);
    const isIncluded = index >= shown.length;
    return {
      fullUrl,
      resource: subset?.(whole, isIncluded) ?? whole,
      search: { mode: isIncluded ? 'include' : 'match' },
    };
  });
  return {
    resourceType: 'Bundle',
    type: 'searchset',
    ...(hasTotal && { total: matches.length }),
    link,
    ...(entry.length > 0 && { entry }),
  };
}

/**
 * A copy of a resource with `/_history/n` added to each reference whose target is in the Bundle in several versions.
 */
function withVersionsNamed(resource: InstanceNode, ambiguous: Set<string>, store: ResourceStore): JsonValue {
  const copy = cloneJson(resource.value ?? null);
  for (const reference of referencesIn(resource)) {
    const text = reference.text('reference');
    const target = store.follow(reference);
    const holder = valueAt(copy, reference.pointer);
    const isOpen = text !== undefined && !store.parse(text)?.version;
    if (isOpen && target?.version && ambiguous.has(target.fullUrl) && isJsonObject(holder)) {
      holder.reference = `${text}/_history/${target.version}`;
    }
  }
  return copy;
}

function pageOffsets(total: number, offset: number, count: number | undefined): [relation: string, offset: number][] {
  const offsets: [string, number][] = [['self', offset]];
  if (!count || (offset === 0 && total <= count)) return offsets;
  const last = Math.max(0, Math.ceil(total / count) - 1) * count;
  offsets.push(['first', 0]);
  if (offset > 0) offsets.push(['previous', Math.min(Math.max(0, offset - count), last)]);
  if (offset + count < total) offsets.push(['next', offset + count]);
  return [...offsets, ['last', last]];
}

function wholeNumber({ parameters }: FhirRequest, name: string): number | undefined {
  const value = singleValue(parameters, name);
  if (value === undefined) return undefined;
  if (/^\d{1,9}$/.test(value)) return Number(value);
  throw new Refusal('invalid', `\`${value}\` is not a whole number from 0 up.`).about(name);
}
