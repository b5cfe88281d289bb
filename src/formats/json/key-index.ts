import { isJsonObject, type JsonObject, type JsonPointer, type JsonValue } from '../../fhir/types.js';
import type { Range } from '../../issues/issue.js';
import type { Part } from '../document.js';
import { skipSpace, skipSpaceBack } from '../text-edits.js';
import { valueEnd } from './outline.js';

const QUOTE = 0x22;
const SHORT_ARRAY = 8;

/**
 * Finds a pointer's position by counting keys in the parsed value, without scanning the text: the nth key of the value is the nth
 * of the text. Most documents have some issue that needs a position, so this must be fast.
 */
export class KeyIndex {
  private itemStarts?: Map<JsonValue[], number[]>;

  constructor(
    private readonly text: string,
    private readonly root: JsonObject,
    /** By a key's number: the offset of its colon. */
    private readonly colons: readonly number[],
    /** By a key's number: the number of the first key after its value. */
    private readonly following: readonly number[],
  ) {}

  /** Undefined for what follows no key, such as an item of a list of strings, and for what does not exist. */
  locate(pointer: JsonPointer, part: Part): Range | undefined {
    let value: JsonValue | undefined = this.root;
    let number = 0;
    let name: Range | undefined;
    for (const step of pointer) {
      if (typeof step === 'number') {
        if (!Array.isArray(value)) return undefined;
        number = this.firstKeyOfItem(value, step, number);
        value = value[step];
        name = undefined;
      } else {
        if (!isJsonObject(value)) return undefined;
        number = this.skipKeys(value, number, step);
        name = this.nameAt(number++, step);
        if (!name) return undefined;
        value = value[step];
      }
    }
    if (!name) return isJsonObject(value) ? this.unnamedObject(value, number, part) : undefined;
    return part === 'name' ? name : this.valueAfter(number - 1);
  }

  /** An array item has no name, so its `resourceType` is underlined, or else its opening bracket. */
  private unnamedObject(object: JsonObject, first: number, part: Part): Range | undefined {
    if (part === 'name' && object.resourceType !== undefined) {
      const number = this.skipKeys(object, first, 'resourceType');
      return this.nameAt(number, 'resourceType') && this.valueAfter(number);
    }
    for (const key in object) {
      const name = this.nameAt(first, key);
      if (!name) break;
      const start = skipSpaceBack(this.text, name.start) - 1;
      return { start, end: part === 'name' ? start + 1 : valueEnd(this.text, start) };
    }
    return undefined;
  }

  /** The number of the key `until`, or of the first key after the object; NaN past the last. */
  private skipKeys(object: JsonObject, first: number, until?: string): number {
    let number = first;
    for (const key in object) {
      if (key === until) return number;
      number = this.following[number] ?? NaN;
    }
    return until === undefined ? number : NaN;
  }

  private firstKeyOfItem(items: JsonValue[], index: number, first: number): number {
    const starts = (index > SHORT_ARRAY && this.itemStarts?.get(items)) || [first];
    if (index > SHORT_ARRAY) (this.itemStarts ??= new Map()).set(items, starts);
    for (let at = starts.length - 1; at < index; at++) {
      const [item, start = NaN] = [items[at], starts[at]];
      starts.push(isJsonObject(item) ? this.skipKeys(item, start) : Array.isArray(item) ? NaN : start);
    }
    return starts[index] ?? NaN;
  }

  /** Undefined unless the text has exactly that name there; it may be written with escapes. */
  private nameAt(number: number, key: string): Range | undefined {
    const colon = this.colons[number];
    if (colon === undefined) return undefined;
    const end = skipSpaceBack(this.text, colon);
    const start = end - key.length - 2;
    return this.text.charCodeAt(start) === QUOTE && this.text.startsWith(key, start + 1) ? { start, end } : undefined;
  }

  private valueAfter(number: number): Range {
    const start = skipSpace(this.text, (this.colons[number] ?? 0) + 1);
    return { start, end: valueEnd(this.text, start) };
  }
}
