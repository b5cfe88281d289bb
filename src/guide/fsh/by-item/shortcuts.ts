// Quicker ways to the same results for the methods in which SUSHI spends most of its time.
import sushi, { type fhirtypes, type utils } from 'fsh-sushi';
import { override, type Override } from './overrides.js';

type Element = fhirtypes.ElementDefinition;
type Structure = fhirtypes.StructureDefinition;

const { ElementDefinition, StructureDefinition } = sushi.fhirtypes;

/** An element's links to the others of its structure, which a copy must not take along. */
const LINKS = new Set(['structDef', 'treeParent', 'treeChildren']);

interface Index {
  elements: Element[];
  length: number;
  byId: Map<string, Element>;
  /** The ids that some other id continues with `:` or `/`. */
  sliced: Set<string>;
}

/** SUSHI searches a structure's whole list of elements for each lookup. An index holds until an element is added or renamed. */
const indexes = new WeakMap<Structure, Index>();

export function shortcuts(): Override[] {
  const ownStructures = new WeakMap<Element, Structure>();
  const parsedElements = new WeakMap<object, Element>();
  const fromJson = ElementDefinition.fromJSON;
  const setId = Object.getOwnPropertyDescriptor(ElementDefinition.prototype, 'id')?.set;
  const rename = function (this: Element, id: string): void {
    indexes.delete(this.structDef);
    setId?.call(this, id);
  };
  return [
    [ElementDefinition.prototype, 'id', { set: rename }],
    override(ElementDefinition.prototype, 'getSlices', () => getSlices),
    override(ElementDefinition.prototype, 'findConnectedElements', () => findConnectedElements),
    override(ElementDefinition.prototype, 'clone', () => clone),
    override(StructureDefinition.prototype, 'findElement', () => findElement),
    // SUSHI keeps this on the element, and then copies and cleans all of it with each copy of the element.
    override(ElementDefinition.prototype, 'getOwnStructureDefinition', () => {
      return function (this: Element, fisher: utils.Fishable) {
        let own = ownStructures.get(this);
        own ??= StructureDefinition.fromJSON(fisher.fishForFHIR('ElementDefinition', sushi.utils.Type.Type));
        ownStructures.set(this, own);
        return own;
      };
    }),
    // The same few types are unfolded thousands of times. Only frozen JSON is sure to be the same each time.
    override(ElementDefinition, 'fromJSON', () => (json, captureOriginal = true) => {
      if (!Object.isFrozen(json)) return fromJson(json, captureOriginal);
      const parsed = parsedElements.get(json) ?? fromJson(json, false);
      parsedElements.set(json, parsed);
      const element = deepCopy(parsed);
      if (captureOriginal) element.captureOriginal();
      return element;
    }),
  ];
}

function indexOf(structure: Structure): Index {
  const { elements } = structure;
  const known = indexes.get(structure);
  if (known?.elements === elements && known.length === elements.length) return known;
  const index: Index = { elements, length: elements.length, byId: new Map(), sliced: new Set() };
  for (const element of elements) {
    const { id } = element;
    if (!index.byId.has(id)) index.byId.set(id, element);
    for (let at = id.lastIndexOf('.') + 1; at < id.length; at++)
      if (id[at] === ':' || id[at] === '/') index.sliced.add(id.slice(0, at));
  }
  indexes.set(structure, index);
  return index;
}

function findElement(this: Structure, id: string): Element {
  // SUSHI gives undefined for no match too, whatever its type says.
  return (id ? indexOf(this).byId.get(id) : undefined) as Element;
}

function getSlices(this: Element): Element[] {
  const { id, path } = this;
  const separator = this.sliceName ? '/' : ':';
  const slices: Element[] = [];
  if (this.structDef && !indexOf(this.structDef).sliced.has(id)) return slices;
  for (const sibling of this.parent()?.children(true) ?? this.structDef.elements) {
    const other = sibling.id;
    if (other[id.length] === separator && sibling.path === path && other.startsWith(id)) slices.push(sibling);
  }
  return slices;
}

/** The same element within each slice of it and of its ancestors. */
function findConnectedElements(this: Element, postPath = ''): Element[] {
  const connected: Element[] = [];
  const line = [this];
  for (const holder of line) {
    const slices = holder.getSlices().filter(({ max }) => max !== '0');
    for (const slice of slices) {
      const found = this.structDef.findElement(slice.id + this.id.slice(holder.id.length) + postPath);
      if (found) connected.push(found);
    }
    const parent = holder.parent();
    if (parent) line.push(parent);
  }
  return connected;
}

function clone(this: Element, clearOriginal = true): Element {
  const copy = Object.create(Object.getPrototypeOf(this)) as Record<string, unknown> & Element;
  for (const key of Object.keys(this)) copy[key] = LINKS.has(key) ? undefined : deepCopy(Reflect.get(this, key));
  copy.structDef = this.structDef;
  if (clearOriginal) copy.clearOriginal();
  return copy;
}

/** For trees of plain data and of SUSHI's own classes. */
function deepCopy<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(deepCopy) as Value;
  const copy = Object.create(Object.getPrototypeOf(value)) as Value;
  for (const key of Object.keys(value) as (keyof Value)[]) copy[key] = deepCopy(value[key]);
  return copy;
}
