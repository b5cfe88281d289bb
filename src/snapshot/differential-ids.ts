import type { Definitions } from '../fhir/definitions.js';
import type { StructureDefinition } from '../fhir/types.js';
import { SnapshotError } from './error.js';
import { buildOnce } from './resolve.js';

/**
 * For each element of the differential, by position, the id of the generated snapshot's element that it became:
 * `Observation.valueQuantity.code` gives `Observation.value[x]:valueQuantity.code`. Without a snapshot, its own id.
 */
export function differentialIds(structure: StructureDefinition, definitions: Definitions): string[] {
  let ids: string[] = [];
  try {
    ids = buildOnce(definitions.normalise(structure), definitions).ids;
  } catch (error) {
    if (!(error instanceof SnapshotError)) throw error;
  }
  return (structure.differential?.element ?? []).map(({ id, path }, index) => ids[index] ?? id ?? path);
}
