import type { InstanceNode } from './instance-node.js';

/**
 * Whether a reference that leads nowhere in the instance may still lead somewhere outside it. A `#id` cannot, nor can
 * the temporary names by which a Bundle's entries know one another.
 */
export function mayBeElsewhere({ rootResource }: InstanceNode, reference: string): boolean {
  if (reference.startsWith('#')) return false;
  return !/^urn:(uuid|oid):/.test(reference) || rootResource.parent?.type.path !== 'Bundle.entry';
}
