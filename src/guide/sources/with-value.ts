import type { JsonObject, Resource } from '../../fhir/types.js';
import type { SourceResource } from './resource-files.js';

/** The source with a completed resource in place of the written one. Positions still refer to the author's text. */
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
