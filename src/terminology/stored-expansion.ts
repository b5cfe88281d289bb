import type { ValueSetExpansion, ValueSetExpansionContains } from 'fhir/r5.js';
import { listed, textOf } from '../fhir/loose-json.js';

export type StoredCode = ValueSetExpansionContains & { code: string };

/** The expansion that a value set was published with. */
export interface StoredExpansion {
  codes: StoredCode[];
  byCode: Map<string, StoredCode[]>;
  /** False for one page of an expansion, or one that was cut short. */
  complete: boolean;
}

const INCOMPLETE = /\/valueset-(toocostly|unclosed)$/;

export function readStoredExpansion(expansion: ValueSetExpansion): StoredExpansion {
  const codes = flatten(expansion.contains);
  const byCode = new Map<string, StoredCode[]>();
  for (const item of codes) byCode.set(item.code, [...(byCode.get(item.code) ?? []), item]);
  const isCut =
    listed(expansion.extension).some(({ url, valueBoolean }) => valueBoolean && INCOMPLETE.test(textOf(url) ?? '')) ||
    listed(expansion.parameter).some(({ name }) => name === 'limitedExpansion' || name === 'filter');
  const complete = !isCut && !expansion.offset && (expansion.total ?? 0) <= codes.length;
  return { codes, byCode, complete };
}

function flatten(items: ValueSetExpansionContains[] | undefined): StoredCode[] {
  return listed(items).flatMap((item) => [
    ...(typeof item.code === 'string' ? [item as StoredCode] : []),
    ...flatten(item.contains),
  ]);
}
