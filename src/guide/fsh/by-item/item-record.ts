// What is kept of one FSH item's export, as plain data: what it read, what it logged and what it made.
import type { JsonObject } from '../../../fhir/types.js';

export interface ItemRecord {
  /** Of the item's rules, with rule sets inserted and without their places. */
  fingerprint: string;
  /** Every name, id, URL and alias that it looked up, found or not, and a hash of what they meant. */
  names: string[];
  meanings: string;
  /** The other items whose compiled form it read. An empty hash: that item had not been compiled yet. */
  reads: [query: string, types: string[], hash: string][];
  /** In the order in which they happened. */
  events: ItemEvent[];
  /** Messages have places, so an item with any is kept only while the files that they are in stay the same. */
  files: [name: string, hash: string][];
  /** SUSHI rewrites an item's rules as it goes. `index` is that of the written rule, or -1 for one that it inferred. */
  rules: [index: number, kind: string, path: string, caretPath?: string][];
  /** For an instance. */
  unfolding?: Unfolding;
  made: Made;
}

/** The state of a profile before an instance of it was exported, and afterwards if that differs. */
export interface Unfolding {
  url: string;
  before: string;
  /** An element that did not change has no text. */
  after?: { hash: string; elements: [id: string, text?: string][] };
}

export type ItemEvent =
  | { kind: 'export'; item: string }
  | { kind: 'standIn'; url: string }
  | { kind: 'errors' | 'warnings'; entry: LogEntry };

export interface LogEntry {
  message: string;
  input?: string;
  location?: { startLine: number; startColumn: number; endLine: number; endColumn: number };
}

export interface Made {
  /** Where SUSHI's package keeps it. */
  list: 'profiles' | 'extensions' | 'logicals' | 'resources' | 'valueSets' | 'codeSystems' | 'instances';
  /** As JSON text, which is parsed only when needed. */
  json: string;
  /** For a StructureDefinition: the same with its snapshot. */
  withSnapshot?: string;
  /** Of all that another item can read of it. */
  hash: string;
  instanceMeta?: JsonObject;
}

/** The records of a guide's items, and what must stay the same for any of them to hold. */
export interface ItemRecords {
  /** By `kind name`. */
  items: Record<string, ItemRecord>;
  /** The stand-ins for missing definitions: a hash of those made before the export, and the URLs of those made in it. */
  parents: string;
  standIns: string[];
}
