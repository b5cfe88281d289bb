import { withoutVersion } from '../../../fhir/canonical.js';
import { objectOf, objectsOf, textsOf } from '../../../fhir/loose-json.js';
import { asJson } from '../../../fhir/types.js';
import type { Artifact, Guide } from '../../../guide/model.js';
import type { Issue } from '../../../issues/issue.js';
import { ARTIFACT } from '../../../issues/rules/build/artifacts.js';
import { PROFILE } from '../../../issues/rules/profiles.js';
import type { CheckSettings } from '../../../playground/check-result.js';
import type { OfferedExample } from '../../../playground/setup.js';

/** An example, with all that the build knew of it besides its text, so that the playground reaches the same verdict. */
export function offerExample(artifact: Artifact, { definitions }: Guide): OfferedExample | undefined {
  const { slug, title, description, resource, example, modelInstance, issues } = artifact;
  if (!example) return undefined;
  const { meta, entry } = asJson(resource);
  const claimed = textsOf(objectOf(meta).profile).map(withoutVersion);
  const profiles = example.profiles.map(withoutVersion);
  const named = modelInstance ? [modelInstance.model] : profiles.filter((url) => !claimed.includes(url));
  const typeOf = (url: string): string | undefined => definitions.find(url, 'StructureDefinition')?.entry.type;
  // A guide may name, for a Bundle, the profile of one of its entries.
  const entryOf = (url: string): number =>
    resource.resourceType === 'Bundle' && typeOf(url) !== 'Bundle'
      ? objectsOf(entry).findIndex((item) => objectOf(item.resource).resourceType === typeOf(url))
      : -1;
  const loaded = named.filter(typeOf);
  const [undeclared, ...otherProfiles] = loaded.filter((url) => entryOf(url) < 0);
  const ofEntries = loaded.filter((url) => entryOf(url) >= 0);
  const isKnownOnlyToBuild = ({ rule, message }: Issue): boolean =>
    rule === ARTIFACT.unchecked.id ||
    (rule === PROFILE.unchecked.id && named.some((url) => !typeOf(url) && message.includes(url)));
  const notes = issues.filter(isKnownOnlyToBuild).map(({ range, fixes, ...note }) => note);
  const settings: CheckSettings = {
    ...(otherProfiles.length > 0 && { otherProfiles }),
    ...(ofEntries.length > 0 && {
      profilesAt: Object.fromEntries(ofEntries.map((url) => [`Bundle.entry[${entryOf(url)}].resource`, url])),
    }),
    ...(notes.length > 0 && { notes }),
    ...(modelInstance && (modelInstance.format !== 'json' || !undeclared) && { isUnreadable: true }),
  };
  return {
    slug,
    title,
    type: resource.resourceType,
    description: example.invalidOnPurpose ? description : undefined,
    invalidOnPurpose: example.invalidOnPurpose,
    profiles,
    undeclared,
    isModelInstance: modelInstance && true,
    settings: Object.keys(settings).length > 0 ? settings : undefined,
  };
}
