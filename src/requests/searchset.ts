import type { Bundle } from '../fhir/types.js';
import { Refusal } from './refusal.js';
import { requestUrl, singleValue, type FhirRequest, type Parameter } from './request.js';
import type { Stored } from './store.js';

/** FHIR leaves the form of paging links to the server; these count with `_offset`. */
export function isPaging({ name }: Parameter): boolean {
  return name === '_count' || name === '_offset';
}

/** The page of the matches that the request asks for. Without `_count`, all of them. */
export function searchset(matches: readonly Stored[], request: FhirRequest, base: string): Bundle {
  const count = wholeNumber(request, '_count');
  const offset = wholeNumber(request, '_offset') ?? 0;
  const page = matches.slice(offset, offset + (count ?? Infinity));
  const others = request.parameters.filter(({ name, value }) => name !== '_offset' && value !== '');
  const link = pageOffsets(matches.length, offset, count).map(([relation, at]) => {
    const parameters = at > 0 ? [...others, { name: '_offset', value: String(at) }] : others;
    return { relation, url: requestUrl({ ...request, parameters }, base) };
  });
  const entry = page.map(({ fullUrl, node }) => ({ fullUrl, resource: node.value, search: { mode: 'match' } }));
  return {
    resourceType: 'Bundle',
    type: 'searchset',
    total: matches.length,
    link,
    ...(entry.length > 0 && { entry }),
  } as Bundle;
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
