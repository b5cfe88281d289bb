import type { JsonObject, Resource } from '../../fhir/types.js';
import type { SourceResource } from './resource-files.js';

/** A source whose resource has been added to. What the author wrote is still found at its place in the text. */
export function withValue(source: SourceResource, resource: Resource & JsonObject): SourceResource {
  const { document: written } = source;
  return {
    ...source,
    resource,
    document: written && {
      format: written.format,
      problems: written.problems,
      value: resource,
      locate: (pointer, part) => written.locate(pointer, part),
      position: (offset) => written.position(offset),
    },
  };
}
