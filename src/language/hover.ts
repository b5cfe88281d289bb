import { withoutVersion } from '../fhir/canonical.js';
import { fhirTypeOf } from '../fhir/element.js';
import type { RuleSource } from '../issues/issue.js';
import type { InstanceItem } from './position/instance-item.js';
import { cursorContext } from './position/cursor-context.js';
import { MergedElement } from './position/merged-element.js';
import { isCoding } from './completion/suggest-codes.js';
import type { Hover, LanguageOptions } from './types.js';
import type { ProfileElement, Workspace } from './workspace.js';

export function hover(workspace: Workspace, text: string, offset: number, options: LanguageOptions): Hover | undefined {
  const { cursor, root } = cursorContext(workspace, text, offset, options) ?? {};
  if (!cursor?.subject) return undefined;
  const { path, range } = cursor.subject;
  const item = root?.at(path) ?? (path.at(-1)?.name === 'resourceType' ? root?.at(path.slice(0, -1)) : undefined);
  return item && { range, ...describe(subjectOf(item)) };
}

/** An extension's URL stands for the extension. */
function subjectOf(item: InstanceItem): InstanceItem {
  return item.property?.key === 'url' && item.parent?.type.name === 'Extension' ? item.parent : item;
}

function describe(item: InstanceItem): Omit<Hover, 'range'> {
  const isSliced = item.profileElements.some(({ tree }) => tree.sliced);
  // A resource is described by its profile, and an extension that no slice names by its own definition.
  const byRoot = item.type.kind === 'resource' || (item.type.name === 'Extension' && !isSliced);
  const roots = byRoot ? item.governingElements.filter(({ tree }) => !tree.parent) : [];
  const described = new MergedElement([...item.profileElements, ...roots]);
  const source = sourceOf(described.profileElements.at(-1) ?? { structure: item.type.structure, tree: item.type.tree });
  const [value] = item.demanded?.values.slice(-1) ?? [];
  return {
    elementId: source.elementId,
    source,
    short: described.mostSpecific('short'),
    definition: described.mostSpecific('definition'),
    cardinality: cardinalityOf(item),
    types: (item.mostSpecific('type') ?? []).map((type) => ({
      code: fhirTypeOf(type),
      profiles: type.profile ?? [],
      targetProfiles: type.targetProfile ?? [],
    })),
    mustSupport: item.mustSupport,
    isModifier: described.elements.some(({ isModifier }) => isModifier),
    binding: bindingOf(item),
    required: item.demanded && value !== undefined ? { kind: item.demanded.kind, value } : undefined,
    slice: sliceOf(item),
    concept: conceptOf(item),
  };
}

function sourceOf({ structure, tree: { element } }: ProfileElement): RuleSource {
  return { profile: structure.url, elementId: element.id ?? element.path };
}

/** An item of a slice has the slice's cardinality, not that of the list. */
function cardinalityOf(item: InstanceItem): string {
  const slice = item.property?.element.isChoice ? undefined : item.profileElements.findLast(({ tree }) => tree.sliced);
  return new MergedElement(
    slice ? [slice] : item.profileElements.length > 0 ? item.profileElements : item.governingElements,
  ).cardinality;
}

function bindingOf({ binding, workspace }: InstanceItem): Hover['binding'] {
  if (!binding?.valueSet) return undefined;
  const name = workspace.definitions.valueSet(binding.valueSet)?.name;
  return { strength: binding.strength, valueSet: binding.valueSet, name: name ?? withoutVersion(binding.valueSet) };
}

function sliceOf(item: InstanceItem | undefined): Hover['slice'] {
  if (!item) return undefined;
  const slice = item.property?.element.isChoice ? undefined : item.profileElements.findLast(({ tree }) => tree.sliced);
  if (slice) return { name: slice.tree.element.sliceName ?? '', source: sourceOf(slice) };
  return item.type.kind === 'resource' ? undefined : sliceOf(item.parent);
}

function conceptOf({ node, parent, type, binding, workspace }: InstanceItem): Hover['concept'] {
  const code = node?.value;
  if (typeof code !== 'string' || type.name !== 'code') return undefined;
  const system = parent && isCoding(parent) ? parent.node?.text('system') : undefined;
  const listed =
    binding?.valueSet && !system ? workspace.codes(binding.valueSet).find((each) => each.code === code) : undefined;
  const found = workspace.checker.terminology.lookup({ system: system ?? listed?.system, code });
  const concept = found.answer === 'yes' ? found.concept : listed;
  return concept && { code, display: concept.display, definition: concept.definition };
}
