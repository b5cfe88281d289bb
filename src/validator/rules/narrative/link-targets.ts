// https://hl7.org/fhir/narrative.html#id
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { isJsonObject, type JsonValue } from '../../../fhir/types.js';
import { Markup } from './markup.js';

/**
 * Whether `#id` leads anywhere. A document is rendered as one page, so any resource, element or narrative anchor of the
 * whole instance will do.
 */
export function hasTarget(node: InstanceNode, id: string): boolean {
  let root = node;
  while (root.parent) root = root.parent;
  return root.memo(hasTarget, ({ value }) => collectIds(value, new Set())).has(id);
}

function collectIds(value: JsonValue | undefined, ids: Set<string>): Set<string> {
  if (Array.isArray(value)) {
    for (const item of value) collectIds(item, ids);
  } else if (isJsonObject(value)) {
    if (typeof value.id === 'string') ids.add(value.id);
    if (typeof value.div === 'string' && /\s(id|name)\s*=/.test(value.div)) {
      for (const anchor of new Markup(value.div).anchors) ids.add(anchor);
    }
    for (const key in value) collectIds(value[key], ids);
  }
  return ids;
}
