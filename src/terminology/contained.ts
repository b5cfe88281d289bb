import { withoutVersion } from '../fhir/canonical.js';
import { listed } from '../fhir/loose-json.js';
import { entryOf } from '../fhir/source.js';
import type { CodeSystem, Resource, ValueSet } from '../fhir/types.js';
import { isSupplement, type Editions } from './code-systems.js';
import type { TerminologyScope } from './concept-set.js';
import { StoredSystem } from './stored-system.js';
import { prepare, type KnownValueSet } from './value-set.js';

/** A scope in which contained value sets and code systems are known by `#id` and by URL. */
export function containedScope(contained: readonly Resource[], outer: TerminologyScope): TerminologyScope {
  const systems = new Map<string, Editions>();
  const valueSets = new Map<string, KnownValueSet>();
  const scope: TerminologyScope = {
    records: outer.records,
    editions: (url, version) => systems.get(url) ?? outer.editions(url, version),
    valueSet: (canonical) => valueSets.get(withoutVersion(canonical)) ?? outer.valueSet(canonical),
  };
  for (const resource of listed(contained)) {
    const entry = entryOf(resource);
    const names = [entry.url, entry.id && `#${entry.id}`].filter((name) => name !== undefined);
    if (entry.resourceType === 'ValueSet') {
      const valueSet = prepare(resource as ValueSet, scope);
      for (const name of names) valueSets.set(name, valueSet);
    } else if (entry.resourceType === 'CodeSystem' && !isSupplement(entry)) {
      const read = (): CodeSystem => resource as CodeSystem;
      for (const name of names) systems.set(name, [new StoredSystem(name, { entry, read, readSupplements: () => [] })]);
    }
  }
  return scope;
}
