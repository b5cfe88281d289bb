// https://hl7.org/fhir/references.html#contained
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { closest } from '../../../fhir/suggest.js';
import { CONTAINED } from '../../../issues/rules/references.js';
import { changeToAny, removal } from '../../fixes.js';
import { containedById } from '../../resolve-reference.js';
import type { Run } from '../../run.js';
import { didYouMean, quote, quoteList } from '../../../issues/wording.js';

/** Among more ids, looking for the closest to each broken reference would take quadratic time. */
const MOST_COMPARED = 300;

/** For a container and each of its contained resources, the contained resources that it keeps in use. */
type LocalLinks = Map<InstanceNode, InstanceNode[]>;

const localLinksWithin = (): LocalLinks => new Map();

/** Notes a `#id` reference, and says whether it leads anywhere. */
export function followLocalReference(node: InstanceNode, text: string, run: Run): boolean {
  const { resource, rootResource } = node;
  // A resource that refers to its container is as much in use as one that the container refers to.
  const [from, to] = text === '#' ? [rootResource, resource] : [resource, containedById(rootResource, text.slice(1))];
  if (!to || to === rootResource) return false;
  const links = run.note(localLinksWithin, rootResource);
  const known = links.get(from);
  if (known) known.push(to);
  else links.set(from, [to]);
  return true;
}

/** For a primitive whose `#id` leads nowhere. It runs after the walk, since `contained` may be what is misspelt. */
export function reportLocalReference(node: InstanceNode, run: Run): void {
  const { resource, rootResource } = node;
  const text = String(node.value);
  // The target is nested in a contained resource, which `dom-2` already reports.
  if (resource !== rootResource && containedById(resource, text.slice(1))) return;
  if (run.faults.wasAttempted(rootResource, 'contained')) return;
  const { ids, unnamed, misnamed } = run.note(describeContained, rootResource);
  if (misnamed.has(text)) return;
  const meant = text === '#' || ids.length > MOST_COMPARED ? undefined : ids.length === 1 ? ids[0] : closest(text, ids);
  // A mistyped id is one mistake, so the resource that was meant is not also reported as unused.
  if (meant) followLocalReference(node, meant, run);
  const present =
    ids.length > 0
      ? ` It contains ${quoteList(ids, 'and')}.`
      : ' Add the resource to `contained`, or refer to it by URL.';
  const message =
    text === '#'
      ? '`#` refers to the containing resource, but this resource is not contained in any (`ref-1`).'
      : `${quote(text)} refers to a contained resource, but this ${quote(rootResource.type.name)} has none with that id (\`ref-1\`).${didYouMean(meant) || present}`;
  const fixes = changeToAny(meant);
  // `ref-1` binds references and canonicals. Any other URI may be a name, or point into a page that is rendered later.
  const severity = node.type.name === 'uri' || node.type.name === 'url' ? 'warning' : undefined;
  // A contained resource without an id has its own error, and may be the target. A warning is dropped if the node has an error.
  run.report(CONTAINED.notFound, node, message, { fixes, because: unnamed ?? (severity && node), severity });
}

function describeContained(container: InstanceNode): { ids: string[]; misnamed: Set<string>; unnamed?: InstanceNode } {
  const contained = container.all('contained');
  const ids = contained.flatMap((resource) => resource.text('id') ?? []);
  return {
    ids: ids.map((id) => `#${id}`),
    // The `#` belongs to the reference alone, and the id's own error says that it cannot have one.
    misnamed: new Set(ids.filter((id) => id.startsWith('#'))),
    unnamed: contained.find((resource) => resource.text('id') === undefined),
  };
}

export function checkContained(container: InstanceNode, run: Run): void {
  if (container.json?.contained !== undefined && container.name !== 'contained')
    run.later(checkEachContained, container);
}

function checkEachContained(container: InstanceNode, run: Run): void {
  const links = run.note(localLinksWithin, container);
  const contained = container.all('contained');
  const named = contained.filter((resource) => !run.faults.isUnreadable(resource) && checkId(resource, container, run));
  const inUse = new Set<InstanceNode>();
  const markInUse = (start: InstanceNode): void => {
    const pending = [start];
    for (const resource of pending) {
      if (inUse.has(resource)) continue;
      inUse.add(resource);
      for (const linked of links.get(resource) ?? []) pending.push(linked);
    }
  };
  markInUse(container);
  if (named.length === contained.length && named.every((resource) => inUse.has(resource))) return;
  const unmentioned = new Set(named.filter((resource) => !isMentioned(container, resource.text('id') ?? '', run)));
  for (const resource of contained) if (!unmentioned.has(resource)) markInUse(resource);
  // What an unused resource refers to is part of the same mistake, so the heads of such chains come first.
  const referred = new Set([...links.values()].flat());
  for (const resource of [...unmentioned].sort((a, b) => Number(referred.has(a)) - Number(referred.has(b)))) {
    if (!inUse.has(resource)) reportUnused(resource, referred.has(resource), run);
    markInUse(resource);
  }
}

/** Whether the resource has an id of its own. */
function checkId(resource: InstanceNode, container: InstanceNode, run: Run): boolean {
  const id = resource.text('id');
  if (id !== undefined && containedById(container, id) === resource) return true;
  if (id !== undefined) {
    const message = `Another contained resource already has the id ${quote(id)}. Give each its own.`;
    run.report(CONTAINED.id, resource, message, { pointer: [...resource.pointer, 'id'], part: 'value' });
  } else if (resource.json?.id === undefined && !run.faults.wasAttempted(resource, 'id')) {
    const message = 'A contained resource needs an `id`, by which its container refers to it. Add one.';
    run.report(CONTAINED.id, resource, message);
  }
  return false;
}

function reportUnused(resource: InstanceNode, isInCircle: boolean, run: Run): void {
  const who = isInCircle ? 'Nothing that is itself in use' : 'Nothing';
  const message = `${who} refers to the contained ${quote(resource.type.name)}, nor does it refer to its container (\`dom-3\`). Refer to it as ${quote(`#${resource.text('id')}`)}, or remove it.`;
  run.report(CONTAINED.unused, resource, message, { because: resource.child('id'), fixes: [removal('this resource')] });
}

function isMentioned(container: InstanceNode, id: string, run: Run): boolean {
  if (run.note(narrativeLinks, container).has(id)) return true;
  // The reference may be in an element that is misspelt or malformed, and already reported.
  return run.faults.hasAnyBelow(container) && run.note(fragmentsWritten, container).has(id);
}

function fragmentsWritten({ value }: InstanceNode): Set<string | undefined> {
  return new Set(Array.from(JSON.stringify(value).matchAll(/"#([^"]+)"/g), ([, id]) => id));
}

/** A narrative's images and links may be to contained resources too. */
function narrativeLinks(node: InstanceNode, ids = new Set<string>()): Set<string> {
  if (node.type.name === 'xhtml') {
    for (const [, id = ''] of String(node.value).matchAll(/\s(?:src|href)\s*=\s*["']#([^"']*)/g)) ids.add(id);
  }
  for (const child of node.children) narrativeLinks(child, ids);
  return ids;
}
