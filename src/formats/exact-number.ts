import type { InstanceNode } from '../fhir/instance-node.js';

// A FHIR decimal's digits state its precision, so 1.50 is not 1.5. Values stay plain JavaScript numbers, and the few
// that would print differently have their spelling kept here, by the object or array that holds them.
const spellings = new WeakMap<object, Map<string, string>>();

export const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** The number at `holder[key]` as it was written, if that is not how JavaScript prints it. */
export function writtenNumber(holder: object, key: string | number): string | undefined {
  const written = spellings.get(holder)?.get(String(key));
  // The value may have been replaced since it was read.
  return written !== undefined && Number(written) === Reflect.get(holder, key) ? written : undefined;
}

/** A primitive's value as it was written: `1.50` keeps its zero. */
export function textOfValue({ value, parent, property, index }: InstanceNode): string {
  const json = parent?.json;
  if (typeof value !== 'number' || !json || !property) return String(value);
  const items = json[property.key];
  return (Array.isArray(items) ? writtenNumber(items, index) : writtenNumber(json, property.key)) ?? String(value);
}

export function keepWrittenNumber(holder: object, key: string | number, written: string): void {
  const kept = spellings.get(holder);
  if (printsAsWritten(written)) kept?.delete(String(key));
  else spellings.set(holder, (kept ?? new Map<string, string>()).set(String(key), written));
}

function printsAsWritten(written: string): boolean {
  return String(Number(written)) === written;
}

/** A deep copy whose numbers keep their spelling. */
export function cloneJson<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  const copy = Array.isArray(value) ? value.map(cloneJson) : cloneProperties(value);
  const kept = spellings.get(value);
  if (kept) spellings.set(copy, new Map(kept));
  return copy as T;
}

function cloneProperties(object: object): object {
  // Spreading defines properties, so a key named `__proto__` stays a key.
  const copy: Record<string, unknown> = { ...object };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = cloneJson(copy[key]);
  return copy;
}
