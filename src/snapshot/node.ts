import { fhirTypeOf } from '../fhir/element.js';
import type { ElementDefinition } from '../fhir/types.js';

/**
 * An element of a snapshot that is being generated. Nodes are never changed, so a profile shares with its base all that it
 * leaves alone. The element's id and path may be those of the definition that it was copied from; `flatten` corrects them.
 */
export interface SnapshotNode {
  readonly name: string;
  readonly element: ElementDefinition;
  readonly children: readonly SnapshotNode[];
  /** Re-slices (`a/b`) are listed beside the slices. */
  readonly slices: readonly SnapshotNode[];
  /** The positions of the differential's elements that became this one. */
  readonly stated?: readonly number[];
  /** What its slices need between them, if that is to be written as its own minimum. */
  readonly impliedMin?: number;
}

export interface Flattened {
  elements: ElementDefinition[];
  /** By position in the differential. */
  ids: string[];
}

export function flatten(root: SnapshotNode): Flattened {
  const result: Flattened = { elements: [], ids: [] };
  const visit = (node: SnapshotNode, unslicedId: string, path: string, isLast: boolean): void => {
    // HL7's snapshots do not raise the minimum of an element whose slices end the snapshot. The slices still demand it.
    const element = node.impliedMin === undefined || isLast ? node.element : { ...node.element, min: node.impliedMin };
    const id = node === root || element.sliceName === undefined ? unslicedId : `${unslicedId}:${element.sliceName}`;
    result.elements.push(element.id === id && element.path === path ? element : { ...element, id, path });
    for (const index of node.stated ?? []) result.ids[index] ??= id;
    const last = isLast ? (node.slices.at(-1) ?? node.children.at(-1)) : undefined;
    for (const child of node.children) visit(child, `${id}.${child.name}`, `${path}.${child.name}`, child === last);
    for (const slice of node.slices) visit(slice, unslicedId, path, slice === last);
  };
  visit(root, root.name, root.name, true);
  return result;
}

export function withElement(node: SnapshotNode, fields: Partial<ElementDefinition>): SnapshotNode {
  return { ...node, element: { ...node.element, ...fields } };
}

export function isChoice({ name }: SnapshotNode): boolean {
  return name.endsWith('[x]');
}

export function isExtension({ name }: SnapshotNode): boolean {
  return name === 'extension' || name === 'modifierExtension';
}

export function typeCodes({ type = [] }: ElementDefinition): string[] {
  return [...new Set(type.map(fhirTypeOf))];
}
