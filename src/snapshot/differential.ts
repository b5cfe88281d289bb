import type { ElementDefinition } from '../fhir/types.js';
import { combineChanges, type Change } from './change.js';
import type { DifferentialPlace, Generation } from './generation.js';
import { markSharedRules } from './shared-rules.js';

/** https://hl7.org/fhir/elementdefinition.html#path, and the invariant eld-19. */
const ELEMENT_NAME = /^[^\s,:;'"/|?!@#$%&*()[\]{}]{1,64}(\[x\])?$/;

/** The slices of each change by name, and the change itself under no name. */
type SliceIndex = Map<Change, Map<string | undefined, Change>>;

/**
 * Makes a tree of a differential, which may be sparse and in any order. An element belongs to the slice that its id
 * names. Where the id says nothing (STU3 needs no ids) or is not unique, it belongs to the slice that was opened last.
 */
export function readDifferential(
  elements: (ElementDefinition | undefined)[],
  rootName: string,
  generation: Generation,
): Change {
  const root = newChange(rootName, rootName, undefined);
  let open: Change[] = [root];
  const slices: SliceIndex = new Map();
  const idCounts = new Map<string | undefined, number>();
  for (const element of elements) idCounts.set(element?.id, (idCounts.get(element?.id) ?? 0) + 1);
  elements.forEach((element, index) => {
    if (!element) return;
    const place = { id: element.id ?? element.path, index };
    if (element.path.split('.', 1)[0] !== rootName) {
      const reason = `The path \`${element.path}\` must start with \`${rootName}\`, the type that is being defined.`;
      return generation.skip(place, 'unknown-path', reason);
    }
    if (generation.specialises) checkNames(element.path, place, generation);
    open = descend(open, idCounts.get(element.id) === 1 ? element : { ...element, id: undefined }, index, slices);
    const change = open.at(-1) ?? root;
    if (change.element) {
      const reason = `It is stated twice, at positions ${change.stated[0]} and ${index} of the differential. Merge the two, or give each a \`sliceName\` of its own.`;
      generation.note(place, 'duplicate', reason);
    }
    const restated = { ...newChange(change.name, element.id ?? change.id, index), element, stated: [index] };
    const merged = combineChanges(restated, change);
    Object.assign(change, { element: merged.element, id: merged.id, index, stated: [...change.stated, index] });
    if (element.sliceName !== undefined) change.idOnly = undefined;
  });
  markSharedRules(root);
  return root;
}

/** A profile can only use the names that its base has, but a new type makes up its own. */
function checkNames(path: string, place: DifferentialPlace, generation: Generation): void {
  const name = path.split('.').find((step, depth) => depth > 0 && !ELEMENT_NAME.test(step));
  if (name === undefined) return;
  const reason = `\`${name}\` cannot be an element's name, which has at most 64 characters and no white space or punctuation.`;
  generation.tolerate(place, 'malformed', reason);
}

/** Returns the changes on the path from the root to an element, and creates those that do not exist yet. */
function descend(open: Change[], element: ElementDefinition, index: number, slices: SliceIndex): Change[] {
  const steps = element.path.split('.');
  const hints = sliceNamesInId(element, steps);
  const chain = open.slice(0, 1);
  let followsOpen = true;
  for (let depth = 1; depth < steps.length; depth++) {
    const [parent, name] = [chain[depth - 1] as Change, steps[depth] as string];
    let entry = parent.children.find((child) => child.name === name);
    if (!entry) parent.children.push((entry = newChange(name, `${parent.id}.${name}`, index)));

    const isLast = depth === steps.length - 1;
    const openSlice: string | undefined =
      followsOpen && !isLast && open[depth]?.name === name ? open[depth]?.sliceName : undefined;
    const sliceName: string | undefined = (isLast ? element.sliceName : undefined) ?? hints[depth] ?? openSlice;
    const byName = slices.get(entry) ?? new Map<string | undefined, Change>([[undefined, entry]]);
    slices.set(entry, byName);
    let change: Change | undefined = byName.get(sliceName);
    if (!change) {
      change = {
        ...newChange(name, `${entry.id}:${sliceName}`, index),
        sliceName,
        idOnly: { slice: openSlice },
      };
      entry.slices.push(change);
      byName.set(sliceName, change);
    }
    followsOpen &&= change === open[depth];
    chain.push(change);
  }
  return chain;
}

function sliceNamesInId({ id }: ElementDefinition, steps: string[]): (string | undefined)[] {
  const idSteps = id?.split('.') ?? [];
  if (idSteps.length !== steps.length) return [];
  return idSteps.map((step, depth) => {
    const sliceName = step.split(':')[1];
    // In `valueQuantity:valueQuantity`, the slice name only repeats the path.
    return sliceName === steps[depth] || sliceName === '' ? undefined : sliceName;
  });
}

function newChange(name: string, id: string, index: number | undefined): Change {
  return { name, id, index, stated: [], children: [], slices: [] };
}
