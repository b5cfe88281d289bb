import type { InstanceNode } from '../../fhir/instance-node.js';
import { closest } from '../../fhir/suggest.js';
import type { Fix } from '../issue.js';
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
  notFound: rule('not-found', 'error', 'not-found', 'A `#id` reference names no contained resource (`ref-1`).'),
};

/** The contained resources that some reference ties to their container. */
const tiedResources = (): Set<InstanceNode> => new Set();

/** Notes a `#id` reference, and says whether it leads anywhere. */
export function followLocalReference(node: InstanceNode, text: string, run: Run): boolean {
  const { resource, rootResource } = node;
  const tied =
    text === '#' ? (resource === rootResource ? undefined : resource) : containedById(rootResource, text.slice(1), run);
  if (tied) run.note(tiedResources, rootResource).add(tied);
  return tied !== undefined;
}

export function reportLocalReference(node: InstanceNode, text: string, run: Run): void {
  const { rootResource } = node;
  if (run.faults.wasAttempted(rootResource, 'contained')) return;
  const contained = rootResource.all('contained');
  const ids = contained
    .slice(0, 200)
    .flatMap((resource) => (resource.text('id') === undefined ? [] : `#${resource.text('id')}`));
  const meant = closest(text, ids) ?? (contained.length === 1 ? ids[0] : undefined);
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
  const fixes: Fix[] | undefined = meant ? [{ kind: 'set', title: `Change to ${meant}`, value: meant }] : undefined;
  run.report(CONTAINED.notFound, node, message, { fixes });
}

/** Runs after the resource's elements, when all its references have been seen. */
export function checkContained(container: InstanceNode, run: Run): void {
  if (container.json?.contained === undefined || container.name === 'contained') return;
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
    } else if (containedById(container, id, run) !== resource) {
      const message = `Another contained resource already has the id ${quote(id)}. Give each its own.`;
      run.report(CONTAINED.id, resource, message, { pointer: [...resource.pointer, 'id'], part: 'value' });
    } else if (!tied.has(resource) && !run.note(narrativeLinks, container).has(id)) {
      const message = `Nothing refers to the contained ${quote(resource.type.name)}, nor does it refer to its container (\`dom-3\`). Refer to it as ${quote(`#${id}`)}, or remove it.`;
      const because = resource.child('id');
      run.report(CONTAINED.unused, resource, message, {
        because,
        fixes: [{ kind: 'remove', title: 'Remove this resource' }],
      });
    }
  }
}

/** A narrative's images and links may be to contained resources too. */
function narrativeLinks(node: InstanceNode, ids = new Set<string>()): Set<string> {
  if (node.type.name === 'xhtml') {
    for (const [, id = ''] of String(node.value).matchAll(/\s(?:src|href)\s*=\s*["']#([^"']*)/g)) ids.add(id);
  }
  for (const child of node.children) narrativeLinks(child, ids);
  return ids;
}
