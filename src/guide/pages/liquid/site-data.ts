import { isJsonObject } from '../../../fhir/types.js';
import { hashOf } from '../../cache/memo.js';
import type { Scope } from '../../addresses/site-map.js';
import type { GuideSource } from '../../sources/guide-source.js';
import type { PageEntry } from '../../sources/manifest.js';
import { readDataFiles, type DataFile } from './data-files.js';
import { generatedData } from './generated-data.js';

/** Often edited, so each is watched on its own: many pages go through every artifact, and show the title of one. */
const PROSE = new Set(['title', 'name', 'description', 'purpose', 'copyright', 'date']);
/** Between the steps from a part to one of those fields. */
const STEP = '\0';

/** Liquid's `site.data`, which tells what a page reads of it, so that the page is redone only when that changes. */
export class SiteData {
  private readonly generated: Map<string, () => object>;
  private readonly parts: Map<string, DataFile>;
  private readonly prose = new Map<string, string | undefined>();
  private onRead?: (part: string) => void;

  constructor(source: GuideSource, scope: Scope, pages: readonly PageEntry[]) {
    this.generated = generatedData(source, scope, pages);
    this.parts = new Map([...readDataFiles(source)].filter(([key]) => !this.generated.has(key)));
  }

  /** The data for one page. Until the next is asked for, `onRead` is told of each part that is read. */
  watched(onRead: (part: string) => void): object {
    this.onRead = onRead;
    const read = (key: string | symbol): unknown => {
      onRead(String(key));
      return this.part(String(key))?.value;
    };
    const keys = [...this.generated.keys(), ...this.parts.keys()];
    return new Proxy(Object.fromEntries(keys.map((key) => [key, undefined])), {
      get: (_, key) => read(key),
      // A page that looks for a file that is not there depends on that too.
      getOwnPropertyDescriptor(target, key) {
        read(key);
        return Reflect.getOwnPropertyDescriptor(target, key);
      },
    });
  }

  hashOf(read: string): string | undefined {
    const [key = ''] = read.split(STEP, 1);
    const part = this.part(key);
    return read === key ? part?.hash : this.prose.get(read);
  }

  private part(key: string): DataFile | undefined {
    const data = this.parts.has(key) ? undefined : this.generated.get(key)?.();
    if (data) {
      const outline = JSON.stringify(data, (field, value) => (PROSE.has(field) ? undefined : value));
      const value: unknown = JSON.parse(JSON.stringify(data));
      this.watchProse(value, key);
      this.parts.set(key, { value, hash: hashOf([outline]) });
    }
    return this.parts.get(key);
  }

  private watchProse(item: unknown, path: string): void {
    if (typeof item !== 'object' || item === null) return;
    for (const [key, child] of Object.entries(item)) if (!PROSE.has(key)) this.watchProse(child, path + STEP + key);
    if (!isJsonObject(item)) return;
    // Whether a description is absent counts too, but only an artifact's row, which has a name, can gain one.
    for (const field of [...PROSE].filter((name) => name in item || 'name' in item)) {
      const [read, text] = [path + STEP + field, item[field]];
      this.prose.set(read, JSON.stringify(text));
      const get = (): unknown => {
        this.onRead?.(read);
        return text;
      };
      Object.defineProperty(item, field, { get, enumerable: text !== undefined });
    }
  }
}
