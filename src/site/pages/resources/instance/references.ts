import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { findLink } from '../../find-link.js';
import type { Content } from '../../../html.js';
import { code, link } from '../inline.js';

/** The most items of one element that a page shows, such as the entries of a Bundle. */
export const MOST_ITEMS = 500;

const entryIndexes = new WeakMap<InstanceNode, Map<string, InstanceNode>>();

/** The anchor of a resource inside another: `entry.2.resource`. */
export function anchorOf({ pointer }: InstanceNode): string {
  return pointer.join('.');
}

/** The link to a resource inside another; undefined if it is beyond `MOST_ITEMS` and so not on the page. */
export function hrefWithinPage(resource: InstanceNode): string | undefined {
  return isShown(resource) ? `#${anchorOf(resource)}` : undefined;
}

/** A reference, linked to its target on this page or in this site. `holder` is the element that it is written in. */
export function referenceLink(reference: string, holder: InstanceNode, scope: Scope): Content {
  const near = reference.startsWith('#') ? containedTarget(reference, holder) : entryTarget(reference, holder);
  if (near) return link(hrefWithinPage(near), code(reference));
  const found = reference.includes('/') ? findLink(reference, scope) : undefined;
  return link(found?.href, code(reference));
}

function containedTarget(reference: string, { rootResource }: InstanceNode): InstanceNode | undefined {
  return rootResource.all('contained').find((resource) => `#${resource.text('id')}` === reference);
}

function entryTarget(reference: string, { rootResource }: InstanceNode): InstanceNode | undefined {
  const bundle = rootResource.parent?.resource;
  return bundle?.type.name === 'Bundle' ? entriesOf(bundle).get(reference) : undefined;
}

/** A Bundle's resources by full URL and by `Type/id`, each with and without its version. */
function entriesOf(bundle: InstanceNode): Map<string, InstanceNode> {
  let index = entryIndexes.get(bundle);
  if (index) return index;
  entryIndexes.set(bundle, (index = new Map()));
  for (const entry of bundle.all('entry')) {
    const resource = entry.child('resource');
    if (!resource) continue;
    const version = resource.child('meta')?.text('versionId');
    for (const address of [entry.text('fullUrl'), `${resource.type.name}/${resource.text('id')}`]) {
      if (address && !index.has(address)) index.set(address, resource);
      if (address && version) index.set(`${address}/_history/${version}`, resource);
    }
  }
  return index;
}

function isShown(node: InstanceNode): boolean {
  return node.index < MOST_ITEMS && (!node.parent || isShown(node.parent));
}
