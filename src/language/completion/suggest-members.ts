import type { Property } from '../../fhir/type-model.js';
import { isJsonObject } from '../../fhir/types.js';
import { TEXT_BLANK } from '../skeleton/blanks.js';
import type { Cursor, Suggestion } from '../position/cursor.js';
import type { InstanceItem } from '../position/instance-item.js';
import type { Slice, ChildElement, MergedElement } from '../position/merged-element.js';
import { StubWriter } from '../skeleton/stub.js';
import { suggestCodes } from './suggest-codes.js';
import { suggestExtensionItems } from './suggest-extensions.js';

/** Every element has these, and they are seldom what is wanted. */
const COMMON = new Set(['id', 'extension', 'modifierExtension', 'implicitRules', 'language', 'contained']);

/** The children that may still be added to an item: what is required, then must-support, then the rest in order. */
export function suggestMembers(item: InstanceItem, cursor: Cursor): Suggestion[] {
  const { type, node } = item;
  const lacksType = cursor.format === 'json' && type.kind === 'resource' && node?.json?.resourceType === undefined;
  if (type.kind === 'resource' && type.structure.abstract) return lacksType ? [suggestTypeMember(undefined)] : [];
  const childElements = item.childElements.filter((childElement) => isOpen(item, childElement, cursor));
  const rank = (childElement: ChildElement): number =>
    (isInOrder(item, childElement, cursor) ? 0 : 2) + Number(COMMON.has(childElement.element.name));
  childElements.sort((a, b) => rank(a) - rank(b));
  const members = childElements.flatMap((childElement) =>
    childElement.properties.flatMap((property) => suggestionsFor(item, childElement, property)),
  );
  return [
    ...(lacksType ? [suggestTypeMember(type.name)] : []),
    ...byImportance(members),
    ...(cursor.format === 'json' && cursor.typed.startsWith('_') ? suggestCompanions(item) : []),
    ...wholeValues(item, cursor),
  ];
}

export function suggestTypeMember(resourceType: string | undefined): Suggestion {
  const members = { resourceType: resourceType ?? TEXT_BLANK };
  return { label: 'resourceType', kind: 'property', isRequired: true, members };
}

export function suggestAttributes({ type }: InstanceItem): Suggestion[] {
  const names = [...type.elements.values()].filter(({ isXmlAttribute }) => isXmlAttribute).map(({ name }) => name);
  if (type.kind === 'primitive') names.push('value');
  return names.reverse().map((label) => ({ label, kind: 'property', members: {} }));
}

/** The slices of an element that have room for another item. */
export function openSlices(parent: InstanceItem, childElement: ChildElement): Slice[] {
  return childElement.element.isChoice
    ? []
    : childElement.allSlices.filter((slice) => parent.countOf(childElement.element, slice) < slice.max);
}

/** All but the content of the suggestion for a slice. */
export function describeSlice(
  parent: InstanceItem,
  childElement: ChildElement,
  slice: Slice,
): Omit<Suggestion, 'members' | 'value'> {
  return {
    ...describe(slice, slice.mostSpecific('short') ?? ''),
    label: `${childElement.element.name}:${slice.name}`,
    keywords: slice.name,
    kind: childElement.element.properties[0]?.typeCode === 'Extension' ? 'extension' : 'slice',
    isRequired: parent.countOf(childElement.element, slice) < slice.min,
  };
}

export function byImportance<Kind extends Suggestion>(suggestions: Kind[]): Kind[] {
  const rank = ({ isRequired, mustSupport }: Suggestion): number => (isRequired ? 0 : mustSupport ? 1 : 2);
  return suggestions.toSorted((a, b) => rank(a) - rank(b));
}

/** JSON names a property once, whereas XML repeats the element for each item. */
function isOpen({ node }: InstanceItem, { element, max }: ChildElement, { format, renaming }: Cursor): boolean {
  if (format === 'xml' && element.isXmlAttribute) return false;
  if (element.properties.some(({ key }) => key === renaming)) return true;
  if (format === 'xml') return (node?.all(element.name).length ?? 0) < max;
  return element.properties.every(({ key }) => node?.json?.[key] === undefined);
}

/** An XML element that belongs elsewhere is offered too, but later, and is then written where it belongs. */
function isInOrder({ type }: InstanceItem, { element: { order } }: ChildElement, { neighbours }: Cursor): boolean {
  const orderOf = (name = ''): number => type.properties.get(name)?.element.order ?? order;
  return orderOf(neighbours?.before) <= order && order <= orderOf(neighbours?.after);
}

function suggestionsFor(item: InstanceItem, childElement: ChildElement, property: Property): Suggestion[] {
  const written = item.node?.all(childElement.element.name).length ?? 0;
  const whole: Suggestion = {
    ...describe(childElement, property.typeCode),
    label: property.key,
    kind: 'property',
    isRequired: written < Math.max(childElement.min, Number(childElement.isRequired)),
    mustSupport: childElement.mustSupport || childElement.typeSlice(property)?.mustSupport,
    members: new StubWriter('snippet').member(item, property),
  };
  const slices = openSlices(item, childElement).map((slice) => ({
    ...describeSlice(item, childElement, slice),
    members: new StubWriter('snippet').member(item, property, slice),
  }));
  return [whole, ...slices];
}

function describe(merged: MergedElement, what: string): Pick<Suggestion, 'detail' | 'documentation' | 'mustSupport'> {
  return {
    detail: `${merged.cardinality} ${what}`.trim(),
    documentation: merged.mostSpecific('definition') ?? merged.mostSpecific('short'),
    mustSupport: merged.mustSupport,
  };
}

function suggestCompanions(item: InstanceItem): Suggestion[] {
  const primitives = item.childElements
    .flatMap(({ properties }) => properties)
    .filter(({ typeCode }) => /^[a-z]/.test(typeCode));
  return primitives
    .filter(({ element, companionKey }) => !element.isXmlAttribute && item.node?.json?.[companionKey] === undefined)
    .map(({ element, companionKey }) => {
      const companion = { extension: [{ url: TEXT_BLANK }] };
      const members = { [companionKey]: element.isArray ? [companion] : companion };
      return { label: companionKey, kind: 'property', detail: 'extensions', members };
    });
}

/** An empty Coding, CodeableConcept or Extension can be filled in one step. */
function wholeValues(item: InstanceItem, { format, typed }: Cursor): Suggestion[] {
  if (item.type.kind !== 'complex' || item.node?.children.length) return [];
  const isExtension = item.type.name === 'Extension' && format === 'json';
  return (isExtension ? suggestExtensionItems(item, typed) : suggestCodes(item, typed)).flatMap((suggestion) => {
    const { value, ...described } = suggestion;
    return isJsonObject(value) ? [{ ...described, members: value }] : [];
  });
}
