import type { JsonObject, JsonValue } from '../../fhir/types.js';
import type { Format } from '../../formats/document.js';
import type { Range } from '../../issues/issue.js';
import type { InstanceItem, Step } from './instance-item.js';
import type { Completion } from '../types.js';

/** What could be written at the cursor, before a format gives it its syntax. */
export type Suggestion = Omit<Completion, keyof Insertion> & {
  /** More words to find it by, such as a code's display. */
  keywords?: string;
} & ({ members: JsonObject } | ValueContent);

interface ValueContent {
  value: JsonValue;
  /** The properties that the value calls for beside it, such as the parts of the extension that a URL names. */
  siblings?: JsonObject;
}

export type Insertion = Pick<Completion, 'range' | 'filterText' | 'snippet' | 'otherEdits'>;

/** Where an offset is in a text that may be half typed. */
export interface Cursor {
  format: Format;
  /**
   * What is written here: a child of the item at `path`, its value, one of its XML attributes, or, in XML, a child that
   * is a whole resource if the item wraps one.
   */
  role: 'member' | 'value' | 'attribute' | 'member-or-resource';
  path: Step[];
  /** What has been typed of it so far. */
  typed: string;
  /** The name under the cursor, where it already has a value and only the name can change. */
  renaming?: string;
  /** In XML, whose elements have an order, the names of those on either side. */
  neighbours?: { before?: string; after?: string };
  /** The element that the text under the cursor stands for. */
  subject?: { path: Step[]; range: Range };
  /** The one thing that the syntax allows here, such as the name in an end tag. */
  only?: Completion;
  /** Undefined if the suggestion cannot be written here. */
  insert(suggestion: Suggestion, item: InstanceItem | undefined): Insertion | undefined;
  /** As much of the resource as can be read from a text that is not well formed. */
  salvage(): string | object | undefined;
}

export type ValueSuggestion = Extract<Suggestion, { value: JsonValue }>;

/** A list stays quick to send and to show; typing more of the word brings up the rest. */
const MOST_OFFERED = 200;

/** Returns a short list whole. Of a long one, returns the first items whose words contain what was typed. */
export function filterLongList<T>(candidates: readonly T[], typed: string, wordsOf: (candidate: T) => string): T[] {
  if (candidates.length <= MOST_OFFERED) return [...candidates];
  const wanted = typed.toLowerCase();
  return candidates.filter((candidate) => wordsOf(candidate).toLowerCase().includes(wanted)).slice(0, MOST_OFFERED);
}
