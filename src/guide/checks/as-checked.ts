// Prepares an artifact for the validator: its source, completed with what the guide's manifest says about it.
import type { Definitions } from '../../fhir/definitions.js';
import { objectOf, objectsOf, textsOf } from '../../fhir/loose-json.js';
import { packagesThatMayDefine } from '../../fhir/missing-packages.js';
import { asJson, type JsonObject } from '../../fhir/types.js';
import { cloneJson } from '../../formats/exact-number.js';
import { profiledType } from '../../validator/restful-url.js';
import type { Item } from '../artifacts/items.js';
import type { AssembledGuide } from '../assemble.js';
import type { Guide } from '../model.js';
import { isLogicalModel } from '../artifacts/model-instance.js';
import { withoutSnapshot } from '../artifacts/snapshots.js';
import type { SourceResource } from '../sources/resource-files.js';
import { withValue } from '../sources/with-value.js';

interface Subject {
  source: SourceResource;
  /** Profiles to apply besides those in the resource's `meta.profile`. */
  profiles: string[];
}

export function asChecked(item: Item, { guide, source: { layout } }: AssembledGuide): Subject {
  return item.artifact.example
    ? withNamedProfiles(item, guide)
    : { source: stamped(item, layout === 'package'), profiles: [] };
}

/** A definition with the values that it takes from the guide, and without a snapshot that the build replaces. */
function stamped({ artifact, source }: Item, trustsSnapshots: boolean): SourceResource {
  const published = asJson(artifact.resource);
  const taken = ['version', 'publisher', 'contact', 'jurisdiction', 'copyright'].filter(
    (name) => published[name] && source.resource[name] === undefined,
  );
  const isReplaced = source.resource.snapshot !== undefined && !trustsSnapshots;
  const written = isReplaced ? (withoutSnapshot(source.resource) as SourceResource['resource']) : source.resource;
  if (taken.length === 0 && written === source.resource) return source;
  return withValue(source, { ...written, ...Object.fromEntries(taken.map((name) => [name, published[name]])) });
}

/**
 * An example with the profiles that the guide names for it. The validator refuses a requested profile that it lacks,
 * but only leaves one in `meta.profile` unchecked. So a profile that may be in a missing package is written into
 * `meta.profile`, as is one that is meant for an entry of a Bundle. A Binary's logical model applies to its content,
 * which is checked separately.
 */
function withNamedProfiles({ source, entry }: Item, { definitions, metadata }: Guide): Subject {
  const isBinary = source.resource.resourceType === 'Binary';
  const named = (entry.profiles ?? []).filter(
    (url) => !claimsOf(source.resource).includes(url) && !(isBinary && isLogicalModel(url, definitions)),
  );
  const isInMissingPackage = (url: string): boolean =>
    !definitions.find(url) &&
    !url.startsWith(`${metadata.canonical}/`) &&
    packagesThatMayDefine(url, definitions.missingDependencies).length > 0;
  const claims = named.filter((url) => isInMissingPackage(url) || entryFor(url, source.resource, definitions));
  if (claims.length === 0) return { source, profiles: named };
  const copy = cloneJson(source.resource);
  for (const url of claims) {
    const holder = entryFor(url, copy, definitions) ?? copy;
    holder.meta = { ...objectOf(holder.meta), profile: [...claimsOf(holder), url] };
  }
  return { source: withValue(source, copy), profiles: named.filter((url) => !claims.includes(url)) };
}

function claimsOf({ meta }: JsonObject): string[] {
  return textsOf(objectOf(meta).profile);
}

function entryFor(profile: string, bundle: JsonObject, definitions: Definitions): JsonObject | undefined {
  const type = profiledType(profile, definitions);
  if (bundle.resourceType !== 'Bundle' || type === undefined || type === 'Bundle') return undefined;
  return objectsOf(bundle.entry)
    .map(({ resource }) => objectOf(resource))
    .find(({ resourceType }) => resourceType === type);
}
