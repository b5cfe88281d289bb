import { typeUrl } from '../../fhir/canonical.js';
import { objectOf } from '../../fhir/loose-json.js';
import { ANY_CHILD } from '../skeleton/blanks.js';
import type { ValueSuggestion } from '../position/cursor.js';
import { InstanceItem } from '../position/instance-item.js';
import { StubWriter } from '../skeleton/stub.js';
import type { Workspace } from '../workspace.js';

/** Where a resource is wanted: inside another, or at the root under the chosen profile. */
export interface ResourceWanted {
  workspace: Workspace;
  holder: InstanceItem | undefined;
  profile: string | undefined;
  typed: string;
}

/** A type's required elements take a download, so they come only once what is typed leaves this few types. */
const MOST_TYPES_READ = 12;

/** The index does not say which types are abstract, and reading them all to find out would fetch them all. */
const ABSTRACT = new Set(['Resource', 'DomainResource', 'CanonicalResource', 'MetadataResource']);

/** The values of `resourceType`. In a resource that has nothing else yet, each comes with what the type requires. */
export function suggestResourceTypes(wanted: ResourceWanted, isEmpty: boolean): ValueSuggestion[] {
  if (!isEmpty) return typeNames(wanted);
  return suggestResources(wanted).map((suggestion) => {
    const { resourceType, ...siblings } = objectOf(suggestion.value);
    return { ...suggestion, value: suggestion.label, siblings };
  });
}

function typeNames({ workspace, holder, profile }: ResourceWanted): ValueSuggestion[] {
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

/** A resource of each type, with all that the type, or the profile that asks for that type, requires. */
export function suggestResources(wanted: ResourceWanted): ValueSuggestion[] {
  const { workspace, holder, profile, typed } = wanted;
  const itemOf = (canonical: string | undefined): InstanceItem | undefined => {
    const definition = workspace.profile(canonical);
    return definition && InstanceItem.ofProfile(workspace, definition);
  };
  const demanded = holder ?? itemOf(profile);
  const names = typeNames(wanted);
  const likely = names.filter(({ label }) => label.toLowerCase().startsWith(typed.toLowerCase()));
  return names.map((suggestion) => {
    const { label: resourceType } = suggestion;
    const isRead = likely.length <= MOST_TYPES_READ && likely.includes(suggestion);
    const item = demanded?.type.name === resourceType ? demanded : isRead ? itemOf(typeUrl(resourceType)) : undefined;
    const stub = objectOf(item && new StubWriter('snippet').value(item));
    return { ...suggestion, value: Object.keys(stub).length > 1 ? stub : { resourceType, ...ANY_CHILD } };
  });
}
