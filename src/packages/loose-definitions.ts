// Definitions in separate files, not in a package. The playground uses this too, so it must not import from Node.
import type { Definitions } from '../fhir/definitions.js';
import type { DefinitionSource } from '../fhir/source.js';
import { asJson, isJsonObject, isResource, type Resource, type StructureDefinition } from '../fhir/types.js';
import { SnapshotError } from '../snapshot/error.js';
import { withSnapshot } from '../snapshot/resolve.js';

/** The definitions in a resource: the resource itself, or the entries of a Bundle. */
export function definitionsIn(resource: Resource): Resource[] {
  const { url, entry } = asJson(resource);
  if (resource.resourceType !== 'Bundle')
    return typeof url === 'string' || resource.resourceType === 'NamingSystem' ? [resource] : [];
  const entries = Array.isArray(entry) ? entry.filter(isJsonObject) : [];
  return entries.flatMap((item) => (isResource(item.resource) ? definitionsIn(item.resource) : []));
}

/**
 * Wraps a source so that its logical models and custom resources get snapshots when they are first read. They define
 * types, and the type model is built from snapshots.
 */
export function withTypeSnapshots(source: DefinitionSource, definitions: () => Definitions): DefinitionSource {
  const completed = new Map<Resource, Resource>();
  return {
    ...source,
    read(entry) {
      const stated = source.read(entry);
      if (entry.resourceType !== 'StructureDefinition' || entry.derivation !== 'specialization') return stated;
      if (!completed.has(stated)) {
        // A model may use itself as a type. Storing it without a snapshot first prevents endless recursion.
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
