import { isJsonObject } from '../../../fhir/types.js';
import { hashOf } from '../../cache/memo.js';
import type { Scope } from '../../addresses/site-map.js';
import { readText } from '../../sources/files.js';
import type { GuideSource } from '../../sources/guide-source.js';
import type { PageEntry } from '../../sources/manifest.js';
import { sqlRows } from '../sql/table.js';
import { readDataFiles, type DataFile } from './data-files.js';
import { generatedData } from './generated-data.js';

/**
 * The fields that authors edit most. Reads of each are tracked separately, because many pages loop over every
 * artifact but show the title of only one, and need not be rendered again when another title changes.
 */
const PROSE = new Set(['title', 'name', 'description', 'purpose', 'copyright', 'date']);
/** Separates the keys in the path from an entry of `site.data` to one of those fields. */
const STEP = '\0';
const SQL_TO_DATA = /\{%-?\s*sqlToData\s+([\w-]+)\s+([^]*?)\s*-?%\}/g;

/** Liquid's `site.data`. It tracks what each page reads, so that a page is rendered again only when that changes. */
export class SiteData {
  private readonly generated: Map<string, () => object>;
  private readonly parts: Map<string, DataFile>;
  private readonly prose = new Map<string, string | undefined>();
  private queries?: Map<string, string>;
  private onRead?: (part: string) => void;

  constructor(
    private readonly source: GuideSource,
    private readonly scope: Scope,
    pages: readonly PageEntry[],
  ) {
    this.generated = generatedData(source, scope, pages);
    this.parts = new Map([...readDataFiles(source)].filter(([key]) => !this.generated.has(key)));
  }

  /** The data for one page. Until this is called again, `onRead` is called with the key of each entry that is read. */
  watched(onRead: (part: string) => void): object {
    this.onRead = onRead;
    const read = (key: string | symbol): unknown => {
      onRead(String(key));
      return this.part(String(key))?.value;
    };
    const keys = [...this.generated.keys(), ...this.parts.keys()];
    return new Proxy(Object.fromEntries(keys.map((key) => [key, undefined])), {
      get: (_, key) => read(key),
      // A page that looks for a missing data file must be rendered again if the file appears.
      getOwnPropertyDescriptor(target, key) {
        const value = read(key);
        return value === undefined
          ? Reflect.getOwnPropertyDescriptor(target, key)
          : { value, configurable: true, enumerable: true };
      },
    });
  }

  hashOf(read: string): string | undefined {
    const [key = ''] = read.split(STEP, 1);
    const part = this.part(key);
    return read === key ? part?.hash : this.prose.get(read);
  }

  private part(key: string): DataFile | undefined {
    const data = this.parts.has(key) ? undefined : (this.generated.get(key)?.() ?? this.queryResult(key));
    if (data) {
      const outline = JSON.stringify(data, (field, value) => (PROSE.has(field) ? undefined : value));
      const value: unknown = JSON.parse(JSON.stringify(data));
      this.watchProse(value, key);
      this.parts.set(key, { value, hash: hashOf([outline]) });
    }
    return this.parts.get(key);
  }

  /** The IG Publisher saves the rows of each `sqlToData` as a data file, so every page can read them. */
  private queryResult(name: string): object | undefined {
    const texts = (this.queries ? [] : (this.source.content?.files ?? [])).map((file) => readText(file, []).text);
    this.queries ??= new Map(
      texts.flatMap((text) => [...text.matchAll(SQL_TO_DATA)]).map(([, key = '', sql = '']) => [key, sql]),
    );
    const query = this.queries.get(name);
    const rows = query === undefined ? undefined : sqlRows(query, this.scope);
    return typeof rows === 'string' ? (JSON.parse(rows) as object) : undefined;
  }

  private watchProse(item: unknown, path: string): void {
    if (typeof item !== 'object' || item === null) return;
    for (const [key, child] of Object.entries(item)) if (!PROSE.has(key)) this.watchProse(child, path + STEP + key);
    if (!isJsonObject(item)) return;
    // An absent field is tracked too, but only in an artifact's entry (it has a name), where an edit can add it.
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
