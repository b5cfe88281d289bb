import { withoutVersion } from '../fhir/canonical.js';
import { fhirTypeOf } from '../fhir/element.js';
import type { RuleSource } from '../issues/issue.js';
import type { Place } from './position/place.js';
import { situate } from './position/situate.js';
import { Statements } from './position/slot.js';
import { isCoding } from './completion/suggest-codes.js';
import type { Hover } from './types.js';
import type { Stated, Workspace } from './workspace.js';

export function hover(
  workspace: Workspace,
  text: string,
  offset: number,
  profile: string | undefined,
): Hover | undefined {
  const { cursor, root } = situate(workspace, text, offset, profile) ?? {};
  if (!cursor?.subject) return undefined;
  const { path, range } = cursor.subject;
  const place = root?.at(path) ?? (path.at(-1)?.name === 'resourceType' ? root?.at(path.slice(0, -1)) : undefined);
  return place && { range, ...describe(subjectOf(place)) };
}

/** An extension's URL stands for the extension. */
function subjectOf(place: Place): Place {
  return place.property?.key === 'url' && place.parent?.type.name === 'Extension' ? place.parent : place;
}

function describe(place: Place): Omit<Hover, 'range'> {
  const isSliced = place.stated.some(({ tree }) => tree.sliced);
  // A resource is described by its profile, and an extension that no slice names by its own definition.
  const byRoot = place.type.kind === 'resource' || (place.type.name === 'Extension' && !isSliced);
  const roots = byRoot ? place.scopes.filter(({ tree }) => !tree.parent) : [];
  const described = new Statements([...place.stated, ...roots]);
  const source = sourceOf(described.stated.at(-1) ?? { structure: place.type.structure, tree: place.type.tree });
  const [value] = place.demanded?.values.slice(-1) ?? [];
  return {
    elementId: source.elementId,
    source,
    short: described.latest('short'),
    definition: described.latest('definition'),
    cardinality: cardinalityOf(place),
    types: (place.latest('type') ?? []).map((type) => ({
      code: fhirTypeOf(type),
      profiles: type.profile ?? [],
      targetProfiles: type.targetProfile ?? [],
    })),
    mustSupport: place.mustSupport,
    isModifier: described.elements.some(({ isModifier }) => isModifier),
    binding: bindingOf(place),
    required: place.demanded && value !== undefined ? { kind: place.demanded.kind, value } : undefined,
    slice: sliceOf(place),
    concept: conceptOf(place),
  };
}

function sourceOf({ structure, tree: { element } }: Stated): RuleSource {
  return { profile: structure.url, elementId: element.id ?? element.path };
}

/** An item of a slice has the slice's cardinality, not that of the list. */
function cardinalityOf(place: Place): string {
  const slice = place.property?.element.isChoice ? undefined : place.stated.findLast(({ tree }) => tree.sliced);
  return new Statements(slice ? [slice] : place.stated.length > 0 ? place.stated : place.scopes).cardinality;
}

function bindingOf({ binding, workspace }: Place): Hover['binding'] {
  if (!binding?.valueSet) return undefined;
  const name = workspace.definitions.valueSet(binding.valueSet)?.name;
  return { strength: binding.strength, valueSet: binding.valueSet, name: name ?? withoutVersion(binding.valueSet) };
}

function sliceOf(place: Place | undefined): Hover['slice'] {
  if (!place) return undefined;
  const slice = place.property?.element.isChoice ? undefined : place.stated.findLast(({ tree }) => tree.sliced);
  if (slice) return { name: slice.tree.element.sliceName ?? '', source: sourceOf(slice) };
  return place.type.kind === 'resource' ? undefined : sliceOf(place.parent);
}

function conceptOf({ node, parent, type, binding, workspace }: Place): Hover['concept'] {
  const code = node?.value;
  if (typeof code !== 'string' || type.name !== 'code') return undefined;
  const stated = parent && isCoding(parent) ? parent.node?.text('system') : undefined;
  const listed =
    binding?.valueSet && !stated ? workspace.codes(binding.valueSet).find((each) => each.code === code) : undefined;
  const found = workspace.checker.terminology.lookup({ system: stated ?? listed?.system, code });
  const concept = found.answer === 'yes' ? found.concept : listed;
  return concept && { code, display: concept.display, definition: concept.definition };
}
