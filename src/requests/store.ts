import { compareVersions, parseCanonical } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';
import { InstanceNode } from '../fhir/instance-node.js';
import { isResource, type JsonObject, type Resource } from '../fhir/types.js';
import { cloneJson } from '../formats/exact-number.js';
import { referenceText } from '../validator/resolve-reference.js';
import { parseRestfulUrl, type RestfulUrl } from '../validator/restful-url.js';

/** One version of a resource. */
export interface Stored {
  type: string;
  id: string;
  version?: string;
  fullUrl: string;
  node: InstanceNode;
}

/** A server stores Bundles of these types as resources. Other types only carry resources to or from a server. */
const KEPT_BUNDLES = ['document', 'message', 'collection'];

/** Resources as a server would hold them. A Bundle's entries are stored as separate resources. */
export class ResourceStore {
  /** The versions of each resource, newest first. */
  private readonly histories: Stored[][] = [];
  /** Each resource's versions, by `Type/id`, by every full URL that it was given, and by canonical URL. */
  private readonly byAddress = new Map<string, Stored[]>();
  private readonly byNode = new Map<InstanceNode, Stored>();

  /** `base` has no trailing slash. */
  constructor(
    readonly definitions: Definitions,
    resources: readonly Resource[],
    readonly base: string,
  ) {
    const isBundle = (resource: Resource): boolean => resource.resourceType === 'Bundle';
    for (const resource of resources) if (!isBundle(resource)) this.add(resource);
    for (const bundle of resources.filter(isBundle)) {
      const node = InstanceNode.ofResource(definitions.model, bundle);
      for (const entry of node?.all('entry') ?? []) this.add(entry.json?.resource, entry.text('fullUrl'));
      if (node?.text('id') && KEPT_BUNDLES.includes(node.text('type') ?? '')) this.add(bundle);
    }
  }

  /** The newest version of every resource, in the order given. */
  current(type?: string): Stored[] {
    return this.histories.flatMap(([newest]) => (newest && (!type || newest.type === type) ? [newest] : []));
  }

  /** The versions of `Type/id`, newest first. */
  history(address: string): Stored[] {
    return this.byAddress.get(address) ?? [];
  }

  /** The stored resource that an element points at: the version that it names, or else the newest. */
  follow(reference: InstanceNode): Stored | undefined {
    const history = this.historyOf(reference);
    const wanted = this.parse(referenceText(reference))?.version;
    return wanted ? history.find(({ version }) => version === wanted) : history[0];
  }

  /** Like `follow`, but always gives the newest version. */
  followLatest(reference: InstanceNode): Stored | undefined {
    return this.historyOf(reference)[0];
  }

  /** The stored or contained resource that an element points at. */
  resolve(reference: InstanceNode): InstanceNode | undefined {
    if (reference.type.kind === 'resource') return reference;
    const text = referenceText(reference);
    if (!text?.startsWith('#')) return this.follow(reference)?.node;
    const container = reference.rootResource;
    return text === '#' ? container : container.all('contained').find((node) => node.text('id') === text.slice(1));
  }

  parse(url: string | undefined): RestfulUrl | undefined {
    return url === undefined ? undefined : parseRestfulUrl(url, this.definitions);
  }

  private historyOf(reference: InstanceNode): Stored[] {
    const text = referenceText(reference) ?? '';
    const literal = this.parse(text);
    if (!literal) return this.byAddress.get(parseCanonical(text).url) ?? [];
    const local = `${literal.type}/${literal.id}`;
    const base = literal.base || this.parse(this.byNode.get(reference.rootResource)?.fullUrl)?.base;
    const isLocal = literal.base === '' || literal.base === `${this.base}/`;
    return this.byAddress.get(`${base ?? ''}${local}`) ?? (isLocal ? this.byAddress.get(local) : undefined) ?? [];
  }

  private add(resource: unknown, givenUrl?: string): void {
    const node =
      isResource(resource) && InstanceNode.ofResource(this.definitions.model, this.withId(resource, givenUrl));
    if (!node) return;
    const [type, id] = [node.type.name, node.text('id') ?? ''];
    const ownUrl = `${this.base}/${type}/${id}`;
    const url = givenUrl?.replace(/\/_history\/.*/, '') ?? ownUrl;
    const sameId = this.byAddress.get(`${type}/${id}`);
    // A Bundle entry and a standalone resource with the same id are one resource. Entries from two servers are not.
    const history = this.byAddress.get(url) ?? (url === ownUrl || sameId?.[0]?.fullUrl === ownUrl ? sameId : undefined);
    const version = node.child('meta')?.text('versionId');
    const stored: Stored = { type, id, version, node, fullUrl: history?.[0]?.fullUrl ?? url };
    const versions = history ?? [];
    if (!history) this.histories.push(versions);
    if (!versions.some((known) => known.version === version)) versions.push(stored);
    versions.sort(newestFirst);
    this.byNode.set(node, stored);
    const canonical = node.type.elements.has('version') ? node.text('url') : undefined;
    for (const address of [url, `${type}/${id}`, canonical]) {
      if (address !== undefined && !this.byAddress.has(address)) this.byAddress.set(address, versions);
    }
  }

  /** A server gives an id to a resource that comes without one, as those of a transaction do. */
  private withId(resource: JsonObject, fullUrl = ''): JsonObject {
    if (typeof resource.id === 'string') return resource;
    const id = this.parse(fullUrl)?.id ?? /^urn:uuid:([\w-]+)$/.exec(fullUrl)?.[1] ?? `entry-${this.byNode.size + 1}`;
    return Object.assign(cloneJson(resource), { id });
  }
}

/** A resource without a `versionId` counts as the newest version. */
function newestFirst(a: Stored, b: Stored): number {
  return Number(b.version === undefined) - Number(a.version === undefined) || compareVersions(b.version, a.version);
}

/** The References, canonicals and attachment URLs in a resource. */
export function* referencesIn(node: InstanceNode): Generator<InstanceNode> {
  const isAttachmentUrl = node.name === 'url' && node.parent?.type.name === 'Attachment';
  if (node.type.isA('Reference') || node.type.isA('canonical') || isAttachmentUrl) yield node;
  for (const child of node.children) yield* referencesIn(child);
}
