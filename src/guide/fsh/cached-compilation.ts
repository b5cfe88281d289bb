// FSH is cached at two levels. If nothing has changed, the guide's whole result is reused and SUSHI is not even loaded.
// Otherwise the records of the unchanged FSH items are reused (see by-item/).
import type { Definitions } from '../../fhir/definitions.js';
import { objectOf } from '../../fhir/loose-json.js';
import { DiskCache } from '../cache/disk-cache.js';
import type { ItemRecords } from './by-item/item-record.js';
import type { Compilation, FshInput } from './compilation.js';
import { isCurrent } from './consulted.js';

interface CachedItems {
  records: ItemRecords;
  consulted: Compilation['consulted'];
}

const results = new DiskCache('fsh', 'fsh-sushi', 40);
const itemRecords = new DiskCache('fsh-items', 'fsh-sushi', 10);

/** The last results, held in memory for `igloo dev`. The key is the guide's location. */
const latestResults = new Map<string, { key: string; input: FshInput; compilation: Compilation }>();
const latestItems = new Map<string, { key: string; cached: CachedItems }>();

/**
 * Compiles FSH, or returns the same object as last time if nothing has changed. Calls `onCompile` if SUSHI must run.
 */
export async function cachedCompilation(
  input: FshInput,
  definitions: Definitions,
  location: string,
  onCompile: () => void,
): Promise<Compilation> {
  const { sources, missingDependencies } = definitions;
  const outline = sources.map(({ name, version, origin, entries }) => [name, version, origin === 'bundled' || entries]);
  const contextKey = itemRecords.keyOf([input.settings, outline, missingDependencies]);
  const key = results.keyOf([input.files, contextKey]);
  const latest = latestResults.get(location);
  let compilation = latest?.key === key ? latest.compilation : storedResult(key);
  if (!compilation || !isCurrent(compilation, definitions)) {
    onCompile();
    compilation = await compileChanged(input, definitions, location, contextKey);
    results.write(key, compilation);
  }
  latestResults.set(location, { key, input, compilation });
  return compilation;
}

/** For `igloo dev`. If a guide's result came from the cache, its first edit would wait for SUSHI to load and parse. */
export async function prepareForEdits(): Promise<void> {
  for (const [location, { input }] of latestResults) {
    if (latestItems.has(location)) continue;
    await import('./by-item/compile.js');
    await (await import('./by-item/syntax-trees.js')).parseAhead(input.files);
  }
}

async function compileChanged(
  input: FshInput,
  definitions: Definitions,
  location: string,
  key: string,
): Promise<Compilation> {
  const { compileByItem } = await import('./by-item/compile.js');
  const latest = latestItems.get(location);
  const stored = latest?.key === key ? latest.cached : storedItems(key);
  const earlier = stored && isCurrent(stored, definitions) ? stored : undefined;
  const { compilation, records } = compileByItem(input, definitions, earlier?.records);
  // An item reused from the cache still depends on the definitions that SUSHI read when it first compiled the item.
  const reads = [...(earlier?.consulted ?? []), ...compilation.consulted];
  const consulted = [...new Map(reads.map((read) => [read.join(), read])).values()];
  latestItems.set(location, { key, cached: { records, consulted } });
  itemRecords.write(key, { records, consulted });
  return { ...compilation, consulted };
}

function storedResult(key: string): Compilation | undefined {
  const found = results.read(key);
  const { resources, messages, consulted } = objectOf(found);
  return [resources, messages, consulted].every(Array.isArray) ? (found as Compilation) : undefined;
}

function storedItems(key: string): CachedItems | undefined {
  const found = itemRecords.read(key);
  const { records, consulted } = objectOf(found);
  return Array.isArray(consulted) && Array.isArray(objectOf(records).standIns) ? (found as CachedItems) : undefined;
}
