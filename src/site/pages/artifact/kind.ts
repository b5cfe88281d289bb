import type { StructureDefinition } from '../../../fhir/types.js';
import type { Artifact } from '../../../guide/model.js';
import { artifactLabels } from '../../../i18n/labels.js';

/** What an artifact is, in words: "Resource profile", "Value set", "Patient example". */
export function artifactKind({ resource, example }: Artifact, language: string): string {
  const t = artifactLabels(language);
  // The `resourceType` of a logical model's instance is the model's URL, so keep only its last part.
  if (example) return t.example(resource.resourceType.replace(/^.*\//, ''));
  if (resource.resourceType !== 'StructureDefinition')
    return t.kinds.get(resource.resourceType) ?? resource.resourceType;
  const { kind, type, derivation } = resource as StructureDefinition;
  if (kind === 'logical') return t.structures.logicalModel;
  if (derivation === 'specialization') return kind === 'resource' ? t.structures.resource : t.structures.datatype;
  if (type === 'Extension') return t.structures.extension;
  return kind === 'resource' ? t.structures.resourceProfile : t.structures.datatypeProfile;
}
