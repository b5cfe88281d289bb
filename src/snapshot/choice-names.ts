// The ways in which a differential can name one type of a choice: https://hl7.org/fhir/elementdefinition.html#typesx
import { fhirTypeOf, upperFirst } from '../fhir/element.js';
import type { ElementDefinitionType } from '../fhir/types.js';
import { combineChanges, combineLists, type Change } from './change.js';
import type { Generation } from './generation.js';
import { isChoice, typeCodes, type SnapshotNode } from './node.js';
import { isTypeSlicing } from './slicing.js';

/** The type of a choice that a name such as `valueQuantity` picks. */
export function typeNamedBy(choice: SnapshotNode, name: string | undefined): ElementDefinitionType | undefined {
  if (!isChoice(choice) || !name?.startsWith(choice.name.slice(0, -3))) return undefined;
  return choice.element.type?.find((type) => nameFor(choice, fhirTypeOf(type)) === name);
}

/** One change for a choice, with a slice for each type that is named, however the differential spells it. */
export function asSlices(base: SnapshotNode, changes: [Change, ...Change[]], generation: Generation): Change {
  let own: Change = { ...changes[0], name: base.name, element: undefined, stated: [], children: [], slices: [] };
  const renamed = changes.filter(({ name }) => typeNamedBy(base, name));
  for (const change of changes.filter((candidate) => !renamed.includes(candidate))) {
    if (change.name !== base.name) {
      generation.note(change, 'unknown-path', `There is no element \`${change.name}\`. Write \`${base.name}\`.`);
    }
    own = combineChanges(own, change);
  }
  const spelled = renamed.flatMap((change) => {
    const itself = change.element || change.children.length > 0 ? [{ ...change, slices: [] }] : [];
    return [...itself, ...change.slices].map((slice) => ({ ...slice, sliceName: slice.sliceName ?? change.name }));
  });
  const written = [...own.slices, ...spelled].sort((a, b) => (a.index ?? 0) - (b.index ?? 0));
  const isByType = isTypeSlicing(own.element?.slicing ?? base.element.slicing);
  // HL7's tools do not rename a slice if the differential says nothing else about the choice.
  const isLone = written.length === 1 && renamed.length === 0 && !own.element && !base.element.slicing;
  const named = isByType && !isLone ? withProperNames(base, written, generation) : written;
  const slices = combineLists(
    [],
    named.map((slice) => ({ ...slice, name: base.name })),
  );

  const itself = slices.find((slice) => meansTheChoice(slice, own, base));
  const result = { ...own, slices: slices.filter((slice) => slice !== itself) };
  return itself ? combineChanges(result, itself) : result;
}

/**
 * Whether what looks like a slice is the choice itself: either an older base gave the choice that slice name, or a path
 * such as `valueQuantity.code` goes through the only type of a choice that is not sliced.
 */
function meansTheChoice({ sliceName, element }: Change, own: Change, base: SnapshotNode): boolean {
  if (sliceName === base.element.sliceName) return true;
  const [code, ...others] = typeCodes(own.element?.type ? own.element : base.element);
  const isSliced = (own.element?.slicing ?? base.element.slicing) !== undefined;
  return !element && !isSliced && code !== undefined && others.length === 0 && sliceName === nameFor(base, code);
}

/** A type slice is named after its type. Slices that share a type keep their own names, so that their ids differ. */
function withProperNames(base: SnapshotNode, slices: Change[], generation: Generation): Change[] {
  const proper = slices.map((slice) => properName(base, slice));
  return slices.map((slice, position) => {
    const sliceName = proper[position];
    const isKnown = base.slices.some(({ element }) => element.sliceName === slice.sliceName);
    if (sliceName === undefined || sliceName === slice.sliceName || isKnown) return slice;
    if (generation.definitions.release !== 'STU3') {
      const reason = `A slice for this type must be named \`${sliceName}\`, not \`${slice.sliceName}\`.`;
      generation.note(slice, 'slicing', reason);
    }
    return proper.filter((name) => name === sliceName).length > 1 ? slice : { ...slice, sliceName };
  });
}

function properName(base: SnapshotNode, slice: Change): string | undefined {
  if (slice.sliceName?.includes('/')) return undefined;
  if (typeNamedBy(base, slice.name)) return slice.name;
  const [code, ...others] = slice.element ? typeCodes(slice.element) : [];
  const name = code !== undefined && others.length === 0 ? nameFor(base, code) : undefined;
  // A name that picks one type while `type` states another is a fault of its own.
  return typeNamedBy(base, slice.sliceName) || !typeNamedBy(base, name) ? undefined : name;
}

function nameFor(choice: SnapshotNode, code: string): string {
  return choice.name.slice(0, -3) + upperFirst(code);
}
