import type { Property } from '../../fhir/type-model.js';
import { isJsonObject } from '../../fhir/types.js';
import { TAB_STOPS } from '../skeleton/blanks.js';
import type { Cursor, Suggestion } from '../position/cursor.js';
import type { Place } from '../position/place.js';
import type { Slice, Slot, Statements } from '../position/slot.js';
import { StubWriter } from '../skeleton/stub.js';
import { suggestCodes } from './suggest-codes.js';
import { suggestExtensionItems } from './suggest-extensions.js';

/** Every element has these, and they are seldom what is wanted. */
const COMMON = new Set(['id', 'extension', 'modifierExtension', 'implicitRules', 'language', 'contained']);

/** The children that may still be added to an item: what is required, then must-support, then the rest in order. */
export function suggestMembers(place: Place, cursor: Cursor): Suggestion[] {
  const { type, node } = place;
  const lacksType = cursor.format === 'json' && type.kind === 'resource' && node?.json?.resourceType === undefined;
  if (type.kind === 'resource' && type.structure.abstract) return lacksType ? [suggestTypeMember(undefined)] : [];
  const slots = place.slots.filter((slot) => isOpen(place, slot, cursor));
  const rank = (slot: Slot): number => (isInOrder(place, slot, cursor) ? 0 : 2) + Number(COMMON.has(slot.element.name));
  slots.sort((a, b) => rank(a) - rank(b));
  const members = slots.flatMap((slot) => slot.properties.flatMap((property) => suggestionsFor(place, slot, property)));
  return [
    ...(lacksType ? [suggestTypeMember(type.name)] : []),
    ...byImportance(members),
    ...(cursor.format === 'json' && cursor.typed.startsWith('_') ? suggestCompanions(place) : []),
    ...wholeValues(place, cursor),
  ];
}

export function suggestTypeMember(resourceType: string | undefined): Suggestion {
  const members = { resourceType: resourceType ?? TAB_STOPS.text };
  return { label: 'resourceType', kind: 'property', isRequired: true, members };
}

export function suggestAttributes({ type }: Place): Suggestion[] {
  const names = [...type.elements.values()].filter(({ isXmlAttribute }) => isXmlAttribute).map(({ name }) => name);
  if (type.kind === 'primitive') names.push('value');
  return names.reverse().map((label) => ({ label, kind: 'property', members: {} }));
}

/** The slices of an element that have room for another item. */
export function openSlices(parent: Place, slot: Slot): Slice[] {
  return slot.element.isChoice ? [] : slot.allSlices.filter((slice) => parent.countOf(slot.element, slice) < slice.max);
}

/** All but the content of the suggestion for a slice. */
export function describeSlice(parent: Place, slot: Slot, slice: Slice): Omit<Suggestion, 'members' | 'value'> {
  return {
    ...describe(slice, slice.latest('short') ?? ''),
    label: `${slot.element.name}:${slice.name}`,
    keywords: slice.name,
    kind: slot.element.properties[0]?.typeCode === 'Extension' ? 'extension' : 'slice',
    isRequired: parent.countOf(slot.element, slice) < slice.min,
  };
}

export function byImportance(suggestions: Suggestion[]): Suggestion[] {
  const rank = ({ isRequired, mustSupport }: Suggestion): number => (isRequired ? 0 : mustSupport ? 1 : 2);
  return suggestions.toSorted((a, b) => rank(a) - rank(b));
}

/** JSON names a property once, whereas XML repeats the element for each item. */
function isOpen({ node }: Place, { element, max }: Slot, { format, renaming }: Cursor): boolean {
  if (format === 'xml' && element.isXmlAttribute) return false;
  if (element.properties.some(({ key }) => key === renaming)) return true;
  if (format === 'xml') return (node?.all(element.name).length ?? 0) < max;
  return element.properties.every(({ key }) => node?.json?.[key] === undefined);
}

/** Elsewhere an XML element is still offered, since a quick fix moves it. */
function isInOrder({ type }: Place, { element: { order } }: Slot, { neighbours }: Cursor): boolean {
  const orderOf = (name = ''): number => type.properties.get(name)?.element.order ?? order;
  return orderOf(neighbours?.before) <= order && order <= orderOf(neighbours?.after);
}

function suggestionsFor(place: Place, slot: Slot, property: Property): Suggestion[] {
  const written = place.node?.all(slot.element.name).length ?? 0;
  const whole: Suggestion = {
    ...describe(slot, property.typeCode),
    label: property.key,
    kind: 'property',
    isRequired: written < Math.max(slot.min, Number(slot.isRequired)),
    mustSupport: slot.mustSupport || slot.typeSlice(property)?.mustSupport,
    members: new StubWriter(TAB_STOPS).member(place, property),
  };
  const slices = openSlices(place, slot).map((slice) => ({
    ...describeSlice(place, slot, slice),
    members: new StubWriter(TAB_STOPS).member(place, property, slice),
  }));
  return [whole, ...slices];
}

function describe(statements: Statements, what: string): Pick<Suggestion, 'detail' | 'documentation' | 'mustSupport'> {
  return {
    detail: `${statements.cardinality} ${what}`.trim(),
    documentation: statements.latest('definition') ?? statements.latest('short'),
    mustSupport: statements.mustSupport,
  };
}

function suggestCompanions(place: Place): Suggestion[] {
  const primitives = place.slots
    .flatMap(({ properties }) => properties)
    .filter(({ typeCode }) => /^[a-z]/.test(typeCode));
  return primitives
    .filter(({ element, companionKey }) => !element.isXmlAttribute && place.node?.json?.[companionKey] === undefined)
    .map(({ element, companionKey }) => {
      const companion = { extension: [{ url: TAB_STOPS.text }] };
      const members = { [companionKey]: element.isArray ? [companion] : companion };
      return { label: companionKey, kind: 'property', detail: 'extensions', members };
    });
}

/** An empty Coding, CodeableConcept or Extension can be filled at a stroke. */
function wholeValues(place: Place, { format, typed }: Cursor): Suggestion[] {
  if (place.type.kind !== 'complex' || place.node?.children.length) return [];
  const isExtension = place.type.name === 'Extension' && format === 'json';
  return (isExtension ? suggestExtensionItems(place, typed) : suggestCodes(place, typed)).flatMap((suggestion) => {
    const { value, ...described } = suggestion;
    return isJsonObject(value) ? [{ ...described, members: value }] : [];
  });
}
