import { InstanceNode } from '../../fhir/instance-node.js';
import { plainValue, type PathItem } from '../../fhirpath/engine.js';
import type { ResourceStore } from '../store.js';

export type ValueTest = (item: PathItem) => boolean;

/** How the values of one type of search parameter are compared. */
export interface Matcher {
  /** The supported modifiers, apart from `missing`, which works for every type. */
  modifiers: readonly string[];
  /**
   * Builds the test for one comma-separated value, which still has its escapes. Throws a Refusal if it is malformed.
   */
  compile(value: string, modifier: string | undefined, store: ResourceStore): ValueTest;
}

/** A primitive's value as text. */
export function textOf(item: PathItem): string | undefined {
  const value = item instanceof InstanceNode ? item.value : plainValue(item);
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}
