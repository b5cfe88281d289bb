import { typeUrl } from '../../fhir/canonical.js';
import { isResource } from '../../fhir/types.js';
import { TAB_STOPS } from '../skeleton/blanks.js';
import type { ValueSuggestion } from '../position/cursor.js';
import { InstanceItem } from '../position/instance-item.js';
import { StubWriter } from '../skeleton/stub.js';
import type { Workspace } from '../workspace.js';

/** Where a resource is wanted: inside another, or at the root under the chosen profile. */
export interface ResourceWanted {
  workspace: Workspace;
  holder: InstanceItem | undefined;
  profile: string | undefined;
}

/** The index does not say which types are abstract, and reading them all to find out would fetch them all. */
const ABSTRACT = new Set(['Resource', 'DomainResource', 'CanonicalResource', 'MetadataResource']);

export function suggestResourceTypes({ workspace, holder, profile }: ResourceWanted): ValueSuggestion[] {
  const { definitions } = workspace;
  const all = [...new Set(definitions.model.resourceTypeNames())].filter((name) => !ABSTRACT.has(name)).sort();
  const allowedUrls = holder
    ? (holder.mostSpecific('type') ?? []).flatMap(({ code, profile }) => profile ?? typeUrl(code))
    : [profile ?? ''];
  const demanded = all.filter((name) =>
    allowedUrls.some((url) => definitions.find(url, 'StructureDefinition')?.entry.type === name),
  );
  // The profile chosen for the root may be the wrong one, so other types stay on offer there.
  const names = holder && demanded.length > 0 ? demanded : [...new Set([...demanded, ...all])];
  return names.map((name) => ({
    label: name,
    kind: 'resource-type',
    isRequired: demanded.includes(name),
    value: name,
  }));
}

/** The type that a profile asks for comes with all that it requires; any other as an empty resource. */
export function suggestResources(wanted: ResourceWanted): ValueSuggestion[] {
  const { workspace, holder, profile } = wanted;
  const chosen = holder ? undefined : workspace.profile(profile);
  const item = chosen ? InstanceItem.ofProfile(workspace, chosen) : holder;
  const stub = item && new StubWriter(TAB_STOPS).value(item);
  return suggestResourceTypes(wanted).map((suggestion) => {
    const isStubbed = isResource(stub) && stub.resourceType === suggestion.label && Object.keys(stub).length > 1;
    return { ...suggestion, value: isStubbed ? stub : { resourceType: suggestion.label, ...TAB_STOPS.hole } };
  });
}
