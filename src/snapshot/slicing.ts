import { maxOf } from '../fhir/element.js';
import type { ElementDefinition } from '../fhir/types.js';
import { quoted, type Generation, type Place } from './generation.js';
import type { SnapshotNode } from './node.js';

export type Slicing = NonNullable<ElementDefinition['slicing']>;

export const BY_URL: Slicing = { discriminator: [{ type: 'value', path: 'url' }], ordered: false, rules: 'open' };
export const BY_TYPE: Slicing = { discriminator: [{ type: 'type', path: '$this' }], ordered: false, rules: 'open' };

const STRICTNESS = ['open', 'openAtEnd', 'closed'];

/** Each discriminator as `type @ path`. R5 made `pattern` another name for `value`. */
export function discriminatorsOf({ discriminator = [] }: Slicing): string[] {
  return discriminator.map(({ type, path }) => `${type === 'pattern' ? 'value' : type} @ ${path}`);
}

export function isTypeSlicing(slicing: Slicing | undefined): boolean {
  return !slicing?.discriminator?.length || discriminatorsOf(slicing).join() === discriminatorsOf(BY_TYPE).join();
}

/** A profile may add discriminators to inherited slicing, order it and close it, but not the reverse. */
export function mergeSlicing(inherited: Slicing, stated: Slicing, place: Place, generation: Generation): Slicing {
  const merged = { ...inherited, ...stated };
  const kept = discriminatorsOf(merged);
  const dropped = discriminatorsOf(inherited).filter((discriminator) => !kept.includes(discriminator));
  if (dropped.length > 0) {
    const reason = `The base slices it by ${quoted(dropped)}. A profile can add discriminators but must keep those.`;
    generation.note(place, 'slicing', reason);
  }
  if (inherited.ordered && !merged.ordered) {
    generation.note(place, 'slicing', 'The slicing is ordered in the base and cannot be made unordered.');
    merged.ordered = true;
  }
  if (STRICTNESS.indexOf(merged.rules) < STRICTNESS.indexOf(inherited.rules)) {
    const reason = `The slicing is \`${inherited.rules}\` in the base and cannot be loosened to \`${merged.rules}\`.`;
    generation.note(place, 'slicing', reason);
    merged.rules = inherited.rules;
  }
  return merged;
}

/** The slice that a re-slice (`a/b`) divides. */
export function slicedBy(sliceName: string, slices: readonly SnapshotNode[]): SnapshotNode | undefined {
  return slices.findLast(({ element }) => sliceName.startsWith(`${element.sliceName}/`));
}

/** The fewest items that meet all of the slices, or those of one re-sliced slice. */
export function itemsRequired(slices: readonly SnapshotNode[], within?: SnapshotNode): number {
  return slices
    .filter(({ element }) => slicedBy(element.sliceName ?? '', slices) === within)
    .reduce((sum, slice) => sum + Math.max(slice.element.min ?? 0, itemsRequired(slices, slice)), 0);
}

/** No slice can hold more than the element that it slices. */
export function cappedBy(slicer: ElementDefinition, slice: SnapshotNode): SnapshotNode {
  const { min = 0, max } = slice.element;
  if (maxOf(max) <= maxOf(slicer.max) || min > maxOf(slicer.max)) return slice;
  return { ...slice, element: { ...slice.element, max: slicer.max } };
}
