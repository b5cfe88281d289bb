import { isJsonObject } from '../../../fhir/types.js';
import { hashOf } from '../../memo.js';
import type { Scope } from '../../site-map.js';
import type { GuideSource } from '../../sources/guide-source.js';
import type { PageEntry } from '../../sources/manifest.js';
import { readDataFiles, type DataFile } from './data-files.js';
import { generatedData } from './generated-data.js';

/** Often edited and seldom read: many pages list every artifact's title, and should not be redone for these. */
const PROSE = new Set(['description', 'purpose', 'copyright', 'date']);
const PROSE_MARK = ' with its prose';

/** Liquid's `site.data`, which tells what a page reads of it, so that the page is redone only when that changes. */
export class SiteData {
  private readonly generated: Map<string, () => object>;
  private readonly parts: Map<string, DataFile>;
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
    const keys = [...this.generated.keys(), ...this.parts.keys()].filter((key) => !key.endsWith(PROSE_MARK));
    return new Proxy(Object.fromEntries(keys.map((key) => [key, undefined])), {
      get: (_, key) => read(key),
      // A page that looks for a file that is not there depends on that too.
      getOwnPropertyDescriptor(target, key) {
        read(key);
        return Reflect.getOwnPropertyDescriptor(target, key);
      },
    });
  }

  hashOf(part: string): string | undefined {
    return this.part(part)?.hash;
  }

  private part(name: string): DataFile | undefined {
    const key = name.replace(PROSE_MARK, '');
    const data = this.parts.has(key) ? undefined : this.generated.get(key)?.();
    if (data) {
      const whole = JSON.stringify(data);
      const outline = JSON.stringify(data, (field, value) => (PROSE.has(field) ? undefined : value));
      const value: unknown = JSON.parse(whole, (_, item) => this.withWatchedProse(item, key + PROSE_MARK));
      this.parts.set(key, { value, hash: hashOf([outline]) }).set(key + PROSE_MARK, { value, hash: hashOf([whole]) });
    }
    return this.parts.get(name);
  }

  private withWatchedProse(item: unknown, part: string): unknown {
    if (!isJsonObject(item)) return item;
    // Whether a description is absent counts too, but only an artifact's row, which has a name, can gain one.
    for (const field of [...PROSE].filter((name) => name in item || 'name' in item)) {
      const text = item[field];
      const get = (): unknown => {
        this.onRead?.(part);
        return text;
      };
      Object.defineProperty(item, field, { get, enumerable: text !== undefined });
    }
    return item;
  }
}
