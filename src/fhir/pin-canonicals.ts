import { asJson, isJsonObject, type JsonObject, type JsonValue, type Resource } from './types.js';

/** The elements by which one definition builds on another. Fixed and pattern values are data, and are left alone. */
const CANONICAL_ELEMENTS = new Set([
  'answerValueSet',
  'baseDefinition',
  'derivedFrom',
  'profile',
  'supportedProfile',
  'targetProfile',
  'valueCanonical',
  'valueSet',
]);
const DATA_ELEMENTS = /^(fixed|pattern|defaultValue)[A-Z]|^(example|meta|text)$/;

/** The version to give an unversioned URL, or undefined to leave it as it is. */
export type VersionFor = (url: string) => string | undefined;

/** A definition whose unversioned references have versions. Parts without a change are shared with the original. */
export function pinCanonicals<R extends Resource>(resource: R, versionFor: VersionFor): R {
  // A code system's `valueSet` is a name that it gives, not a reference.
  if (resource.resourceType === 'CodeSystem') return resource;
  return pinObject(asJson(resource), '', versionFor) as unknown as R;
}

function pinObject(object: JsonObject, name: string, versionFor: VersionFor): JsonObject {
  let result = object;
  for (const [key, value] of Object.entries(object)) {
    const pinned = value === undefined || DATA_ELEMENTS.test(key) ? value : pinValue(value, key, versionFor);
    if (pinned !== value) result = { ...result, [key]: pinned };
  }
  // A value set names the version of a code system in an element of its own.
  const { system, version: stated } = object;
  const isOpen = (name === 'include' || name === 'exclude') && typeof system === 'string' && stated === undefined;
  const version = isOpen ? versionFor(system) : undefined;
  return version === undefined ? result : { ...result, version };
}

function pinValue(value: JsonValue, name: string, versionFor: VersionFor): JsonValue {
  if (Array.isArray(value)) {
    const items = value.map((item) => pinValue(item, name, versionFor));
    return items.some((item, index) => item !== value[index]) ? items : value;
  }
  if (isJsonObject(value)) return pinObject(value, name, versionFor);
  if (typeof value !== 'string' || !CANONICAL_ELEMENTS.has(name) || value.includes('|')) return value;
  const version = versionFor(value);
  return version === undefined ? value : `${value}|${version}`;
}
