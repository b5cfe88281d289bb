import type { Definitions } from './definitions.js';
import { jsonTypeOf } from './json-type.js';
import { elementWritten, historyOf, otherReleases, type WrittenElement } from './other-releases.js';
import type { FhirRelease } from './release.js';
import { isJsonObject, isResource, type JsonObject, type Resource } from './types.js';

interface Trial {
  release: FhirRelease;
  definitions: Definitions;
}

/** The other releases under which every property of a resource is known, and has the right JSON shape. */
export function releasesThatFit(resource: Resource, definitions: Definitions): FhirRelease[] {
  const fits = (release: FhirRelease): boolean => fitsType(resource, 'Resource', { release, definitions });
  // If it fits this release too, the fault lies where this test does not look, such as in a `_name` property.
  return fits(definitions.release) ? [] : otherReleases(definitions).filter(fits);
}

function fitsType(value: unknown, code: string, trial: Trial): boolean {
  if (/^[a-z]/.test(code)) return typeof value === jsonTypeOf(code);
  if (code !== 'Resource') return isJsonObject(value) && fitsObject(value, code, trial);
  return isResource(value) && fitsObject(value, value.resourceType, trial);
}

function fitsObject(object: JsonObject, path: string, trial: Trial): boolean {
  const [typeName = ''] = path.split('.');
  const history = historyOf(typeName, trial.definitions);
  const elements = history?.releases[trial.release];
  if (!elements) return false;
  return Object.entries(object).every(([key, value]) => {
    if (key.startsWith('_') || key === 'resourceType') return true;
    const element = elementWritten(`${path}.${key}`, elements);
    if (!element || Array.isArray(value) !== history.repeating[trial.release]?.includes(element.path)) return false;
    return [value].flat().every((item) => item === null || fitsElement(item, element, trial));
  });
}

function fitsElement(item: unknown, { path, code }: WrittenElement, trial: Trial): boolean {
  if (code === undefined) return isJsonObject(item);
  const isDefinedInPlace = code === 'BackboneElement' || code === 'Element';
  return fitsType(item, isDefinedInPlace ? path : code, trial);
}
