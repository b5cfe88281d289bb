// Rules on the children of a sliced element apply to every item, so HL7's snapshots repeat them in each slice.
import { copiedChange, combineChanges, combineLists, type Change } from './change.js';
import { BY_URL, discriminatorsOf } from './slicing.js';

/**
 * Marks the sliced elements whose children's rules are copied into each slice. As in HL7's snapshots, nothing is copied
 * if any sliced element of the differential has a sliced descendant. The validator still applies the rules to every item.
 */
export function markSharedRules(root: Change): void {
  const slicers = [...walk([root])].filter((change) => declaresSlicing(change) && change.slices.length > 0);
  if (slicers.some(({ children }) => [...walk(children)].some(declaresSlicing))) return;
  for (const slicer of slicers) slicer.sharesRules = true;
}

/** The slices of a change, each with the rules that it shares with the element that it slices. */
export function withSharedRules({ sharesRules, children, slices }: Change): Change[] {
  return sharesRules
    ? slices.map((slice) => ({ ...slice, children: children.reduce(addSharedRule, slice.children) }))
    : slices;
}

function* walk(changes: readonly Change[]): Generator<Change> {
  for (const change of changes) {
    yield change;
    yield* walk([...change.children, ...change.slices]);
  }
}

/** Whether a change declares slicing, other than by restating the slicing by `url` that extensions always have. */
function declaresSlicing({ name, element }: Change): boolean {
  const slicing = element?.slicing;
  if (!slicing) return false;
  const isByUrl = discriminatorsOf(slicing).join() === discriminatorsOf(BY_URL).join();
  return !(name === 'extension' && isByUrl && slicing.rules === 'open' && slicing.ordered === false);
}

function addSharedRule(own: Change[], shared: Change): Change[] {
  const stem = shared.name.endsWith('[x]') ? shared.name.slice(0, -3) : undefined;
  const picksType = ({ name }: Change): boolean =>
    stem !== undefined && name.startsWith(stem) && /^[A-Z]/.test(name.slice(stem.length));
  if (!own.some(picksType) || own.some(({ name }) => name === shared.name)) {
    return combineLists(own, [copiedChange(shared)]);
  }
  // What is said of `value[x]` holds for the slice's `valueQuantity`, apart from the list of types.
  const element = shared.element && { ...shared.element, type: undefined };
  const rules = copiedChange({ ...shared, element, slices: [] });
  return own.map((typed) => (picksType(typed) ? combineChanges(typed, rules) : typed));
}
