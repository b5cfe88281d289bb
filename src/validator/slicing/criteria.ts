import { CORE_STRUCTURE, withoutVersion } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import { elementTree, walkTree, type ElementTree } from '../../fhir/element-tree.js';
import { choiceValue, fhirTypeOf, maxOf, upperFirst } from '../../fhir/element.js';
import { textOf, textsOf } from '../../fhir/loose-json.js';
import { isJsonObject, type ElementDefinition, type JsonValue } from '../../fhir/types.js';
import { SnapshotError } from '../../snapshot/error.js';
import { resolveProfile } from '../../snapshot/resolve.js';
import { profilesOfEntry, type TypeProfile } from '../element-steps.js';
import { profiledType } from '../restful-url.js';
import type { PathStep } from './discriminator-path.js';

/** What a slice expects at a discriminator's path. Plain data, so that two slices' criteria can be compared. */
export type Criterion =
  | { kind: 'value'; value: JsonValue; isExact: boolean }
  /** A value set named `#id` is contained in the profile. */
  | { kind: 'binding'; valueSet: string; isOfBaseType: boolean }
  | { kind: 'exists'; exists: boolean }
  | { kind: 'type'; types: string[] }
  | { kind: 'profile'; profiles: TypeProfile[] }
  | { kind: 'all' | 'any'; of: Criterion[] }
  | { kind: 'unavailable'; canonical: string };

interface Search {
  /** The discriminator's type. */
  type: string;
  definitions: Definitions;
  /** The type profiles entered since the last step of the path. This ends the search where a profile names itself. */
  entered?: readonly string[];
}

type Steps = readonly PathStep[];

/** Follows a path through a slice's definition, and on into its type and target profiles. */
export function criterionAt(tree: ElementTree, steps: Steps, search: Search): Criterion | undefined {
  const [step, ...rest] = steps;
  return (
    fromStatedValue(tree, steps, search) ??
    (step ? follow(tree, step, rest, { ...search, entered: [] }) : atEnd(tree, search)) ??
    throughTypeProfiles(tree, steps, search)
  );
}

/** The URL that an extension slice stands for. A profile of an extension keeps the URL of the one that it constrains. */
export function extensionUrlOf(slice: ElementTree, definitions: Definitions): string | undefined {
  const [canonical, ...others] = textsOf(slice.element.type?.[0]?.profile);
  const own = statedUrl(slice);
  if (own !== undefined || canonical === undefined || others.length > 0) return own;
  const base = textOf(definitions.structure(canonical)?.baseDefinition);
  const isDerived = base !== undefined && withoutVersion(base) !== `${CORE_STRUCTURE}Extension`;
  return (isDerived ? statedUrl(treeOf({ canonical }, definitions)) : undefined) ?? withoutVersion(canonical);
}

function statedUrl(extension: ElementTree | undefined): string | undefined {
  const url = extension?.children.find(({ name }) => name === 'url')?.element;
  return url && textOf((choiceValue(url, 'fixed') ?? choiceValue(url, 'pattern'))?.value);
}

function isByValue({ type }: Search): boolean {
  return type === 'value' || type === 'pattern';
}

/** A fixed value or a pattern also states the values of the elements inside it. */
function fromStatedValue({ element }: ElementTree, steps: Steps, search: Search): Criterion | undefined {
  const fixed = choiceValue(element, 'fixed');
  const stated = fixed ?? choiceValue(element, 'pattern');
  if (!stated || !(isByValue(search) || (search.type === 'exists' && steps.length > 0))) return undefined;
  const values = steps.reduce((found, step) => found.flatMap((value) => descend(value, step)), [stated.value]);
  if (search.type === 'exists') return values.length > 0 ? { kind: 'exists', exists: true } : undefined;
  return combine(
    'all',
    values.map((value) => ({ kind: 'value', value, isExact: fixed !== undefined })),
  );
}

function descend(value: JsonValue, step: PathStep): JsonValue[] {
  if (step.kind === 'type') return [value];
  if (!isJsonObject(value) || step.kind === 'resolve') return [];
  const name = step.kind === 'child' ? step.name : 'extension';
  const items = [value[name] ?? choiceValue(value, name)?.value ?? []].flat();
  return step.kind === 'child' ? items : items.filter((item) => isJsonObject(item) && item.url === step.url);
}

/** What the element at the end of the path states, for each kind of ElementDefinition.slicing.discriminator.type. */
function atEnd({ element }: ElementTree, search: Search): Criterion | undefined {
  const { binding, min = 0, type: entries = [] } = element;
  if (search.type === 'exists') return min > 0 ? { kind: 'exists', exists: true } : undefined;
  if (isByValue(search)) {
    const valueSet = binding?.strength === 'required' ? binding.valueSet : undefined;
    if (typeof valueSet !== 'string') return undefined;
    return { kind: 'binding', valueSet, isOfBaseType: withoutVersion(valueSet) === baseValueSet(element, search) };
  }
  const types = entries.map(fhirTypeOf);
  if (search.type === 'type') return types.length > 0 ? { kind: 'type', types } : undefined;
  const alternatives = entries.map((entry): Criterion | undefined => {
    const profiles = profilesOfEntry(entry);
    if (profiles.length > 0) return { kind: 'profile', profiles };
    const isResource = search.definitions.model.resourceTypeNames().includes(entry.code);
    return isResource || element.path.endsWith('[x]') ? { kind: 'type', types: [entry.code] } : undefined;
  });
  return combine('any', alternatives);
}

function baseValueSet({ base, path }: ElementDefinition, { definitions }: Search): string | undefined {
  const steps = (textOf(base?.path) ?? path).replace('[x]', '').split('.');
  const binding = definitions.model.typeAt(steps.slice(0, -1).join('.'))?.elements.get(steps.at(-1) ?? '')
    ?.definition.binding;
  return binding?.strength === 'required' ? withoutVersion(binding.valueSet ?? '') : undefined;
}

function follow(tree: ElementTree, step: PathStep, rest: Steps, search: Search): Criterion | undefined {
  if (step.kind === 'resolve') return throughTargets(tree, rest, search);
  // STU3 resolves a Reference's `reference`, not the Reference.
  const isLink = step.kind === 'child' && step.name === 'reference' && rest[0]?.kind === 'resolve';
  if (isLink && tree.element.type?.some(({ targetProfile }) => targetProfile))
    return throughTargets(tree, rest.slice(1), search);
  if (step.kind === 'type') {
    const slice = tree.slices.find(({ element }) => element.type?.some((entry) => entry.code === step.name));
    return (slice && within(slice, rest, search)) ?? criterionAt(tree, rest, search);
  }
  if (step.kind === 'extension') {
    const slices = tree.children.find(({ name }) => name === 'extension')?.slices ?? [];
    const slice = slices.find((candidate) => extensionUrlOf(candidate, search.definitions) === step.url);
    return slice && within(slice, rest, search);
  }
  const url =
    step.name === 'url' &&
    isByValue(search) &&
    /^(modifierE|e)xtension$/.test(tree.name) &&
    extensionUrlOf(tree, search.definitions);
  if (url) return { kind: 'value', value: url, isExact: true };
  return combine(
    'any',
    tree.children.map((child) => throughChild(child, step.name, rest, search)),
  );
}

function throughChild(child: ElementTree, name: string, rest: Steps, search: Search): Criterion | undefined {
  const stem = child.name.replace('[x]', '');
  const isRenamedChoice = textOf(child.element.base?.path)?.endsWith(`.${name}[x]`);
  if (stem !== name && !isRenamedChoice) {
    const entry = stem !== child.name && child.element.type?.find(({ code }) => stem + upperFirst(code) === name);
    return entry ? within(child, [{ kind: 'type', name: entry.code }, ...rest], search) : undefined;
  }
  const { slicing, type = [] } = child.element;
  const isOnlyChoice =
    child.slices.length === 1 && stem !== child.name && (slicing?.rules === 'closed' || type.length === 1);
  const certain = child.slices.filter(({ element }) => isOnlyChoice || element.min);
  const fromSlices = combine(
    'all',
    certain.map((slice) => within(slice, rest, search)),
  );
  return combine('all', [fromSlices, within(child, rest, search)]);
}

function within(child: ElementTree, rest: Steps, search: Search): Criterion | undefined {
  return maxOf(child.element.max) === 0 ? { kind: 'exists', exists: false } : criterionAt(child, rest, search);
}

function throughTargets({ element }: ElementTree, rest: Steps, search: Search): Criterion | undefined {
  const targets = (element.type ?? [])
    .flatMap(({ targetProfile }) => textsOf(targetProfile))
    .map((canonical) => ({ canonical }));
  const isAtEnd = rest.every(({ kind }) => kind === 'type');
  if (targets.length > 0 && isAtEnd && search.type === 'profile') return { kind: 'profile', profiles: targets };
  if (!isAtEnd || search.type !== 'type') return inProfiles(targets, rest, search);
  const alternatives = targets.map(({ canonical }): Criterion => {
    const type = profiledType(canonical, search.definitions);
    return type ? { kind: 'type', types: [type] } : { kind: 'unavailable', canonical };
  });
  return combine('any', alternatives);
}

function throughTypeProfiles({ element }: ElementTree, steps: Steps, search: Search): Criterion | undefined {
  if (steps.length === 0 && !isByValue(search)) return undefined;
  const profiles = (element.type ?? []).flatMap(profilesOfEntry);
  return inProfiles(
    profiles.filter(({ canonical }) => !search.entered?.includes(canonical)),
    steps,
    search,
  );
}

function inProfiles(profiles: readonly TypeProfile[], steps: Steps, search: Search): Criterion | undefined {
  const alternatives = profiles.map((profile): Criterion | undefined => {
    const { canonical } = profile;
    const tree = treeOf(profile, search.definitions);
    const entered = [...(search.entered ?? []), canonical];
    return tree ? criterionAt(tree, steps, { ...search, entered }) : { kind: 'unavailable', canonical };
  });
  return combine('any', alternatives);
}

function treeOf({ canonical, elementId }: TypeProfile, definitions: Definitions): ElementTree | undefined {
  try {
    const elements = resolveProfile(canonical, definitions)?.snapshot?.element;
    const root = elements && elementTree(elements);
    return root && elementId ? [...walkTree(root)].find(({ element }) => element.id === elementId) : root;
  } catch (error) {
    if (error instanceof SnapshotError) return undefined;
    throw error;
  }
}

function combine(kind: 'all' | 'any', parts: readonly (Criterion | undefined)[]): Criterion | undefined {
  const distinct = new Map(parts.filter((part) => part !== undefined).map((part) => [JSON.stringify(part), part]));
  const of = [...distinct.values()];
  return of.length > 1 ? { kind, of } : of[0];
}
