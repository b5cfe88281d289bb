import { CORE_STRUCTURE, parseCanonical } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { isSince } from '../fhir/release.js';
import { isJsonObject } from '../fhir/types.js';
import { isAbsoluteUri, parseRestfulUrl } from './restful-url.js';

/** Where a reference leads within the instance. Nothing outside it is ever fetched. */
export interface Resolution {
  target?: InstanceNode;
  /** The resource at the URL, when the fragment names none of its contained resources. It may name an element. */
  enclosing?: InstanceNode;
  /** Entries that all have the identity that the reference names. */
  rivals?: readonly InstanceNode[];
  /** Resources that have the reference's type and id, but that it does not reach by the rules for Bundles. */
  lookalikes?: readonly InstanceNode[];
  /** The lookalikes are at the reference's URL, but not in the version that it names. */
  lacksVersion?: true;
  /** The target was found in a way that only older releases and tools accept. */
  isLoose?: true;
}

interface ResourceIndex {
  /** A resource that has a version is also listed under its URL with `/_history/` and that version. */
  byFullUrl: Map<string, InstanceNode[]>;
  byTypeAndId: Map<string, InstanceNode[]>;
  byCanonical: Map<string, InstanceNode[]>;
}

const NOWHERE: Resolution = {};
const HISTORY = '/_history/';
const PARAMETER_URL = 'http://hl7.org/fhir/StructureDefinition/parameters-fullUrl';

/** The text of a Reference, a CodeableReference or a primitive that holds a URL. */
export function referenceText(node: InstanceNode): string | undefined {
  let text = node.value;
  if (isJsonObject(text)) text = text.reference;
  if (isJsonObject(text)) text = text.reference;
  return typeof text === 'string' ? text : undefined;
}

/** The resource type in a Reference's `type`. Any other URL there is that of a logical model. */
export function statedTargetType({ json }: InstanceNode): string | undefined {
  const type = typeof json?.type === 'string' ? json.type.replace(CORE_STRUCTURE, '') : undefined;
  return type && !isAbsoluteUri(type) ? type : undefined;
}

/** https://hl7.org/fhir/bundle.html#references, and for `#id` https://hl7.org/fhir/references.html#contained */
export function resolveReference(node: InstanceNode, definitions: Definitions): Resolution {
  const text = referenceText(node);
  if (!text) return NOWHERE;
  const home = node.rootResource;
  if (text.startsWith('#')) return { target: text === '#' ? container(node) : containedById(home, text.slice(1)) };
  if (!home.parent && !holdsResources(home)) return NOWHERE;
  let best = NOWHERE;
  let from: InstanceNode | undefined;
  for (let at: InstanceNode | undefined = home; at; from = at, at = at.parent?.rootResource) {
    if (!holdsResources(at)) continue;
    const found = resolveAmong(at, text, from, definitions);
    if (found.target || found.rivals || found.enclosing) return found;
    const byUrl = node.type.kind === 'primitive' ? resolveCanonical(indexOf(at), text) : undefined;
    if (byUrl) return { target: byUrl };
    if (best === NOWHERE) best = found;
  }
  return best;
}

export function containedById(resource: InstanceNode, id: string): InstanceNode | undefined {
  return resource.memo(indexContained, indexContained).get(id);
}

export function fullUrlOf(resource: InstanceNode | undefined): string | undefined {
  const holder = resource?.parent;
  if (holder?.type.path === 'Parameters.parameter') return holder.extensions(PARAMETER_URL)[0]?.text('value');
  const fullUrl = holder?.json?.fullUrl;
  return typeof fullUrl === 'string' ? fullUrl : undefined;
}

function holdsResources({ type }: InstanceNode): boolean {
  return type.name === 'Bundle' || type.name === 'Parameters';
}

function container(node: InstanceNode): InstanceNode | undefined {
  return node.resource === node.rootResource ? undefined : node.rootResource;
}

function resolveAmong(
  holder: InstanceNode,
  text: string,
  from: InstanceNode | undefined,
  definitions: Definitions,
): Resolution {
  const index = indexOf(holder);
  const [url = '', fragment] = text.includes('#') ? text.split('#') : [text];
  const found = resolveUrl(index, url, fullUrlOf(from), definitions);
  const { lookalikes } = found;
  // Parameters have no base URL, so there a type and an id are enough.
  if (holder.type.name === 'Parameters' && lookalikes) return { target: lookalikes[0] };
  if (!fragment || !found.target) return found;
  const target = containedById(found.target, fragment);
  return target ? { target } : { enclosing: found.target };
}

function resolveUrl(index: ResourceIndex, url: string, base: string | undefined, definitions: Definitions): Resolution {
  const cut = url.indexOf(HISTORY);
  const [identity, history] = cut < 0 ? [url, ''] : [url.slice(0, cut), url.slice(cut)];
  if (isAbsoluteUri(identity)) return choose(index, identity, history) ?? NOWHERE;
  const root = base === undefined ? undefined : parseRestfulUrl(base, definitions)?.base;
  const found = root ? choose(index, root + identity, history) : undefined;
  if (found) return found;
  const lookalikes = index.byTypeAndId.get(identity);
  const { release } = definitions;
  if (release === 'STU3' && lookalikes?.length === 1) return { target: lookalikes[0] };
  if (!isSince(release, 'R5') && base?.startsWith('urn:') && identity.includes('/')) {
    const urn = base.slice(0, base.lastIndexOf(':') + 1) + identity.slice(identity.indexOf('/') + 1);
    const [target] = index.byFullUrl.get(urn) ?? [];
    if (target) return { target, isLoose: true, lookalikes };
  }
  return lookalikes ? { lookalikes } : NOWHERE;
}

function choose({ byFullUrl }: ResourceIndex, fullUrl: string, history: string): Resolution | undefined {
  const resources = byFullUrl.get(fullUrl + history);
  if (resources) return resources.length > 1 ? { rivals: resources } : { target: resources[0] };
  const lookalikes = history ? byFullUrl.get(fullUrl) : undefined;
  return lookalikes && { lookalikes, lacksVersion: true };
}

function resolveCanonical({ byCanonical }: ResourceIndex, canonical: string): InstanceNode | undefined {
  const { url, version } = parseCanonical(canonical);
  return byCanonical.get(url)?.find((resource) => version === undefined || resource.json?.version === version);
}

function indexOf(holder: InstanceNode): ResourceIndex {
  return holder.memo(indexResources, indexResources);
}

function indexContained(resource: InstanceNode): Map<string | undefined, InstanceNode> {
  return new Map(
    resource
      .all('contained')
      .toReversed()
      .map((contained) => [contained.text('id'), contained]),
  );
}

function indexResources(holder: InstanceNode): ResourceIndex {
  const index: ResourceIndex = { byFullUrl: new Map(), byTypeAndId: new Map(), byCanonical: new Map() };
  const add = (table: Map<string, InstanceNode[]>, key: unknown, resource: InstanceNode): void => {
    if (typeof key !== 'string') return;
    const known = table.get(key);
    if (known) known.push(resource);
    else table.set(key, [resource]);
  };
  for (const resource of holder.type.name === 'Bundle' ? entryResources(holder) : parameterResources(holder)) {
    const { id, url, meta } = resource.json ?? {};
    const fullUrl = fullUrlOf(resource);
    add(index.byFullUrl, fullUrl, resource);
    if (fullUrl && isJsonObject(meta) && meta.versionId)
      add(index.byFullUrl, fullUrl + HISTORY + meta.versionId, resource);
    add(index.byTypeAndId, typeof id === 'string' && `${resource.type.name}/${id}`, resource);
    add(index.byCanonical, url, resource);
  }
  return index;
}

export function entryResources(bundle: InstanceNode): InstanceNode[] {
  return bundle.all('entry').flatMap((entry) => entry.child('resource') ?? []);
}

function parameterResources(holder: InstanceNode): InstanceNode[] {
  return holder.children.flatMap((child) => {
    if (child.name === 'parameter' || child.name === 'part') return parameterResources(child);
    if (child.name !== 'resource') return [];
    return child.type.name === 'Bundle' ? [child, ...entryResources(child)] : [child];
  });
}
