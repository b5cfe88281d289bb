import type { InstanceNode } from '../../fhir/instance-node.js';
import { closest } from '../../fhir/suggest.js';
import { changeToAny, removal } from '../fixes.js';
import { containedById } from '../resolve-reference.js';
import { ruleFamily } from '../rule-family.js';
import type { Run } from '../run.js';
import { didYouMean, quote, quoteList } from '../wording.js';

const rule = ruleFamily('contained');

export const CONTAINED = {
  id: rule('id', 'error', 'structure', 'A contained resource has no `id`, or the same as another.'),
  unused: rule(
    'unused',
    'error',
    'invariant',
    'Nothing refers to a contained resource, nor does it refer to its container (`dom-3`).',
  ),
  notFound: rule(
    'not-found',
    'error',
    'not-found',
    'A `#id` reference names no contained resource (`ref-1`). In a plain `uri`, this is a warning.',
  ),
};

/** Among more ids, looking for the closest to each broken reference would take quadratic time. */
const MOST_COMPARED = 300;

/** The contained resources that some reference ties to their container. */
const tiedResources = (): Set<InstanceNode> => new Set();

/** Notes a `#id` reference, and says whether it leads anywhere. */
export function followLocalReference(node: InstanceNode, text: string, run: Run): boolean {
  const { resource, rootResource } = node;
  const tied =
    text === '#' ? (resource === rootResource ? undefined : resource) : containedById(rootResource, text.slice(1));
  if (tied) run.note(tiedResources, rootResource).add(tied);
  return tied !== undefined;
}

/** For a primitive whose `#id` leads nowhere. It runs after the walk, since `contained` may be what is misspelt. */
export function reportLocalReference(node: InstanceNode, run: Run): void {
  const { rootResource } = node;
  const text = String(node.value);
  if (run.faults.wasAttempted(rootResource, 'contained')) return;
  const { ids, unnamed } = run.note(describeContained, rootResource);
  const meant = text === '#' || ids.length > MOST_COMPARED ? undefined : ids.length === 1 ? ids[0] : closest(text, ids);
  // The slip is one mistake: the resource that was meant is not also unused.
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
  // A plain `uri` may be a name rather than a link.
  const severity = node.type.name === 'uri' ? 'warning' : undefined;
  // A contained resource without an id has its own error, and may be the one.
  run.report(CONTAINED.notFound, node, message, { fixes, because: unnamed, severity });
}

function describeContained(container: InstanceNode): { ids: string[]; unnamed?: InstanceNode } {
  const contained = container.all('contained');
  return {
    ids: contained.flatMap((resource) => (resource.text('id') === undefined ? [] : `#${resource.text('id')}`)),
    unnamed: contained.find((resource) => resource.text('id') === undefined),
  };
}

export function checkContained(container: InstanceNode, run: Run): void {
  if (container.json?.contained !== undefined && container.name !== 'contained')
    run.later(checkEachContained, container);
}

function checkEachContained(container: InstanceNode, run: Run): void {
  const tied = run.note(tiedResources, container);
  for (const resource of container.all('contained')) {
    if (run.faults.isUnreadable(resource)) continue;
    const id = resource.text('id');
    if (id === undefined) {
      if (resource.json?.id !== undefined || run.faults.wasAttempted(resource, 'id')) continue;
      run.report(
        CONTAINED.id,
        resource,
        'A contained resource needs an `id`, by which its container refers to it. Add one.',
      );
    } else if (containedById(container, id) !== resource) {
      const message = `Another contained resource already has the id ${quote(id)}. Give each its own.`;
      run.report(CONTAINED.id, resource, message, { pointer: [...resource.pointer, 'id'], part: 'value' });
    } else if (!tied.has(resource) && !isMentioned(container, id, run)) {
      const message = `Nothing refers to the contained ${quote(resource.type.name)}, nor does it refer to its container (\`dom-3\`). Refer to it as ${quote(`#${id}`)}, or remove it.`;
      const because = resource.child('id');
      run.report(CONTAINED.unused, resource, message, {
        because,
        fixes: [removal('this resource')],
      });
    }
  }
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
