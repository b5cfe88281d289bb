import type { InstanceNode } from '../fhir/instance-node.js';
import { isJsonObject, type Bundle, type JsonValue } from '../fhir/types.js';
import { valueAt } from '../formats/element-path.js';
import { cloneJson } from '../formats/exact-number.js';
import { Refusal } from './refusal.js';
import { requestUrl, singleValue, type FhirRequest, type Parameter } from './request.js';
import { referencesIn, type ResourceStore, type Stored } from './store.js';

/** FHIR leaves the form of paging links to the server; these count with `_offset`. */
export function isPaging({ name }: Parameter): boolean {
  return name === '_count' || name === '_offset';
}

/** The page of the matches that the request asks for. Without `_count`, all of them. */
export function searchset(matches: readonly Stored[], request: FhirRequest, store: ResourceStore): Bundle {
  const count = wholeNumber(request, '_count');
  const offset = wholeNumber(request, '_offset') ?? 0;
  const page = matches.slice(offset, offset + (count ?? Infinity));
  const others = request.parameters.filter(({ name, value }) => name !== '_offset' && value !== '');
  const link = pageOffsets(matches.length, offset, count).map(([relation, at]) => {
    const parameters = at > 0 ? [...others, { name: '_offset', value: String(at) }] : others;
    return { relation, url: requestUrl({ ...request, parameters }, store.base) };
  });
  const lastAt = new Map(page.map((stored) => [stored.fullUrl, stored]));
  const ambiguous = new Set(
    page.filter((stored) => lastAt.get(stored.fullUrl) !== stored).map(({ fullUrl }) => fullUrl),
  );
  const entry = page.map(({ fullUrl, node }) => ({
    fullUrl,
    resource: ambiguous.size > 0 ? withVersionsNamed(node, ambiguous, store) : node.value,
    search: { mode: 'match' },
  }));
  return {
    resourceType: 'Bundle',
    type: 'searchset',
    total: matches.length,
    link,
    ...(entry.length > 0 && { entry }),
  } as Bundle;
}

/** In a Bundle that holds two versions of a resource, a reference to it must say which it means. */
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
