import type { Definitions, Located } from '../../../fhir/definitions.js';
import type { DefinitionEntry } from '../../../fhir/source.js';
import { isJsonObject, type JsonValue } from '../../../fhir/types.js';
import { PackageError } from '../../../packages/package.js';

/** A dependency such as VSAC has tens of thousands of value sets, of which a guide binds a few. */
const VALUE_SETS_SHIPPED_WHOLE = 2000;

/** The definitions outside Igloo's own packs: anything with a canonical URL may be referred to by an instance. */
export function candidates({ sources }: Definitions): Located[] {
  return sources
    .filter(({ origin }) => origin !== 'bundled')
    .flatMap((source) => source.entries.map((entry) => ({ entry, source })))
    .filter(({ entry }) => entry.url !== undefined || entry.resourceType === 'NamingSystem');
}

/** The candidates, less those value sets of very large packages that nothing refers to. */
export function neededDefinitions(definitions: Definitions): Located[] {
  const all = candidates(definitions);
  const optional = new Set<DefinitionEntry>();
  for (const { origin, entries } of definitions.sources) {
    const valueSets = origin === 'package' ? entries.filter(({ resourceType }) => resourceType === 'ValueSet') : [];
    if (valueSets.length > VALUE_SETS_SHIPPED_WHOLE) for (const entry of valueSets) optional.add(entry);
  }
  const unread = all.filter(
    ({ entry }) => optional.size > 0 && !optional.has(entry) && entry.resourceType !== 'CodeSystem',
  );
  for (const { entry, source } of unread) {
    for (const canonical of valueSetsNamedIn(unlessDamaged(() => source.read(entry)))) {
      const valueSet = definitions.find(canonical, 'ValueSet');
      if (valueSet && optional.delete(valueSet.entry)) unread.push(valueSet);
    }
  }
  return all.filter(({ entry, source }) => !optional.has(entry) && unlessDamaged(() => source.read(entry)));
}

/** A damaged file in a dependency must not fail the build: to the playground, that definition is missing. */
export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof PackageError) return undefined;
    throw error;
  }
}

/** Bindings, imports, answers, extensions and `memberOf()` all name a value set by a URL. */
function valueSetsNamedIn(value: JsonValue | object | undefined): string[] {
  if (typeof value === 'string') return value.match(/(https?:\/\/|urn:)[^\s'"<>()]+/g) ?? [];
  return Array.isArray(value) || isJsonObject(value) ? Object.values(value).flatMap(valueSetsNamedIn) : [];
}
