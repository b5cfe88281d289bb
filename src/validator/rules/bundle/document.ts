// https://hl7.org/fhir/documents.html#content and https://hl7.org/fhir/messaging.html
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import { BUNDLE_DOCUMENT } from '../../../issues/rules/bundles.js';
import { changeTo } from '../../fixes.js';
import { isCanonicalResource } from '../../resource-kinds.js';
import { entryResources, fullUrlOf, referenceText, resolveReference } from '../../resolve-reference.js';
import { isAbsoluteUri, parseRestfulUrl } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { aType, didYouMean, quote } from '../../../issues/wording.js';
import { adviceOnLookalike } from '../references/references.js';

type Kind = 'document' | 'message';

interface Linkage {
  head: InstanceNode;
  kind: Kind;
  byFullUrl: ReadonlyMap<string, InstanceNode>;
  /** Some entry is malformed, so a link that leads nowhere may have been meant for it. */
  hasBrokenEntry: boolean;
  /** The URLs already said to be missing. */
  reported: Set<string>;
}

/** In a larger Bundle, looking for a mistyped URL for each broken link would take quadratic time. */
const MOST_COMPARED = 300;

/** The references whose targets must be in the Bundle. */
const REQUIRED = new Set([
  ...['subject', 'encounter', 'author', 'custodian', 'attester.party', 'event.detail'].map(
    (path) => `Composition.${path}`,
  ),
  ...['author', 'focus', 'entry'].map((name) => `Composition.section.${name}`),
  'MessageHeader.focus',
  'MessageHeader.response.details',
]);

/** `bdl-11` and `bdl-12` say what comes first; the date is `bdl-10` after STU3. */
export function checkDocumentOrMessage(bundle: InstanceNode, kind: Kind, run: Run): void {
  if (kind === 'document' && run.definitions.release === 'STU3' && !bundle.child('meta')?.child('lastUpdated')) {
    run.report(
      BUNDLE_DOCUMENT.date,
      bundle,
      'A document must have a date, which in STU3 is `meta.lastUpdated`. Add it.',
    );
  }
  const [entry, wanted] = [bundle.child('entry'), kind === 'document' ? 'Composition' : 'MessageHeader'];
  const head = entry?.child('resource');
  if (head?.type.name === wanted) return checkLinkage(bundle, head, kind, run);
  if ((entry && isBroken(entry, run)) || run.faults.wasAttempted(bundle, 'entry')) return;
  const found = head ? `is ${aType(head.type.name)}` : 'is missing';
  const message = `A ${kind}'s first resource must be ${aType(wanted)} (\`${kind === 'document' ? 'bdl-11' : 'bdl-12'}\`), but it ${found}. Put one first.`;
  run.report(BUNDLE_DOCUMENT.first, entry ?? bundle, message);
}

/** A document holds only what references tie to its Composition, and its stylesheets. */
function checkLinkage(bundle: InstanceNode, head: InstanceNode, kind: Kind, run: Run): void {
  const resources = entryResources(bundle);
  const neighbours = new Map(resources.map((resource): [InstanceNode, InstanceNode[]] => [resource, []]));
  const linkage: Linkage = {
    head,
    kind,
    byFullUrl: new Map(resources.map((resource) => [fullUrlOf(resource) ?? '', resource])),
    hasBrokenEntry:
      run.faults.wasAttempted(bundle, 'entry') || bundle.all('entry').some((entry) => isBroken(entry, run)),
    reported: new Set(),
  };
  for (const resource of resources) {
    forEachLink(resource, (link) => {
      for (const target of follow(link, linkage, run)) {
        neighbours.get(resource)?.push(target.rootResource);
        neighbours.get(target.rootResource)?.push(resource);
      }
    });
  }
  // Links count in either direction: a Provenance points at the document, and nothing points at it.
  const reached = new Set([head, ...stylesheets(bundle, resources, run)]);
  for (const resource of reached) for (const neighbour of neighbours.get(resource) ?? []) reached.add(neighbour);
  for (const resource of linkage.hasBrokenEntry ? [] : resources) {
    if (reached.has(resource) || !resource.parent) continue;
    const message = `No chain of references ties this ${quote(resource.type.name)} to the ${quote(head.type.name)}, as a ${kind} requires. Refer to it, or remove the entry.`;
    run.report(BUNDLE_DOCUMENT.unreachable, resource.parent, message, {
      severity: kind === 'document' ? 'error' : 'warning',
      because: resource.parent.child('fullUrl'),
    });
  }
}

/** Whether the entry already has an error that keeps references from finding it. */
function isBroken(entry: InstanceNode, { faults }: Run): boolean {
  const parts = [entry, entry.child('fullUrl'), entry.child('resource')];
  return (
    parts.some((part) => part && faults.isUnreadable(part)) ||
    faults.wasAttempted(entry, 'fullUrl') ||
    faults.wasAttempted(entry, 'resource')
  );
}

function forEachLink(node: InstanceNode, visit: (link: InstanceNode) => void): void {
  for (const child of node.children) {
    const { type } = child;
    if (type.name === 'Reference' || (type.kind === 'primitive' && child.name !== 'system' && type.isA('uri')))
      visit(child);
    if (type.name !== 'Bundle') forEachLink(child, visit);
  }
}

/** The entries that a link leads to or was meant for, so that a broken link is one error, not also an unreachable entry. */
function follow(link: InstanceNode, linkage: Linkage, run: Run): readonly InstanceNode[] {
  const text = referenceText(link);
  if (!text || text.startsWith('#')) return [];
  const resolution = resolveReference(link, run.definitions);
  const { rivals, lookalikes, isLoose } = resolution;
  const target = resolution.target ?? resolution.enclosing;
  const meant = target ? [target] : (rivals ?? lookalikes ?? []);
  // Of other URIs, only an attachment's is resolved as a reference is.
  const isAttached = link.parent?.type.name === 'Attachment';
  const node = link.type.name === 'Reference' ? link.child('reference') : isAttached ? link : undefined;
  if ((target && !isLoose) || rivals || !node) return meant;
  if (isDefinition(text, run) || (!isAbsoluteUri(text) && !parseRestfulUrl(text, run.definitions))) return meant;
  const place = requiredPlace(link, linkage);
  if (meant.length === 0 && (linkage.hasBrokenEntry || (!place && !text.startsWith('urn:')))) return meant;

  const { byFullUrl, kind, reported } = linkage;
  const mistyped = meant.length === 0 && byFullUrl.size <= MOST_COMPARED ? closest(text, byFullUrl.keys()) : undefined;
  const { advice, fixes } =
    mistyped === undefined
      ? adviceOnLookalike(resolution)
      : { advice: didYouMean(mistyped), fixes: [changeTo(mistyped)] };
  const severity = place || (lookalikes && !resolution.lacksVersion) ? 'error' : 'warning';
  // One absent entry is one mistake, however many refer to it; a reference that is written wrongly is its own.
  if (advice || !reported.has(text)) {
    const duty = place ? `, though a ${kind} must hold what ${quote(place)} refers to` : '';
    const message = `${quote(text)} leads to no entry of the Bundle${duty}.${advice || ' Add an entry with that `fullUrl`.'}`;
    const entry = link.rootResource.parent;
    run.report(BUNDLE_DOCUMENT.missing, node, message, { severity, fixes, because: entry?.child('fullUrl') ?? entry });
    if (severity === 'error') reported.add(text);
  }
  const intended = mistyped !== undefined && place ? byFullUrl.get(mistyped) : undefined;
  return intended ? [intended] : meant;
}

/** Returns the path of the link's element, if the Bundle must hold its target. */
function requiredPlace(link: InstanceNode, { head }: Linkage): string | undefined {
  const holder = link.parent?.type.name === 'CodeableReference' ? link.parent : link;
  const place = `${holder.parent?.type.path}.${holder.name}`;
  return link.resource === head && REQUIRED.has(place) ? place : undefined;
}

/** A definition that is known by its canonical URL need not be in the Bundle that uses it. */
function isDefinition(url: string, { definitions }: Run): boolean {
  const name = isAbsoluteUri(url) ? parseRestfulUrl(url, definitions)?.type : undefined;
  const type = name === undefined ? undefined : definitions.model.type(name);
  return type ? isCanonicalResource(type) : definitions.find(url) !== undefined;
}

function stylesheets(bundle: InstanceNode, resources: readonly InstanceNode[], run: Run): InstanceNode[] {
  return bundle.all('link').flatMap((link) => {
    const node = link.text('relation') === 'stylesheet' ? link.child('url') : undefined;
    if (typeof node?.value !== 'string') return [];
    const url = node.value;
    const sheet = resources.find(
      (resource) => url === fullUrlOf(resource) || url === `${resource.type.name}/${resource.text('id')}`,
    );
    if (!sheet && !isAbsoluteUri(url)) {
      run.report(
        BUNDLE_DOCUMENT.missing,
        node,
        `The stylesheet ${quote(url)} is not in the Bundle. Add it as a \`Binary\` entry.`,
      );
    }
    return sheet ?? [];
  });
}
