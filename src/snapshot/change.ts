import { maxOf } from '../fhir/element.js';
import type { ElementDefinition } from '../fhir/types.js';

/** What a differential says about one element, its children and its slices. */
export interface Change {
  /** The last step of the path, as written: `code`, `value[x]`, `valueQuantity`. */
  name: string;
  sliceName?: string;
  /** Absent where the differential states nothing about this element, only about its descendants. */
  element?: ElementDefinition;
  /** The id and the position in the differential that a message points at. */
  id: string;
  index?: number;
  /** The positions of the differential's elements that state this element itself. */
  stated: number[];
  children: Change[];
  /** Re-slices (`a/b`) are listed beside the slices. */
  slices: Change[];
  /** Whether `children` are repeated in each of `slices`. */
  sharesRules?: boolean;
  /** Set on a slice that only an id mentions. If it turns out not to be a slice, its rules go to the slice named here. */
  idOnly?: { slice?: string };
}

/** Merges two changes to one element. The stricter cardinality wins; for any other field, the first change wins. */
export function combineChanges(first: Change, second: Change): Change {
  return {
    ...first,
    ...(!first.element && second.element && { id: second.id, index: second.index }),
    element:
      first.element && second.element
        ? combineElements(first.element, second.element)
        : (first.element ?? second.element),
    sharesRules: first.sharesRules ?? second.sharesRules,
    stated: [...first.stated, ...second.stated],
    children: combineLists(first.children, second.children),
    slices: combineLists(first.slices, second.slices),
  };
}

export function combineLists(first: Change[], second: Change[]): Change[] {
  const combined = [...first];
  for (const change of second) {
    const at = combined.findIndex(({ name, sliceName }) => name === change.name && sliceName === change.sliceName);
    const twin = combined[at];
    if (twin) combined[at] = combineChanges(twin, change);
    else combined.push(change);
  }
  return combined;
}

/** Copies a change so that it also applies elsewhere. The copy is not linked to the differential's elements. */
export function copiedChange(change: Change, place: Partial<Change> = {}): Change {
  const all = (list: Change[]): Change[] => list.map((item) => copiedChange(item, place));
  return { ...change, ...place, stated: [], children: all(change.children), slices: all(change.slices) };
}

function combineElements(first: ElementDefinition, second: ElementDefinition): ElementDefinition {
  const combined = { ...second, ...first };
  if (second.min !== undefined && second.min > (first.min ?? 0)) combined.min = second.min;
  if (maxOf(second.max) < maxOf(first.max)) combined.max = second.max;
  if (first.constraint && second.constraint) combined.constraint = [...first.constraint, ...second.constraint];
  return combined;
}
