// https://hl7.org/fhir/references.html#canonical
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { CANONICAL_URL } from '../../../issues/rules/datatypes.js';
import { isAbsoluteUri } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { quote } from '../../../issues/wording.js';
import { followLocalReference, reportLocalReference } from '../references/contained.js';
import { hasTarget } from '../narrative/link-targets.js';

export function checkCanonicalUrl(url: InstanceNode, run: Run): void {
  if (typeof url.value !== 'string' || isAbsoluteUri(url.value)) return;
  const message = `A resource's canonical \`url\` must be absolute, but ${quote(url.value)} has no scheme such as \`http:\` or \`urn:\`.`;
  run.report(CANONICAL_URL.form, url, message);
}

/** A `uri`, `url` or `canonical` that is only a fragment points into the instance. */
export function checkFragment(node: InstanceNode, run: Run): void {
  const text = node.value;
  if (typeof text !== 'string' || !text.startsWith('#') || followLocalReference(node, text, run)) return;
  // Outside a resource, as in an instance of a logical model, there are no contained resources to point at.
  if (node.rootResource.type.kind !== 'resource') return;
  // A content reference names an element definition, possibly of the base; and a resource's own URL has its own rule.
  if (node.name === 'contentReference' || (node.name === 'url' && node.parent?.type.kind === 'resource')) return;
  // Some servers put a request id there.
  if (node.name === 'source' && node.parent?.type.name === 'Meta') return;
  if (node.type.name !== 'canonical' && (text === '#' || hasTarget(node, text.slice(1)))) return;
  run.later(reportLocalReference, node);
}
