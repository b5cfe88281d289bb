import { InstanceNode } from '../../fhir/instance-node.js';
import { plainValue, type PathItem } from '../../fhirpath/engine.js';
import type { ResourceStore } from '../store.js';

export type ValueTest = (item: PathItem) => boolean;

/** How the values of one type of search parameter are compared. */
export interface Matcher {
  /** Besides `missing`, which every type has. */
  modifiers: readonly string[];
  /** `value` is one of the alternatives between commas, with its escapes. Throws a Refusal if it is malformed. */
  compile(value: string, modifier: string | undefined, store: ResourceStore): ValueTest;
}

/** A primitive's value as text. */
export function textOf(item: PathItem): string | undefined {
  const value = item instanceof InstanceNode ? item.value : plainValue(item);
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}
