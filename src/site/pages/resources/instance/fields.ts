// Turns any resource or element into a tree of named values, including elements that FHIR does not define.
import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { instanceLabels } from '../../../../i18n/labels.js';
import { findLink } from '../../find-link.js';
import type { Content } from '../../../html.js';
import { badge, code, languageOf, link, words } from '../inline.js';
import { narrativeOf } from './narrative.js';
import { anchorOf, MOST_ITEMS } from './references.js';
import { summaryOf } from './summaries.js';

export interface Field {
  name: Content;
  values: Value[];
  /** How many further values there are, past `MOST_ITEMS`. */
  omitted: number;
}

export interface Value {
  summary: Content;
  fields: Field[];
  /** Set only if the value is a resource inside another resource. */
  anchor?: string;
}

const LONGEST_UNKNOWN = 200;

/**
 * A node's children as fields, in document order. `shown` lists those to skip because the page already shows them, by
 * name or, for an extension, by URL.
 */
export function fieldsOf(node: InstanceNode, scope: Scope, shown: readonly string[] = []): Field[] {
  const groups = new Map<string, InstanceNode[]>();
  for (const child of node.children) {
    const url = (child.type.name === 'Extension' && child.text('url')) || '';
    if (shown.includes(child.name) || (url.includes(':') && shown.includes(url))) continue;
    const key = `${child.name} ${url}`;
    const group = groups.get(key);
    if (group) group.push(child);
    else groups.set(key, [child]);
  }
  const fields = [...groups.values()].map((items) => ({
    name: items[0] && nameOf(items[0], scope),
    values: items.slice(0, MOST_ITEMS).map((item) => valueOf(item, scope)),
    omitted: Math.max(items.length - MOST_ITEMS, 0),
  }));
  return [...fields, ...unknownFields(node, scope)];
}

export function valueOf(node: InstanceNode, scope: Scope): Value {
  if (node.type.name === 'Extension') return extensionValue(node, scope);
  if (node.type.name === 'Narrative') return { summary: node.parent && narrativeOf(node.parent, scope), fields: [] };
  if (node.type.kind === 'resource') {
    const summary = words(node.type.name, code(node.text('id')));
    return { summary, fields: fieldsOf(node, scope, ['id']), anchor: anchorOf(node) };
  }
  const { content, covers } = summaryOf(node, scope);
  // The summary line cannot show a primitive's extensions, so such a primitive is also listed below the line.
  const shown = covers.filter((name) => node.all(name).every(({ companion }) => !companion));
  return { summary: content, fields: fieldsOf(node, scope, shown) };
}

/** An extension is shown like an ordinary element: its title as the name, and its `value[x]` as the value. */
function extensionValue(node: InstanceNode, scope: Scope): Value {
  const value = node.child('value');
  const own = value && valueOf(value, scope);
  return { summary: own?.summary, fields: [...(own?.fields ?? []), ...fieldsOf(node, scope, ['url', 'value'])] };
}

function nameOf(node: InstanceNode, scope: Scope): Content {
  const url = node.type.name === 'Extension' ? node.text('url') : undefined;
  if (!url) return node.property?.key;
  const found = url.includes(':') ? findLink(url, scope) : undefined;
  return words(found ? link(found.href, found.title) : url, node.name === 'modifierExtension' && badge('?!', 'danger'));
}

function unknownFields({ json = {}, type }: InstanceNode, scope: Scope): Field[] {
  const isKnown = (key: string): boolean =>
    type.properties.has(key.replace(/^_/, '')) || (key === 'resourceType' && type.kind === 'resource');
  return Object.keys(json)
    .filter((key) => !isKnown(key))
    .slice(0, MOST_ITEMS)
    .map((name) => {
      const written = JSON.stringify(json[name]) ?? '';
      const value = written.length > LONGEST_UNKNOWN ? `${written.slice(0, LONGEST_UNKNOWN)}…` : written;
      const summary = words(code(value), badge(instanceLabels(languageOf(scope)).unknownElement, 'warning'));
      return { name, values: [{ summary, fields: [] }], omitted: 0 };
    });
}
