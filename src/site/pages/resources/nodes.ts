// Helpers for reading an InstanceNode. Pages read resources that way because it knows each FHIR release's types and
// skips malformed values.
import type { InstanceNode } from '../../../fhir/instance-node.js';

/** Any primitive value as text: a number or a boolean too. */
export function valueText(node: InstanceNode | undefined): string | undefined {
  const value = node?.value;
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}

export function texts(node: InstanceNode, name: string): string[] {
  return node.all(name).flatMap((item) => valueText(item) ?? []);
}

export function isTrue(node: InstanceNode, name: string): boolean {
  return node.child(name)?.value === true;
}

/** A canonical URL, which STU3 often writes as a Reference. */
export function canonicalOf(node: InstanceNode | undefined): string | undefined {
  return valueText(node) ?? node?.text('reference');
}

/** Walks a recursive element, such as `Questionnaire.item`, depth first, giving each item with its depth. */
export function* nested(items: readonly InstanceNode[], name: string, depth = 0): Generator<[InstanceNode, number]> {
  for (const item of items) {
    yield [item, depth];
    yield* nested(item.all(name), name, depth + 1);
  }
}
