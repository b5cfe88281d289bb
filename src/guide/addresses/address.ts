import { textOf } from '../../fhir/loose-json.js';
import type { Resource } from '../../fhir/types.js';
import type { Artifact } from '../model.js';

/** An instance of a logical model has the model's URL for a type, and guides list it as a Binary. */
export function listedType({ resourceType }: Resource): string {
  return resourceType.includes(':') ? 'Binary' : resourceType;
}

/** `Type/id`, by which a guide, its pages and its examples name an artifact. */
export function addressOf({ resource, slug }: Artifact): string {
  return textOf(resource.id) ? `${listedType(resource)}/${resource.id}` : slug.replace('-', '/');
}
