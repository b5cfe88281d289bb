import type { Property } from '../../fhir/type-model.js';
import type { JsonObject, JsonValue } from '../../fhir/types.js';
import { cloneJson } from '../../formats/exact-number.js';
import { XHTML_NAMESPACE } from '../../formats/xml/namespaces.js';
import type { ExpandedCode } from '../../terminology/terminology.js';
import { ANY_CHILD, blankFor, isBlank, TEXT_BLANK } from './blanks.js';
import { discriminatorsOf, marksSlice, pathsBelow, type Discriminators } from '../position/discriminators.js';
import { inDefinitionOrder } from '../editing/key-order.js';
import { mergeStubs } from './merge-stubs.js';
import type { InstanceItem } from '../position/instance-item.js';
import { extensionUrlOf, type Slice, type ChildElement } from '../position/merged-element.js';

/** What usually gives a datatype its meaning, where a profile demands no part of it. */
const USUAL_PARTS = new Map([
  ['Address', ['line', 'city']],
  ['Attachment', ['contentType', 'url']],
  ['CodeableConcept', ['coding']],
  ['CodeableReference', ['concept']],
  ['Coding', ['system', 'code']],
  ['ContactPoint', ['system', 'value']],
  ['HumanName', ['family', 'given']],
  ['Identifier', ['system', 'value']],
  ['Meta', ['profile']],
  ['Money', ['value', 'currency']],
  ['Period', ['start']],
  ['Quantity', ['value', 'system', 'code']],
  ['Ratio', ['numerator', 'denominator']],
  ['Reference', ['reference']],
]);

/** A profile can require itself, or thousands of items. */
const MOST_ITEMS = 2000;
const MOST_DEPTH = 16;

/**
 * A stub for a `text` is written out in full. A list of completions has a `snippet` for each of its many items, so
 * those read no value set, and leave the choice of an optional child to the user.
 */
export type StubUse = 'text' | 'snippet';

/** Writes a stub, which is the least that an item must have: fixed values filled in, and blanks for the rest. */
export class StubWriter {
  private items = 0;
  private depth = 0;

  constructor(private readonly use: StubUse) {}

  /** The properties that add one item of an element or slice to its parent. */
  member(parent: InstanceItem, property: Property, slice?: Slice): JsonObject {
    const childElement = parent.childElement(property.element);
    const slices = slice
      ? [slice]
      : parent.node?.child(childElement.element.name)
        ? []
        : requiredSlices(childElement.slices);
    return this.members(parent, property, slices.length > 0 ? slices : [undefined], []);
  }

  /** The same, for the child or slice that an element id ends in. */
  memberById(parent: InstanceItem, elementId: string): JsonObject | undefined {
    const [name = '', sliceName] = elementId.slice(elementId.lastIndexOf('.') + 1).split(':');
    const element = parent.type.elements.get(name.replace('[x]', '')) ?? parent.type.properties.get(name)?.element;
    if (!element) return undefined;
    const childElement = parent.childElement(element);
    const slice = childElement.allSlices.find(
      (each) => each.name === (sliceName ?? (element.isChoice ? name : undefined)),
    );
    const property = childElement.properties.find((each) => slice?.allows(each) ?? true);
    return property && this.member(parent, property, slice);
  }

  value(item: InstanceItem, discriminators: Discriminators = []): JsonValue {
    const { demanded } = item;
    const given = demanded?.values.map(cloneJson) ?? [];
    if (given[0] !== undefined && (demanded?.kind === 'fixed' || item.type.kind === 'primitive')) return given[0];
    const isDiscriminator = discriminators.some((path) => path.length === 0);
    const coded = given.length === 0 ? this.boundValue(item, isDiscriminator) : undefined;
    if (item.type.kind === 'primitive') return coded ?? this.blank(item);
    const start = coded === undefined ? given : [coded];
    const content = start.reduce(mergeStubs, this.requiredContent(item, discriminators)) as JsonObject;
    return inDefinitionOrder(this.withSomeContent(item, content), item.type);
  }

  private members(
    parent: InstanceItem,
    property: Property,
    slices: (Slice | undefined)[],
    below: Discriminators,
  ): JsonObject {
    const values: JsonValue[] = [];
    const companions: JsonValue[] = [];
    this.depth++;
    for (const slice of property.element.isArray ? slices : slices.slice(0, 1)) {
      if (++this.items > MOST_ITEMS || this.depth > MOST_DEPTH) break;
      const item = parent.newItem(property, slice);
      values.push(this.value(item, [...below, ...discriminatorsOf(slice)]));
      const companion = item.type.kind === 'primitive' ? this.requiredContent(item, []) : {};
      companions.push(Object.keys(companion).length > 0 ? companion : null);
    }
    this.depth--;
    const shaped = (list: JsonValue[]): JsonValue | undefined => (property.element.isArray ? list : list[0]);
    return {
      ...(values.length > 0 && { [property.key]: shaped(values) }),
      ...(companions.some(Boolean) && { [property.companionKey]: shaped(companions) }),
    };
  }

  private requiredContent(item: InstanceItem, discriminators: Discriminators): JsonObject {
    const { type } = item;
    if (type.kind === 'resource' && type.structure.abstract) return { resourceType: TEXT_BLANK };
    const content: JsonObject = type.kind === 'resource' ? { resourceType: type.name } : {};
    for (const childElement of item.childElements) {
      if (!childElement.isRequired && !marksSlice(childElement, discriminators)) continue;
      Object.assign(content, this.filled(item, childElement, pathsBelow(childElement, discriminators)));
    }
    if (type.name === 'Extension' && isBlank(content.url)) content.url = extensionUrlOf(item) ?? content.url;
    return content;
  }

  private filled(item: InstanceItem, childElement: ChildElement, below: Discriminators): JsonObject {
    const [property] = childElement.properties;
    if (!property) return {};
    const slices: (Slice | undefined)[] = childElement.element.isChoice ? [] : requiredSlices(childElement.slices);
    // Where only slices are allowed or meant, an item that none of them claims would be wrong.
    const needsSlice =
      !childElement.element.isChoice &&
      (childElement.mostSpecific('slicing')?.rules === 'closed' ||
        below.length > 0 ||
        childElement.element.name === 'extension');
    const spare = needsSlice
      ? childElement.slices.flatMap((slice) => repeated(slice, Math.min(slice.max - slice.min, childElement.min + 1)))
      : [];
    while (slices.length < Math.min(Math.max(childElement.min, 1), MOST_ITEMS)) slices.push(spare.shift());
    return this.members(item, property, slices, below);
  }

  /** An element may not be empty (ele-1), nor an extension hold only its URL (ext-1). */
  private withSomeContent(item: InstanceItem, content: JsonObject): JsonObject {
    const { type } = item;
    const keys = Object.keys(content).filter((key) => key !== 'url' || type.name !== 'Extension');
    const usual = USUAL_PARTS.get(type.isA('Quantity') ? 'Quantity' : type.name) ?? [];
    // A fixed system or unit says nothing without its code or value.
    const essential = type.name === 'Coding' ? 'code' : 'value';
    const lacking = keys.length === 0 ? usual : usual.filter((name) => name === essential && !(name in content));
    const childElements = item.childElements.filter((childElement) => childElement.max > 0);
    let chosen = childElements.filter(({ element }) => lacking.includes(element.name));
    if (chosen.length === 0 && keys.length === 0) {
      // The rest of an extension depends on its URL, and comes with the completion of that.
      if (this.use === 'snippet' && type.name === 'Extension' && isBlank(content.url)) return content;
      if (this.use === 'snippet' && type.name !== 'Extension') return { ...content, ...ANY_CHILD };
      chosen = likeliestChild(item, childElements);
    }
    return Object.assign(content, ...chosen.map((childElement) => this.filled(item, childElement, []))) as JsonObject;
  }

  /** A required binding settles a value if it has one code, or if the item would not be of its slice without one. */
  private boundValue(item: InstanceItem, isDiscriminator: boolean): JsonValue | undefined {
    if (!isDiscriminator && this.use === 'snippet') return undefined;
    const { binding, property, type } = item;
    if (binding?.strength !== 'required' || !binding.valueSet || property?.key === 'display') return undefined;
    const codes = item.workspace.codes(binding.valueSet);
    const [first] = codes;
    if (!first || (!isDiscriminator && !item.workspace.knowsAllOf(binding.valueSet))) return undefined;
    if (property?.key === 'system' && item.parent?.binding === binding) {
      return codes.every(({ system }) => system === first.system) ? first.system : undefined;
    }
    return isDiscriminator || codes.length === 1 ? codedValue(first, type.name) : undefined;
  }

  private blank({ type }: InstanceItem): string {
    if (type.name === 'xhtml') return `<div xmlns="${XHTML_NAMESPACE}">${TEXT_BLANK}</div>`;
    return blankFor(type.name);
  }
}

/** A code in the form that a type takes. */
export function codedValue({ system, code, display }: ExpandedCode, typeName: string): JsonValue | undefined {
  const coding = { system, code, ...(display !== undefined && { display }) };
  if (typeName === 'Coding') return coding;
  if (typeName === 'CodeableConcept') return { coding: [coding] };
  return /^[a-z]/.test(typeName) ? code : undefined;
}

function requiredSlices(slices: Slice[]): Slice[] {
  return slices.flatMap((slice) => {
    const inner = requiredSlices(slice.reslices);
    return [...inner, ...repeated(slice, slice.min - inner.length)];
  });
}

function repeated(slice: Slice, count: number): Slice[] {
  return Array.from({ length: Math.min(count, MOST_ITEMS) }, () => slice);
}

function likeliestChild({ type }: InstanceItem, childElements: ChildElement[]): ChildElement[] {
  const named = (name: string): ChildElement | undefined => childElements.find(({ element }) => element.name === name);
  const own = childElements.filter(({ element }) => !/^(?:id|extension|modifierExtension)$/.test(element.name));
  const parts = named('extension');
  const childElement =
    type.name === 'Extension'
      ? ((parts?.slices.length ? parts : named('value')) ?? parts)
      : (own.find(({ mustSupport }) => mustSupport) ??
        own.find(({ element }) => element.properties[0]?.type.kind === 'primitive') ??
        own[0] ??
        parts);
  return childElement ? [childElement] : [];
}
