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

export function readStoredExpansion(expansion: ValueSetExpansion): StoredExpansion {
  const codes = flattenContains(expansion.contains);
  const byCode = new Map<string, StoredCode[]>();
  for (const item of codes) byCode.set(item.code, [...(byCode.get(item.code) ?? []), item]);
  const isOnePage = Boolean(expansion.offset) || (expansion.total ?? 0) > codes.length;
  return { codes, byCode, complete: !isOnePage && marksOfIncompleteness(expansion).length === 0 };
}

/** The extensions and parameters by which an expansion says that it lacks members (valueset.html#expansion). */
export function marksOfIncompleteness({ extension, parameter }: ValueSetExpansion): string[] {
  return [
    ...listed(extension).flatMap(
      ({ url, valueBoolean }) => (valueBoolean && /valueset-(?:toocostly|unclosed)$/.exec(textOf(url) ?? '')) || [],
    ),
    ...listed(parameter)
      .filter(
        ({ name, valueBoolean }) => /^(limitedExpansion|filter|(used-)?fragment)$/.test(name) && valueBoolean !== false,
      )
      .map(({ name }) => name),
  ];
}

export function flattenContains(items: ValueSetExpansionContains[] | undefined): StoredCode[] {
  return listed(items).flatMap((item) => [
    ...(typeof item.code === 'string' ? [item as StoredCode] : []),
    ...flattenContains(item.contains),
  ]);
}
