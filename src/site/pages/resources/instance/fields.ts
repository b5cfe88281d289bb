// Any resource or element as a tree of named values, with nothing that it holds left out.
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
  /** Set for a resource inside another. */
  anchor?: string;
}

const LONGEST_UNKNOWN = 200;

/** In the order written. `shown` names the children that are on the page already; an extension, by its URL. */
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
  // A line of text has no room for the extensions of a primitive in it.
  const shown = covers.filter((name) => node.all(name).every(({ companion }) => !companion));
  return { summary: content, fields: fieldsOf(node, scope, shown) };
}

/** An extension reads as an element of its own: its title, then its value. */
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
