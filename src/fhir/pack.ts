import type { DefinitionEntry, DefinitionSource, SourceIdentity } from './source.js';
import { asJson, type JsonObject, type JsonValue, type Resource } from './types.js';

/**
 * A pack is a folder with `index.bin` (this, as deflated JSON) and shards `0.bin`, `1.bin`, … in which each resource
 * is deflated on its own. Node reads one resource at a time; a browser fetches a shard, which holds what is used together.
 */
export interface PackIndex extends SourceIdentity {
  entries: PackEntry[];
}

export interface PackEntry extends DefinitionEntry {
  at: [shard: number, offset: number, length: number];
}

export const PACK_INDEX_FILE = 'index.bin';

/** The fields whose values a snapshot's elements often repeat, such as the constraint `ele-1`. None is ever a number. */
const SHARED_FIELDS = [
  'alias',
  'binding',
  'comment',
  'constraint',
  'definition',
  'extension',
  'isModifierReason',
  'mapping',
  'requirements',
  'short',
  'type',
];

export function shardFile(shard: number): string {
  return `${shard}.bin`;
}

/**
 * A resource as a pack stores it, which is quicker to read than plain JSON. A value that several elements of a snapshot
 * have stands once, in `sharedValues`, and each of them has its number. The text is ASCII, which decodes fastest.
 */
export function packedText(resource: Resource): string {
  const json = structuredClone(asJson(resource));
  const uses = new Map<string, [element: JsonObject, field: string][]>();
  for (const element of snapshotElements(json)) {
    for (const field of SHARED_FIELDS.filter((name) => name in element)) {
      const text = JSON.stringify(element[field]);
      uses.set(text, [...(uses.get(text) ?? []), [element, field]]);
    }
  }
  const repeated = [...uses].filter(([, places]) => places.length > 1);
  repeated.forEach(([, places], number) => places.forEach(([element, field]) => (element[field] = number)));
  if (repeated.length > 0) json.sharedValues = repeated.map(([text]) => JSON.parse(text) as JsonValue);
  return asciiJson(json);
}

export function asciiJson(value: object): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[\u0080-\uffff]/g, escape);
}

function unpacked(text: string): Resource {
  const json = JSON.parse(text) as Resource & JsonObject;
  const shared = json.sharedValues as JsonValue[] | undefined;
  if (!shared) return json;
  // As the last property, it can be deleted without making the object slow.
  delete json.sharedValues;
  for (const element of snapshotElements(json)) {
    for (const field of SHARED_FIELDS) {
      const value = element[field];
      if (typeof value === 'number') element[field] = shared[value];
    }
  }
  return json;
}

function snapshotElements({ snapshot }: JsonObject): JsonObject[] {
  return (snapshot as { element?: JsonObject[] } | undefined)?.element ?? [];
}

/** `readText` gives the inflated JSON of one entry. */
export function packSource(index: PackIndex, readText: (entry: PackEntry) => string): DefinitionSource {
  const resources = new Map<DefinitionEntry, Resource>();
  return {
    ...index,
    read(entry) {
      const resource = resources.get(entry) ?? unpacked(readText(entry as PackEntry));
      resources.set(entry, resource);
      return resource;
    },
  };
}
