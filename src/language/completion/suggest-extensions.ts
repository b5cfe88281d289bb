import { objectOf } from '../../fhir/loose-json.js';
import { StubWriter } from '../skeleton/stub.js';
import { filterLongList, type ValueSuggestion } from '../position/cursor.js';
import { isAtPath } from '../position/element-context.js';
import type { InstanceItem } from '../position/instance-item.js';

/**
 * The URLs of the extensions whose context allows them on an item (defining-extensions.html#context), those of the
 * guide before HL7's. Each comes with the parts that its definition requires.
 */
export function suggestExtensionUrls(extension: InstanceItem, typed: string): ValueSuggestion[] {
  const host = extension.parent;
  if (!host) return [];
  const seen = new Set<string | undefined>();
  const found = host.workspace.definitions.list('StructureDefinition').flatMap((located) => {
    const { url, type, derivation, contexts = [] } = located.entry;
    if (type !== 'Extension' || derivation !== 'constraint' || url === undefined || seen.has(url)) return [];
    seen.add(url);
    const fit = Math.min(...contexts.map((context) => fitOf(context, host)));
    return fit < Infinity
      ? [{ url, name: located.entry.name, rank: fit + (located.source.origin === 'bundled' ? 2 : 0) }]
      : [];
  });
  found.sort((a, b) => a.rank - b.rank);
  return filterLongList(found, typed, ({ url, name }) => `${url} ${name}`).flatMap(({ url, name }) => {
    const definition = host.workspace.profile(url);
    if (!definition) return [];
    const { url: fixedUrl, ...siblings } = objectOf(new StubWriter('snippet').value(extension.newItemOf(definition)));
    return { label: url, kind: 'extension', detail: name, keywords: name, value: url, siblings };
  });
}

/** The same extensions, each as a whole item. */
export function suggestExtensionItems(extension: InstanceItem, typed: string): ValueSuggestion[] {
  return suggestExtensionUrls(extension, typed).map(({ siblings, ...suggestion }) => ({
    ...suggestion,
    value: { url: suggestion.value, ...siblings },
  }));
}

/** 0 for a context that names this kind of item, 1 for one that allows anything, Infinity for one that does not fit. */
function fitOf(context: string, host: InstanceItem): number {
  if (context === 'Element' || context === '*') return 1;
  if (host.type.name === 'Extension' && context === host.node?.text('url')) return 0;
  return isAtPath(host, context.slice(context.indexOf('#') + 1)) ? 0 : Infinity;
}
