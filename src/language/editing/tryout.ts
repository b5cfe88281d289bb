import type { InstanceNode } from '../../fhir/instance-node.js';
import { isJsonObject, type JsonObject, type JsonPointer, type JsonValue } from '../../fhir/types.js';
import { valueAt } from '../../formats/element-path.js';
import { cloneJson } from '../../formats/exact-number.js';
import type { Issue } from '../../issues/issue.js';
import type { Report } from '../../validator/checker.js';
import type { InstanceItem } from '../position/instance-item.js';
import { withEmptyBlanks } from '../skeleton/blanks.js';
import { meetOtherRules } from '../skeleton/other-rules.js';
import type { StubUse } from '../skeleton/stub.js';

/** The characters of JSON that the tries at one item may validate in all. Further changes are returned untried. */
const BUDGET = 800_000;

export interface Tried<Content> {
  /** With whatever else the rules then require. */
  content: Content;
  /** The errors that it would add even so. */
  errors: Issue[];
}

/** Tries changes to one item on a copy of its resource, to see what they would break before they are offered. */
export class Tryout {
  private readonly resource: InstanceNode;
  private readonly profiles: string[];
  /** From the resource to the object that holds the item's children. */
  private readonly pointer: JsonPointer;
  private triesLeft: number;
  private before?: Report;

  /** Undefined for an item that is not written yet. */
  static at(item: InstanceItem | undefined, use: StubUse): Tryout | undefined {
    return item?.node?.json && new Tryout(item, item.node, use);
  }

  private constructor(
    private readonly item: InstanceItem,
    node: InstanceNode,
    private readonly use: StubUse,
  ) {
    this.resource = node.rootResource;
    let outer = item;
    while (outer.parent && outer.node !== this.resource) outer = outer.parent;
    this.profiles = outer.appliedProfiles;
    this.pointer = node.jsonPointer.slice(this.resource.pointer.length);
    this.triesLeft = Math.floor(BUDGET / JSON.stringify(this.resource.value).length);
  }

  /** Adds properties to the item. The items of an array go after those that are there, and any other value replaces. */
  add(members: JsonObject): Tried<JsonObject> {
    const present = this.item.node?.json ?? {};
    const countOf = (key: string): number => (Array.isArray(present[key]) ? present[key].length : 0);
    const tried = this.try(this.pointer, (holder) => {
      for (const [key, value] of Object.entries(members)) {
        const items = holder[key];
        holder[key] = Array.isArray(items) && Array.isArray(value) ? [...items, ...value] : value;
      }
    });
    if (!tried) return { content: members, errors: [] };
    const added = Object.entries(tried.content).flatMap(([key, value]): [string, JsonValue | undefined][] => {
      if (Array.isArray(value)) return value.length > countOf(key) ? [[key, value.slice(countOf(key))]] : [];
      return key in members || present[key] === undefined ? [[key, value]] : [];
    });
    return { content: Object.fromEntries(added), errors: tried.errors };
  }

  /** Gives a property a value. With an index, it replaces a half-typed item of an array or goes before a whole one. */
  set(key: string, index: number | undefined, value: JsonValue): Tried<JsonValue> {
    const steps = index === undefined ? [key] : [key, index];
    const within = isJsonObject(value) ? [...this.pointer, ...steps] : undefined;
    const tried = this.try(within, (holder) => {
      const items = [holder[key] ?? []].flat();
      const replaced = isJsonObject(items[index ?? 0]) ? 0 : 1;
      holder[key] = index === undefined ? value : items.toSpliced(index, replaced, value);
    });
    return { content: (tried && valueAt(tried.content, steps)) ?? value, errors: tried?.errors ?? [] };
  }

  private try(within: JsonPointer | undefined, change: (holder: JsonObject) => void): Tried<JsonObject> | undefined {
    const { item, use, profiles, pointer } = this;
    const written = this.resource.value;
    if (this.triesLeft-- <= 0 || !isJsonObject(written)) return undefined;
    this.before ??= item.workspace.checker.check(withEmptyBlanks(written, 'xml'), { profiles, trace: true });
    const copy = cloneJson(written);
    const holder = valueAt(copy, pointer);
    if (!isJsonObject(holder)) return undefined;
    change(holder);
    const { instance, errors } = meetOtherRules(item.workspace, copy, { use, profiles, before: this.before, within });
    const content = valueAt(instance, pointer);
    return isJsonObject(content) ? { content, errors } : undefined;
  }
}
