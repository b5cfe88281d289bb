// Slices of repeating elements: https://hl7.org/fhir/profiling.html#slicing
import { maxOf } from '../fhir/element.js';
import { constrain, type ChangeContext } from './apply.js';
import type { Change } from './change.js';
import { contentOf } from './expand.js';
import { quoted, type Generation } from './generation.js';
import { isExtension, typeCodes, withElement, type SnapshotNode } from './node.js';
import { withSharedRules } from './shared-rules.js';
import {
  BY_URL,
  byName,
  cappedBy,
  discriminatorsOf,
  itemsRequired,
  mergeSlicing,
  slicedBy,
  type Slicing,
} from './slicing.js';
import { withoutGenericText, withProfileBounds } from './type-profile.js';

/** The element being sliced, before and after the differential, and the slices that it has so far. */
interface Sliced {
  base: SnapshotNode;
  slicer: SnapshotNode;
  /** By name, in the order of the snapshot. */
  slices: Map<string, SnapshotNode>;
  /** The only slice of a closed slicing holds every item, so it needs as many as the element does. */
  holdsEverything: boolean;
  lastChange: Change | undefined;
}

/** Applies a change to an element that is not a choice, with the slices that it adds or constrains. */
export function constrainSliced(base: SnapshotNode, change: Change, context: ChangeContext): SnapshotNode {
  const { generation } = context;
  if (change.slices.length === 0 && !change.element?.slicing) {
    const node = constrain(base, change, context);
    if (change.element?.max !== undefined) checkRoomForSlices(base, node, change, generation);
    return node;
  }
  const slicing = slicingOf(base, change, generation);
  if (!slicing) return nameWithoutSlicing(base, change, context);

  const isNew = !base.element.slicing;
  const start = isNew && isExtension(base) ? { ...base, element: withoutGenericText(base.element) } : base;
  const constrained = constrain(start, change, { generation, withinSlice: isNew && change.slices.length > 0 });
  const slicer = withReferencedChildren(withElement(constrained, { slicing }), change, isNew, generation);
  const holdsEverything = isNew && slicing.rules === 'closed' && change.slices.length === 1;
  const changes = withSharedRules(change);
  const sliced: Sliced = { base, slicer, slices: byName(base.slices), holdsEverything, lastChange: changes.at(-1) };
  checkOrder(base, change, generation);
  for (const slice of changes) addOrConstrain(sliced, slice, generation);

  const result = { ...slicer, slices: [...sliced.slices.values()] };
  checkRoomForSlices(base, result, change, generation);
  const required = itemsRequired(result.slices);
  const isRaised = raisesMinimum(change, isNew, context) && required > (slicer.element.min ?? 0);
  return isRaised ? { ...result, impliedMin: required } : result;
}

/** The inherited slices, and the base's maximum, must leave room for one another (profiling.html#slice-cardinality). */
function checkRoomForSlices(base: SnapshotNode, result: SnapshotNode, change: Change, generation: Generation): void {
  const { max } = (base.slices.length > 0 ? result : base).element;
  const required = itemsRequired(result.slices);
  if (required <= maxOf(max)) return;
  const reason = `Its slices need at least ${required} between them, but its maximum is \`${max}\`.`;
  generation.tolerate(change, 'cardinality', reason);
}

/** Whether the element's minimum is raised to the total of its slices. HL7's tools do so only where the slicing is implied. */
function raisesMinimum({ element, slices }: Change, isNew: boolean, { withinSlice }: ChangeContext): boolean {
  if (!isNew) return !element;
  // HL7's snapshots do not raise it for the only extension of a slice.
  return element ? !element.slicing : !withinSlice || slices.length > 1;
}

/** Inherited slices keep their order, and come before new ones. A re-slice may stand beside its slice. */
function checkOrder(base: SnapshotNode, change: Change, generation: Generation): void {
  const ranks = new Map(base.slices.map(({ element }, rank) => [element.sliceName, rank]));
  const rankOf = ({ sliceName }: Change): number => ranks.get(sliceName) ?? ranks.size;
  const stated = change.slices.filter(({ stated, sliceName }) => stated.length > 0 && !sliceName?.includes('/'));
  const late = stated.find((slice, at) => rankOf(slice) < rankOf(stated[at - 1] ?? slice));
  if (!late) return;
  const before = stated.find((other) => rankOf(other) > rankOf(late));
  const reason = `Inherited slices come first, in the order of the base. Move this one above \`${before?.sliceName}\`.`;
  generation.note(late, 'slicing', reason);
}

function slicingOf(base: SnapshotNode, change: Change, generation: Generation): Slicing | undefined {
  const [inherited, stated] = [base.element.slicing, change.element?.slicing];
  if (inherited) return stated ? mergeSlicing(inherited, stated, change, generation) : inherited;
  if (!stated && isExtension(base)) return BY_URL;
  // Older profiles declare the slicing on the first slice.
  const slicing = stated ?? change.slices[0]?.element?.slicing;
  // The missing base may declare the slicing, so its absence here is no fault.
  if (!slicing && generation.lacksAncestor && !base.element.sliceName) return { rules: 'open' };
  const splitsOneItem = change.element?.max === '1' || slicing?.discriminator?.some(({ type }) => type === 'type');
  if (slicing && maxOf(base.element.max) <= 1 && !splitsOneItem) {
    generation.note(change, 'slicing', 'It does not repeat, so it cannot be sliced. Constrain the element itself.');
  }
  return slicing;
}

/** A single slice of an element that nothing slices only gives that element a name. HL7's own profiles do this. */
export function nameWithoutSlicing(base: SnapshotNode, change: Change, context: ChangeContext): SnapshotNode {
  const [only, ...others] = change.slices;
  if (only && others.length === 0 && !change.element && change.children.length === 0) {
    return withElement(constrain(base, only, context), { sliceName: only.sliceName });
  }
  const names = quoted(change.slices.map(({ sliceName = '' }) => sliceName));
  const reason = `It has slices (${names}) but nothing says how to tell them apart. Add \`slicing\`, with a discriminator, to the element that they slice.`;
  context.generation.skip(change, 'slicing', reason);
  return constrain(base, change, context);
}

/** Lists the children of a sliced content reference. HL7's snapshots do so only in the profile that first slices it. */
function withReferencedChildren(
  slicer: SnapshotNode,
  change: Change,
  isNew: boolean,
  generation: Generation,
): SnapshotNode {
  if (slicer.element.contentReference === undefined) return slicer;
  return { ...slicer, children: isNew ? (contentOf(slicer.element, change, generation)?.children ?? []) : [] };
}

function addOrConstrain(sliced: Sliced, change: Change, generation: Generation): void {
  const { base, slicer, slices } = sliced;
  const { sliceName = '' } = change;
  const [existing, divided] = [slices.get(sliceName), slicedBy(sliceName, slices)];
  if (base.element.slicing?.rules === 'closed' && !existing && !divided) {
    const reason = `The slicing is closed in the base, so \`${sliceName}\` cannot be added. Constrain or re-slice one of its slices.`;
    return generation.skip(change, 'slicing', reason);
  }
  const slice = existing
    ? constrain(existing, change, { generation, withinSlice: true })
    : newSlice(sliced, divided, change, generation);
  const capped = base.element.slicing ? slice : cappedBy(slicer.element, slice);
  slices.set(sliceName, withReslicing(capped, change, slicer, generation));
}

/** A slice starts from the base's element, not from the constrained one; a re-slice from the slice that it divides. */
function newSlice(
  { base, holdsEverything, lastChange }: Sliced,
  divided: SnapshotNode | undefined,
  change: Change,
  generation: Generation,
): SnapshotNode {
  const inherited = base.element.slicing;
  const template = divided ?? base;
  const { slicing, sliceIsConstraining, ...element } = template.element;
  const keepsMinimum = holdsEverything && change.element?.max !== '0';
  const start: SnapshotNode = {
    name: base.name,
    element: { ...element, sliceName: change.sliceName, min: keepsMinimum ? element.min : 0 },
    children: startingChildren(base, divided, change),
    slices: [],
  };
  const slice = constrain(start, change, { generation, withinSlice: !inherited }, 'new-slice');
  if (!inherited) {
    if (isExtension(base)) checkRepeatsOfExtension(slice, base, change, generation);
    return slice;
  }
  // HL7's snapshots hold a slice to the cardinality of its profile's root only where the slicing is inherited.
  if (element.contentReference === undefined)
    return { ...slice, element: withProfileBounds(slice.element, generation) };
  // An element has a content reference or a type, never both (eld-5). Of the slices that are added to an already sliced
  // content reference, HL7's snapshots give the type to all but the last.
  if (change !== lastChange && slice.element.contentReference === undefined) return slice;
  const { type, ...untyped } = slice.element;
  return { ...slice, element: { ...untyped, contentReference: element.contentReference } };
}

/**
 * A profile must stay within the cardinality of its type's root (elementdefinition.html#interpretation). Where the
 * slicing is inherited, HL7's tools lower the maximum without a word, so published guides rely on that.
 */
function checkRepeatsOfExtension(
  slice: SnapshotNode,
  base: SnapshotNode,
  change: Change,
  generation: Generation,
): void {
  const [stated, allowed] = [change.element?.max, slice.element.max];
  if (stated === undefined || maxOf(stated) <= maxOf(allowed) || allowed === base.element.max) return;
  const reason = `The maximum \`${stated}\` is above the \`${allowed}\` that the extension's definition allows.`;
  generation.tolerate(change, 'cardinality', reason);
}

/** A slice lists children where the base does, unless the slicing is inherited: then only to constrain them. */
function startingChildren(
  base: SnapshotNode,
  divided: SnapshotNode | undefined,
  change: Change,
): readonly SnapshotNode[] {
  if (isExtension(base) && change.element?.type?.[0]?.profile && !divided) return [];
  const { children } = divided ?? base;
  if (!base.element.slicing && base.children.length > 0) return children;
  const isBackbone = typeCodes(base.element).every((code) => ['BackboneElement', 'Element', 'Base'].includes(code));
  return change.children.length > 0 && (divided || isBackbone) ? children : [];
}

/** Slicing on a slice is for its re-slices, unless it only repeats that of the sliced element. */
function withReslicing(
  slice: SnapshotNode,
  change: Change,
  slicer: SnapshotNode,
  generation: Generation,
): SnapshotNode {
  const [stated, outer] = [change.element?.slicing, slicer.element.slicing];
  if (!stated || !outer) return slice;
  const repeats = discriminatorsOf(stated).join() === discriminatorsOf(outer).join() && stated.rules === outer.rules;
  const inherited = slice.element.slicing;
  if (inherited) return withElement(slice, { slicing: mergeSlicing(inherited, stated, change, generation) });
  return repeats ? slice : withElement(slice, { slicing: stated });
}
