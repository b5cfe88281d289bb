import { maxOf } from '../fhir/element.js';
import type { ElementDefinition } from '../fhir/types.js';

/** What a differential says about one element, its children and its slices. */
export interface Change {
  /** The last step of the path, as written: `code`, `value[x]`, `valueQuantity`. */
  name: string;
  sliceName?: string;
  /** Absent where the differential only passes through on its way to something deeper. */
  element?: ElementDefinition;
  /** The id and the position in the differential that a message points at. */
  id: string;
  index?: number;
  /** The positions of the differential's elements that are about this very element. */
  stated: number[];
  children: Change[];
  /** Re-slices (`a/b`) are listed beside the slices. */
  slices: Change[];
  /** Whether `children` are repeated in each of `slices`. */
  sharesRules?: boolean;
  /** Set on a slice that only an id mentions. Should there be no such slice, this is where its content belongs. */
  guessedWithin?: { slice?: string };
}

/** Both changes at once. Cardinalities are the stricter of the two; for anything else the first has the say. */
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

/** A change lent to another place, where it applies but is not what the differential's element became. */
export function borrowed(change: Change, place: Partial<Change> = {}): Change {
  const all = (list: Change[]): Change[] => list.map((item) => borrowed(item, place));
  return { ...change, ...place, stated: [], children: all(change.children), slices: all(change.slices) };
}

function combineElements(first: ElementDefinition, second: ElementDefinition): ElementDefinition {
  const combined = { ...second, ...first };
  if (second.min !== undefined && second.min > (first.min ?? 0)) combined.min = second.min;
  if (maxOf(second.max) < maxOf(first.max)) combined.max = second.max;
  if (first.constraint && second.constraint) combined.constraint = [...first.constraint, ...second.constraint];
  return combined;
}
