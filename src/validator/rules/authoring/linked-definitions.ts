// https://hl7.org/fhir/references.html#canonical
import { withoutVersion } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { CanonicalResources } from '../../../fhir/types.js';
import { DEFINITION } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';

/** The absolute URL in a canonical, or in the Reference that STU3 has in its place. */
export function canonicalIn(node: InstanceNode | undefined): string | undefined {
  const value = typeof node?.value === 'string' ? node.value : node?.text('reference');
  return value?.includes(':') ? value : undefined;
}

/** The definition that a canonical leads to. It reports one that is missing or is of another kind. */
export function linkedDefinition<T extends keyof CanonicalResources>(
  node: InstanceNode | undefined,
  resourceType: T,
  context: RuleContext,
): CanonicalResources[T] | undefined {
  const canonical = canonicalIn(node);
  if (!node || canonical === undefined) return undefined;
  // A definition may refer to itself, or to another in its Bundle.
  const near = node.resource.text('url') === canonical ? node.resource : context.resolve(node);
  if (near?.type.name === resourceType) {
    return context.definitions.normalise(near.value as unknown as CanonicalResources[T]);
  }
  const found = context.definitions.get(resourceType, canonical);
  if (found) return found;
  const other = context.definitions.find(withoutVersion(canonical))?.entry.resourceType;
  // Only another version is loaded. That is no error, but its content may differ, so it is not compared.
  if (other === resourceType) return undefined;
  if (other) {
    const message = `${quote(canonical)} is a ${other}, but a ${resourceType} is needed here. Give the URL of a ${resourceType}.`;
    context.report(DEFINITION.wrongKind, node, message);
  } else {
    const message = `The ${resourceType} ${quote(canonical)} is not known, so its use here was not checked. Check the URL, or add the package that defines it.`;
    // Of these kinds, only that they exist is checked, and a missing one is no error.
    const advisory = resourceType === 'ValueSet' || resourceType === 'OperationDefinition';
    context.report(DEFINITION.unresolved, node, message, { advisory });
  }
  return undefined;
}

/** The items whose key an earlier item has too. */
export function repeated(
  nodes: readonly InstanceNode[],
  keyOf: (node: InstanceNode) => string | undefined,
): InstanceNode[] {
  const seen = new Set<string>();
  return nodes.filter((node) => {
    const key = keyOf(node);
    if (key === undefined) return false;
    const isRepeat = seen.has(key);
    seen.add(key);
    return isRepeat;
  });
}
