import type { JsonObject } from '../../fhir/types.js';
import { inserting } from '../../formats/text-edits.js';
import { writeXmlChildren } from '../../formats/write-xml.js';
import type { Range, TextEdit } from '../../issues/issue.js';
import { rankOf } from '../editing/key-order.js';
import { Layout } from '../editing/layout.js';
import type { InstanceItem } from '../position/instance-item.js';
import { withEmptyBlanks } from '../skeleton/blanks.js';
import type { LooseElement } from './loose-tree.js';

interface Destination {
  item: InstanceItem;
  parent: LooseElement;
  /** What has been typed of the new element. */
  cursor: Range;
}

/**
 * XML elements must be in the order of their definition (xml.html#rules). Returns the edits that write each member
 * where it belongs, or undefined if they all belong at the cursor.
 */
export function addInOrder(
  text: string,
  members: JsonObject,
  { item, parent, cursor }: Destination,
): TextEdit[] | undefined {
  const { type, workspace } = item;
  const siblings = parent.children.filter(({ tag, name }) => tag.start !== cursor.start && type.properties.has(name));
  const distance = ({ name }: LooseElement, key: string): number => rankOf(name, type) - rankOf(key, type);
  const belongsAtCursor = (key: string): boolean =>
    siblings.every((other) => (other.tag.start < cursor.start ? distance(other, key) <= 0 : distance(other, key) >= 0));
  if (Object.keys(members).every(belongsAtCursor)) return undefined;
  const layout = new Layout(text);
  return byElement(withEmptyBlanks(members, 'xml')).map(([name, one]) => {
    const previous = siblings.findLast((other) => distance(other, name) <= 0);
    const written = writeXmlChildren(one, type, workspace.definitions).replace('<Resource/>', '');
    const margin = layout.marginAt((previous ?? siblings[0] ?? parent).tag.start);
    return inserting((previous?.endTag ?? previous?.tag ?? parent.tag).end, layout.onNewLine(written, margin));
  });
}

/** Groups JSON properties by the XML element that they make: a primitive and its companion, `_name`, are one. */
export function byElement(members: JsonObject): [name: string, members: JsonObject][] {
  const groups = new Map<string, JsonObject>();
  for (const [key, value] of Object.entries(members)) {
    const name = key.replace(/^_/, '');
    groups.set(name, { ...groups.get(name), [key]: value });
  }
  return [...groups];
}
