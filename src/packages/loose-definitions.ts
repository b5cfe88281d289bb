// Definitions that come in files of their own. The playground reads dropped files with this too, so it needs no Node.
import type { Definitions } from '../fhir/definitions.js';
import type { DefinitionSource } from '../fhir/source.js';
import { asJson, isJsonObject, isResource, type Resource, type StructureDefinition } from '../fhir/types.js';
import { SnapshotError } from '../snapshot/error.js';
import { withSnapshot } from '../snapshot/resolve.js';

/** Definitions are often published as a Bundle of them. */
export function definitionsIn(resource: Resource): Resource[] {
  const { url, entry } = asJson(resource);
  if (resource.resourceType !== 'Bundle')
    return typeof url === 'string' || resource.resourceType === 'NamingSystem' ? [resource] : [];
  const entries = Array.isArray(entry) ? entry.filter(isJsonObject) : [];
  return entries.flatMap((item) => (isResource(item.resource) ? definitionsIn(item.resource) : []));
}

/** Logical models and custom resources are types, which are read from their snapshots; these are made on first use. */
export function withTypeSnapshots(source: DefinitionSource, definitions: () => Definitions): DefinitionSource {
  const completed = new Map<Resource, Resource>();
  return {
    ...source,
    read(entry) {
      const stated = source.read(entry);
      if (entry.resourceType !== 'StructureDefinition' || entry.derivation !== 'specialization') return stated;
      if (!completed.has(stated)) {
        // A model may use itself as a type, and then gets itself as it is stated.
        completed.set(stated, stated);
        completed.set(stated, snapshotIfPossible(stated as StructureDefinition, definitions()));
      }
      return completed.get(stated) ?? stated;
    },
  };
}

function snapshotIfPossible(structure: StructureDefinition, definitions: Definitions): StructureDefinition {
  try {
    return withSnapshot(definitions.normalise(structure), definitions);
  } catch (error) {
    if (error instanceof SnapshotError) return structure;
    throw error;
  }
}
