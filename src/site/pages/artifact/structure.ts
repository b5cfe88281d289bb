import type { StructureDefinition } from '../../../fhir/types.js';
import type { Artifact, Guide } from '../../../guide/model.js';
import { showsStructure } from '../../../guide/addresses/site-pages.js';

/** The StructureDefinition that an artifact's pages describe, in the shape of the latest release. */
export function structureOf(artifact: Artifact, { definitions }: Guide): StructureDefinition | undefined {
  return showsStructure(artifact) ? definitions.normalise(artifact.resource as StructureDefinition) : undefined;
}
