import type { Property, TypeInfo, TypeModel } from './type-model.js';
import { isJsonObject, type JsonObject, type JsonPointer, type JsonValue } from './types.js';

const NONE: readonly InstanceNode[] = [];
const IRREGULAR = Symbol('irregular');

/**
 * One element of an instance, with its base type and its place. Children are made once, on first use, and shared by
 * the validator and FHIRPath. Malformed JSON never throws here: unknown properties and nulls have no node, and a value
 * of the wrong JSON type has a node without children.
 */
export class InstanceNode {
  // A large instance has millions of nodes, so whatever can be worked out quickly is a getter and not a field. The
  // fields are only declared, because JavaScript would otherwise set each of them twice.
  declare readonly type: TypeInfo;
  /** Undefined for a primitive that has only an id or extensions. */
  declare readonly value: JsonValue | undefined;
  /** The object whose properties are this node's children. */
  declare readonly json: JsonObject | undefined;
  declare readonly parent: InstanceNode | undefined;
  declare readonly property: Property | undefined;
  /** Its place in the JSON array, or -1 where it was not written in one. */
  declare readonly index: number;
  declare private below: readonly InstanceNode[] | undefined;
  declare private memos: Map<unknown, unknown> | undefined;

  private constructor(
    type: TypeInfo,
    value: JsonValue | undefined,
    companion: JsonObject | undefined,
    parent: InstanceNode | undefined,
    property: Property | undefined,
    index: number,
  ) {
    this.type = type;
    this.value = value;
    this.json = type.kind === 'primitive' ? companion : isJsonObject(value) ? value : undefined;
    this.parent = parent;
    this.property = property;
    this.index = index;
    this.below = undefined;
    this.memos = undefined;
  }

  static root(type: TypeInfo, value: JsonValue): InstanceNode {
    return new InstanceNode(type, value, undefined, undefined, undefined, -1);
  }

  /** Undefined unless the value names a resource type of the release. */
  static ofResource(model: TypeModel, value: unknown): InstanceNode | undefined {
    const type = resourceTypeOf(model, value);
    return type && InstanceNode.root(type, value as JsonObject);
  }

  /** A value that is not in the instance, but is to be read as if it were written inside this node. */
  detached(typeCode: string, value: JsonValue): InstanceNode | undefined {
    const type = this.type.model.type(typeCode);
    return type && new InstanceNode(type, value, undefined, this, undefined, -1);
  }

  /** The element's name, without a type suffix; at the root, the type's. */
  get name(): string {
    return (this.property ?? this.type).name;
  }

  /** A primitive's `_name` object. */
  get companion(): JsonObject | undefined {
    return this.type.kind === 'primitive' ? this.json : undefined;
  }

  /** The resource that this node is or is in: `%resource`. */
  get resource(): InstanceNode {
    return this.type.kind === 'resource' || !this.parent ? this : this.parent.resource;
  }

  /** Every child, in the order written; the items of one property stay together. */
  get children(): readonly InstanceNode[] {
    return (this.below ??= this.readChildren());
  }

  /** Whether the children account for all of the JSON: no unknown name, null, companion or array out of place. */
  get isRegular(): boolean {
    return this.children !== NONE && !this.memos?.has(IRREGULAR);
  }

  /** The children of one element, by its name without a type suffix. */
  all(name: string): readonly InstanceNode[] {
    let found: InstanceNode[] | undefined;
    for (const child of this.children) {
      if (child.property?.name !== name) continue;
      if (found) found.push(child);
      else found = [child];
    }
    return found ?? NONE;
  }

  child(name: string): InstanceNode | undefined {
    for (const child of this.children) if (child.property?.name === name) return child;
    return undefined;
  }

  /** The value of a child, if it is a string. */
  text(name: string): string | undefined {
    const value = this.child(name)?.value;
    return typeof value === 'string' ? value : undefined;
  }

  extensions(url: string): InstanceNode[] {
    return this.all('extension').filter((extension) => extension.json?.url === url);
  }

  /**
   * Something derived from this node, made once for each `kind`. It is kept here and not in a WeakMap, whose values
   * would hold each instance's whole tree in memory until the next full garbage collection.
   */
  memo<T>(kind: unknown, make: (node: InstanceNode) => T): T {
    const memos = (this.memos ??= new Map());
    if (!memos.has(kind)) memos.set(kind, make(this));
    return memos.get(kind) as T;
  }

  /** The node's resource, or the container of that resource if it is contained: `%rootResource`. */
  get rootResource(): InstanceNode {
    const { resource } = this;
    return resource.parent && resource.name === 'contained' ? resource.parent.rootResource : resource;
  }

  /** As FHIRPath: `Observation.component[1].value.ofType(Quantity)`. */
  get path(): string {
    if (!this.parent || !this.property) return this.type.name;
    const { element, typeCode } = this.property;
    const position = element.isArray ? `[${Math.max(this.index, 0)}]` : '';
    return `${this.parent.path}.${element.name}${position}${element.isChoice ? `.ofType(${typeCode})` : ''}`;
  }

  /** Where the value is written, or the companion when there is no value. */
  get pointer(): JsonPointer {
    return this.pointerTo(this.value === undefined);
  }

  /** Where the object that holds the children is written. */
  get jsonPointer(): JsonPointer {
    return this.pointerTo(this.type.kind === 'primitive');
  }

  private pointerTo(companion: boolean): (string | number)[] {
    if (!this.parent || !this.property) return [];
    const pointer = this.parent.pointerTo(this.parent.type.kind === 'primitive');
    pointer.push(companion ? this.property.companionKey : this.property.key);
    if (this.index >= 0) pointer.push(this.index);
    return pointer;
  }

  private readChildren(): readonly InstanceNode[] {
    const { json } = this;
    if (!json) return NONE;
    const children: InstanceNode[] = [];
    if (!this.gatherPlain(children, json)) return this.readWithCompanions(json);
    // An array that has grown keeps room for 17 items, and a large instance has a great many.
    return children.slice();
  }

  /** Stops and returns false at a property that may be a primitive's companion. */
  private gatherPlain(children: InstanceNode[], json: JsonObject): boolean {
    const { properties, kind } = this.type;
    for (const key in json) {
      const property = properties.get(key);
      if (!property) {
        if (key === 'resourceType' && kind === 'resource') continue;
        this.markIrregular();
        if (key.startsWith('_')) return false;
        continue;
      }
      const value = json[key];
      // Half of all nodes are a single string, so that case is spared the tests below.
      if (typeof value === 'string' && !property.isArray) {
        children.push(new InstanceNode(property.type, value, undefined, this, property, -1));
        continue;
      }
      const isArray = Array.isArray(value);
      if (isArray !== property.isArray || (isArray && value.length === 0)) this.markIrregular();
      if (!isArray) this.add(children, property, -1, value);
      else for (let index = 0; index < value.length; index++) this.add(children, property, index, value[index]);
    }
    return true;
  }

  private readWithCompanions(json: JsonObject): readonly InstanceNode[] {
    const children: InstanceNode[] = [];
    const { properties } = this.type;
    for (const key in json) {
      const property = properties.get(key);
      if (property) {
        const companion = property.type.kind === 'primitive' ? json[property.companionKey] : undefined;
        this.addItems(children, property, json[key], companion);
      } else if (key.startsWith('_')) {
        const primitive = properties.get(key.slice(1));
        if (primitive?.type.kind === 'primitive' && json[primitive.key] === undefined) {
          this.addItems(children, primitive, undefined, json[key]);
        }
      }
    }
    return children;
  }

  private addItems(into: InstanceNode[], property: Property, value?: JsonValue, companion?: JsonValue): void {
    if (!Array.isArray(value) && !Array.isArray(companion)) return this.add(into, property, -1, value, companion);
    const values = Array.isArray(value) ? value : [value];
    const companions = Array.isArray(companion) ? companion : undefined;
    const count = Math.max(values.length, companions?.length ?? 0);
    for (let index = 0; index < count; index++) this.add(into, property, index, values[index], companions?.[index]);
  }

  private add(into: InstanceNode[], property: Property, index: number, value?: JsonValue, companion?: JsonValue): void {
    const extras = isJsonObject(companion) ? companion : undefined;
    if ((value === undefined || value === null) && !extras) return this.markIrregular();
    const declared = property.type;
    const type = declared.kind === 'resource' ? (resourceTypeOf(declared.model, value) ?? declared) : declared;
    into.push(new InstanceNode(type, value ?? undefined, extras, this, property, index));
  }

  private markIrregular(): void {
    (this.memos ??= new Map()).set(IRREGULAR, true);
  }
}

function resourceTypeOf(model: TypeModel, value: unknown): TypeInfo | undefined {
  return isJsonObject(value) && typeof value.resourceType === 'string' ? model.resource(value.resourceType) : undefined;
}
