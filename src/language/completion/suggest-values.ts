import { CORE_STRUCTURE } from '../../fhir/canonical.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import { objectOf } from '../../fhir/loose-json.js';
import type { JsonValue } from '../../fhir/types.js';
import { stepInto } from '../../formats/element-path.js';
import { isBlank, TEXT_BLANK } from '../skeleton/blanks.js';
import { filterLongList, type Cursor, type Suggestion, type ValueSuggestion } from '../position/cursor.js';
import type { InstanceItem } from '../position/instance-item.js';
import { StubWriter } from '../skeleton/stub.js';
import { suggestCodes } from './suggest-codes.js';
import { suggestExtensionItems, suggestExtensionUrls } from './suggest-extensions.js';
import { byImportance, describeSlice, openSlices } from './suggest-members.js';

/** What could be the value of an item. */
export function suggestValues(item: InstanceItem, { typed, path }: Cursor): Suggestion[] {
  if (path.at(-1)?.name.startsWith('_')) return [];
  const all = item.type.kind === 'primitive' ? primitiveValues(item, typed) : complexValues(item, typed);
  const seen = new Set<string>();
  return all.filter((suggestion) => {
    const content = JSON.stringify('value' in suggestion ? suggestion.value : suggestion.members);
    return !seen.has(content) && seen.add(content);
  });
}

function complexValues(item: InstanceItem, typed: string): Suggestion[] {
  const whole = { label: item.type.name, kind: 'value', value: new StubWriter('snippet').value(item) } as const;
  if (item.demanded) return [...sliceItems(item), { ...whole, isRequired: true }];
  const known = item.type.name === 'Extension' ? suggestExtensionItems(item, typed) : suggestCodes(item, typed);
  return [...sliceItems(item), whole, ...known];
}

function primitiveValues(item: InstanceItem, typed: string): Suggestion[] {
  const { type, parent, property } = item;
  const fromSlices = valuesOfSlices(item);
  const [demanded] = item.demanded?.values ?? [];
  const where = `${parent?.type.name}.${property?.key}`;
  // The value that is there now may be what put the item in its slice, so the other slices stay on offer.
  if (demanded !== undefined && where !== 'Extension.url')
    return [{ ...literal(demanded), isRequired: true }, ...fromSlices];
  if (type.name === 'boolean') return [literal(true), literal(false)];
  if (where === 'Extension.url' && parent) return extensionUrls(parent, typed);
  if (where === 'Meta.profile') return profileUrls(item, typed);
  if (where === 'Reference.reference' && parent) return references(parent, typed);
  return [...fromSlices, ...suggestCodes(item, typed)];
}

/** The URLs of the open slices, then of any extension that may stand here. Only an empty extension gets their parts. */
function extensionUrls(extension: InstanceItem, typed: string): Suggestion[] {
  const ofSlices = sliceItems(extension).flatMap((slice): ValueSuggestion | [] => {
    const { url, ...siblings } = objectOf(slice.value);
    if (typeof url !== 'string' || isBlank(url)) return [];
    return { ...slice, label: url, detail: slice.label, keywords: slice.label, value: url, siblings };
  });
  const hasContent = extension.node?.children.some(({ name }) => name === 'value' || name === 'extension');
  const all = [...ofSlices, ...suggestExtensionUrls(extension, typed)];
  return hasContent ? all.map(({ siblings, ...urlAlone }) => urlAlone) : all;
}

function literal(value: JsonValue): ValueSuggestion {
  return { label: String(value), kind: 'value', value };
}

/** An item for each slice of the element that still has room. */
function sliceItems({ parent, property }: InstanceItem): ValueSuggestion[] {
  if (!parent || !property) return [];
  const childElement = parent.childElement(property.element);
  const items = openSlices(parent, childElement).map((slice) => {
    const written = new StubWriter('snippet').member(parent, property, slice)[property.key];
    return { ...describeSlice(parent, childElement, slice), label: slice.name, value: [written ?? {}].flat()[0] ?? {} };
  });
  return byImportance(items);
}

/** The values that the slices of this item, or of one around it, fix here: writing one puts the item in that slice. */
function valuesOfSlices(item: InstanceItem): Suggestion[] {
  const keys: string[] = [];
  for (
    let outer: InstanceItem | undefined = item;
    outer?.property && outer.type.kind !== 'resource';
    outer = outer.parent
  ) {
    const found = sliceItems(outer).flatMap((slice): Suggestion[] => {
      const value = keys.reduce<JsonValue | undefined>((holder, key) => [stepInto(holder, key)].flat()[0], slice.value);
      if (value === undefined || typeof value === 'object' || isBlank(value)) return [];
      return [{ ...slice, label: String(value), detail: slice.label, keywords: slice.label, value }];
    });
    if (found.length > 0) return found;
    if (outer.type.name === 'Extension') break;
    keys.unshift(outer.property.key);
  }
  return [];
}

function profileUrls({ workspace, parent }: InstanceItem, typed: string): Suggestion[] {
  const entries = workspace.definitions.list('StructureDefinition').map(({ entry }) => entry);
  const profiles = entries.filter(
    ({ type, derivation }) => derivation === 'constraint' && type === parent?.parent?.type.name,
  );
  return filterLongList(profiles, typed, ({ url, name }) => `${url} ${name}`).flatMap(({ url, name }) =>
    url ? [{ label: url, kind: 'profile', detail: name, keywords: name, value: url }] : [],
  );
}

/** Resources in the same document that the reference may point at, then the start of a reference to each allowed type. */
function references(reference: InstanceItem, typed: string): Suggestion[] {
  const { definitions } = reference.workspace;
  const targets = reference.typeEntries.flatMap(({ targetProfile = [] }) => targetProfile);
  const names = targets.map(
    (url) => definitions.find(url, 'StructureDefinition')?.entry.type ?? url.replace(CORE_STRUCTURE, ''),
  );
  const types = [...new Set(names)].filter((name) => name !== 'Resource' && !name.includes(':'));
  const local = reference.node ? localTargets(reference.node) : [];
  const allowed = local.filter(([, target]) => types.length === 0 || types.includes(target.type.name));
  return [
    ...filterLongList(allowed, typed, ([url]) => url).map(([url, { type }]) => ({
      ...literal(url),
      detail: type.name,
    })),
    ...types.map((name) => ({ ...literal(`${name}/`), value: `${name}/${TEXT_BLANK}` })),
  ];
}

function localTargets({ rootResource }: InstanceNode): [url: string, target: InstanceNode][] {
  const found: [string, InstanceNode][] = [];
  for (const contained of rootResource.all('contained')) {
    if (contained.text('id')) found.push([`#${contained.text('id')}`, contained]);
  }
  for (const entry of rootResource.parent?.parent?.all('entry') ?? []) {
    const [url, resource] = [entry.text('fullUrl'), entry.child('resource')];
    if (url && resource && resource !== rootResource) found.push([url, resource]);
  }
  return found;
}
