import { asJson, type StructureDefinition } from '../../fhir/types.js';
import type { Artifact, Guide } from '../../guide/model.js';
import type { ArtifactView } from '../page.js';

export function isStructure({ resource, example }: Artifact): boolean {
  return resource.resourceType === 'StructureDefinition' && !example;
}

/** The StructureDefinition that an artifact's pages describe, in the shape of the latest release. */
export function structureOf(artifact: Artifact, { definitions }: Guide): StructureDefinition | undefined {
  return isStructure(artifact) ? definitions.normalise(artifact.resource as StructureDefinition) : undefined;
}

export function artifactViews(artifact: Artifact): ArtifactView[] {
  if (!isStructure(artifact)) return ['content', 'json', 'xml'];
  const examples: ArtifactView[] = asJson(artifact.resource).type === 'Extension' ? [] : ['examples'];
  return ['content', 'definitions', 'mappings', ...examples, 'json', 'xml'];
}

/** The IG Publisher's name for the page, without `.html`. */
export function viewName(artifact: Artifact, view: ArtifactView): string {
  if (view === 'content') return artifact.slug;
  if (view !== 'json' && view !== 'xml') return `${artifact.slug}-${view}`;
  return `${artifact.slug}${isStructure(artifact) ? '.profile' : ''}.${view}`;
}
