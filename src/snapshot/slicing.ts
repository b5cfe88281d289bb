import { maxOf } from '../fhir/element.js';
import type { ElementDefinition } from '../fhir/types.js';
import { quoted, type Generation, type DifferentialPlace } from './generation.js';
import type { SnapshotNode } from './node.js';

export type Slicing = NonNullable<ElementDefinition['slicing']>;

export const BY_URL: Slicing = { discriminator: [{ type: 'value', path: 'url' }], ordered: false, rules: 'open' };
export const BY_TYPE: Slicing = { discriminator: [{ type: 'type', path: '$this' }], ordered: false, rules: 'open' };

/** From the loosest to the strictest. */
export const SLICING_RULES = ['open', 'openAtEnd', 'closed'];

/** Each discriminator as `type @ path`. R5 made `pattern` another name for `value`. */
export function discriminatorsOf({ discriminator = [] }: Slicing): string[] {
  return discriminator.map(({ type, path }) => `${type === 'pattern' ? 'value' : type} @ ${path}`);
}

export function isTypeSlicing(slicing: Slicing | undefined): boolean {
  return !slicing?.discriminator?.length || discriminatorsOf(slicing).join() === discriminatorsOf(BY_TYPE).join();
}

/** A profile may add discriminators to inherited slicing, order it and close it, but not the reverse (profiling.html#reslicing). */
export function mergeSlicing(
  inherited: Slicing,
  stated: Slicing,
  place: DifferentialPlace,
  generation: Generation,
): Slicing {
  const merged = { ...inherited, ...stated, rules: stated.rules ?? inherited.rules };
  const kept = discriminatorsOf(merged);
  const dropped = discriminatorsOf(inherited).filter((discriminator) => !kept.includes(discriminator));
  if (dropped.length > 0) {
    const reason = `The base slices it by ${quoted(dropped)}. A profile can add discriminators but must keep those.`;
    generation.note(place, 'slicing', reason);
    merged.discriminator = inherited.discriminator;
  }
  if (inherited.ordered && !merged.ordered) {
    generation.note(place, 'slicing', 'The slicing is ordered in the base and cannot be made unordered.');
    merged.ordered = true;
  }
  if (SLICING_RULES.indexOf(merged.rules) < SLICING_RULES.indexOf(inherited.rules)) {
    const reason = `The slicing is \`${inherited.rules}\` in the base and cannot be loosened to \`${merged.rules}\`.`;
    generation.note(place, 'slicing', reason);
    merged.rules = inherited.rules;
  }
  return merged;
}

export function byName(slices: readonly SnapshotNode[]): Map<string, SnapshotNode> {
  return new Map(slices.map((slice) => [slice.element.sliceName ?? '', slice]));
}

/** The slice that a re-slice (`a/b`) divides (profiling.html#reslicing). */
export function slicedBy(sliceName: string, slices: ReadonlyMap<string, SnapshotNode>): SnapshotNode | undefined {
  const end = sliceName.lastIndexOf('/');
  return end < 0 ? undefined : (slices.get(sliceName.slice(0, end)) ?? slicedBy(sliceName.slice(0, end), slices));
}

/** The fewest items that meet all of the slices. */
export function itemsRequired(slices: readonly SnapshotNode[]): number {
  const named = byName(slices);
  const totals = new Map<SnapshotNode | undefined, number>();
  // A re-slice comes after the slice that it divides, so going backwards totals the re-slices first.
  for (const slice of slices.toReversed()) {
    const divided = slicedBy(slice.element.sliceName ?? '', named);
    totals.set(divided, (totals.get(divided) ?? 0) + Math.max(slice.element.min ?? 0, totals.get(slice) ?? 0));
  }
  return totals.get(undefined) ?? 0;
}

/** No slice can hold more than the element that it slices. */
export function cappedBy(slicer: ElementDefinition, slice: SnapshotNode): SnapshotNode {
  const { min = 0, max } = slice.element;
  if (maxOf(max) <= maxOf(slicer.max) || min > maxOf(slicer.max)) return slice;
  return { ...slice, element: { ...slice.element, max: slicer.max } };
}
