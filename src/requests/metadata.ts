import { isSince } from '../fhir/release.js';
import type { JsonValue } from '../fhir/types.js';
import { serverStatements } from './capabilities.js';
import { isSearchable } from './matchers/index.js';
import type { SearchParameters } from './search-parameters.js';
import type { ResourceStore } from './store.js';

/** The response to `metadata`: the guide's CapabilityStatement for servers, or else one made for the stored types. */
export function capabilityStatement(store: ResourceStore, parameters: SearchParameters): JsonValue {
  const { definitions, base } = store;
  const stated = serverStatements(definitions)[0]?.value;
  if (stated) return stated;
  const resource = [...new Set(store.current().map(({ type }) => type))].sort().map((type) => {
    const searchable = new Map(
      parameters
        .of(type)
        .filter(isSearchable)
        .map(({ code, type }) => [code, type]),
    );
    return {
      type,
      interaction: ['read', 'vread', 'search-type'].map((code) => ({ code })),
      searchParam: [...searchable].map(([name, type]) => ({ name, type })),
    };
  });
  return {
    resourceType: 'CapabilityStatement',
    status: 'active',
    date: new Date().toISOString().slice(0, 'yyyy-mm-dd'.length),
    kind: 'instance',
    implementation: { description: 'A request runner that answers from resources in memory.', url: base },
    fhirVersion: definitions.fhirVersion,
    ...(!isSince(definitions.release, 'R4') && { acceptUnknown: 'no' }),
    format: ['json', 'xml'],
    rest: [{ mode: 'server', ...(resource.length > 0 && { resource }) }],
  };
}
