import { objectsOf, textOf } from '../../fhir/loose-json.js';
import type { TypeModel } from '../../fhir/type-model.js';
import type { JsonObject, Resource } from '../../fhir/types.js';
import { pinnedVersion } from '../metadata.js';
import type { GuideMetadata } from '../model.js';
import type { GuideSource } from '../sources/guide-source.js';
import type { SourceResource } from '../sources/resource-files.js';
import { inheritedStanding } from './standing.js';

/**
 * Returns a function that copies the guide's version, publisher and the like into a definition. The IG Publisher
 * overwrites the definition's own values unless a parameter says otherwise. In other layouts only gaps are filled.
 */
export function stamper(
  { layout, manifest }: GuideSource,
  metadata: GuideMetadata,
  sources: SourceResource[],
  model: TypeModel,
): (resource: Resource & JsonObject) => Resource {
  const { contact, jurisdiction, publisher, version, copyright } = manifest?.resource ?? {
    version: pinnedVersion(sources),
  };
  const isSet = (code: string): boolean | undefined => {
    const [setting] = manifest?.parameters.get(code) ?? [];
    return setting === undefined ? undefined : setting === 'true';
  };
  const takesCopyright = isSet('apply-copyright') || isSet('default-copyright');
  const fields = Object.entries({ version, publisher, contact, jurisdiction, ...(takesCopyright && { copyright }) });
  return (resource) => {
    const type = model.resource(resource.resourceType);
    if (layout === 'package' || !type?.elements.has('publisher')) return resource;
    const stamped: Resource & JsonObject = { ...resource };
    const isOwn = textOf(resource.url)?.startsWith(`${metadata.canonical}/`) ?? true;
    for (const [field, value] of fields) {
      if (value === undefined || !type.elements.has(field)) continue;
      const [applies, fills] = [isSet(`apply-${field}`), isSet(`default-${field}`)];
      const overwrites = applies ?? (!fills && isOwn && (layout === 'publisher' || !manifest));
      if (overwrites || ((fills ?? (applies !== false && isOwn)) && stamped[field] === undefined))
        stamped[field] = value;
    }
    const standing = isOwn && isSet('propagate-status') !== false ? inheritedStanding(resource, metadata) : [];
    if (standing.length > 0) stamped.extension = [...objectsOf(resource.extension), ...standing];
    if (resource.resourceType === 'StructureDefinition') stamped.fhirVersion ??= metadata.fhirVersion;
    return stamped;
  };
}
