import { fhirTypeOf } from '../fhir/element.js';
import type { ElementDefinitionType } from '../fhir/types.js';
import { constrain, type ChangeContext } from './apply.js';
import type { Change } from './change.js';
import { asSlices, typeNamedBy } from './choice-names.js';
import { quoted, type Generation } from './generation.js';
import { typeCodes, withElement, type SnapshotNode } from './node.js';
import { withSharedRules } from './shared-rules.js';
import { nameWithoutSlicing } from './slices.js';
import { BY_TYPE, cappedBy, isTypeSlicing, type Slicing } from './slicing.js';
import { narrowedType, typeNotAllowed } from './type-rules.js';

/** A choice before and after the differential's change to the element itself. */
interface Choice {
  base: SnapshotNode;
  slicer: SnapshotNode;
}

/** Applies the changes to a choice, be they written as `value[x]`, `value[x]:valueQuantity` or `valueQuantity`. */
export function constrainChoice(
  base: SnapshotNode,
  changes: [Change, ...Change[]],
  context: ChangeContext,
): SnapshotNode {
  const { generation } = context;
  const written = asSlices(base, changes, generation);
  const change = { ...written, slices: written.slices.filter((slice) => hasAllowedType(base, slice, generation)) };
  const [first, ...others] = change.slices;
  if (!first && !change.element?.slicing) return constrain(base, change, context);

  const isImplied = !change.element && change.children.length === 0 && !base.element.slicing;
  const lone =
    isImplied && first && others.length === 0 && constrainOnlySlice(base, { change, written: changes[0] }, context);
  if (lone) return lone;

  let slicer = constrain(base, change, { generation, withinSlice: false });
  // As in HL7's snapshots, the only slice of a required choice is required unless it says otherwise.
  const least = others.length === 0 && base.slices.length === 0 ? base.element.min : 0;
  const changed = withSharedRules(change).map((slice) => typeSlice({ base, slicer }, slice, least, generation));
  const names = changed.map(({ element }) => element.sliceName);
  const slices = [...changed, ...base.slices.filter(({ element }) => !names.includes(element.sliceName))];
  if (isImplied && namingRulesOut(base, generation)) {
    slicer = keepTypes(slicer, (code) => slices.some((slice) => holds(slice, code)));
  }
  slicer = keepTypes(slicer, (code) => !isProhibited(slices, code));
  slicer = narrowToRequired({ base, slicer }, change, changed, generation);
  return withElement({ ...slicer, slices }, { slicing: slicingOf({ base, slicer }, slices, change, generation) });
}

/** Reports a new slice for a type that the choice does not have, which is then left out. */
function hasAllowedType(base: SnapshotNode, slice: Change, generation: Generation): boolean {
  const { sliceName = '', element } = slice;
  if (base.slices.some((known) => known.element.sliceName === sliceName)) return true;
  if (element?.type?.length) return element.type.some((type) => narrowedType(base.element, type, slice, generation));
  const stem = base.name.slice(0, -3);
  const suffix = sliceName.startsWith(stem) ? sliceName.slice(stem.length) : '';
  if (!/^[A-Z]\w+$/.test(suffix) || typeNamedBy(base, sliceName)) return true;
  generation.skip(slice, 'type', typeNotAllowed(suffix, base.element));
  return false;
}

/**
 * Follows HL7's snapshots where a differential states one slice of a choice and nothing else about that choice.
 * Returns undefined where the ordinary rules apply.
 */
function constrainOnlySlice(
  base: SnapshotNode,
  { change, written }: { change: Change; written: Change },
  context: ChangeContext,
): SnapshotNode | undefined {
  const [slice] = change.slices;
  if (!slice || slice.element?.max === '0') return undefined;
  const [choice, isTyped] = [{ base, slicer: base }, slice.element?.type !== undefined];
  if (!isTyped && !slice.sliceName?.startsWith(base.name.slice(0, -3)))
    return nameWithoutSlicing(base, change, context);
  if (context.withinSlice && written.slices.length === 0) {
    return constrain(withElement(base, { type: sliceTypes(choice, slice) }), slice, context);
  }
  if (!context.withinSlice && !(isTyped && written.name === base.name)) return undefined;
  // The choice itself keeps its types and its minimum.
  const slices = [typeSlice(choice, slice, isExtensionValue(base) ? base.element.min : 0, context.generation)];
  const isClosed = context.withinSlice || namingRulesOut(base, context.generation) || coversAll(slices, base);
  return withElement({ ...base, slices }, { slicing: { ...BY_TYPE, rules: isClosed ? 'closed' : 'open' } });
}

/** In STU3, and in any extension's value, naming some types rules out the rest. */
function namingRulesOut(base: SnapshotNode, { definitions }: Generation): boolean {
  return isExtensionValue(base) || definitions.release === 'STU3';
}

function isExtensionValue({ element }: SnapshotNode): boolean {
  return element.base?.path === 'Extension.value[x]';
}

/** The types that a new slice starts with: the type in its name, with any profiles that the choice gives that type. */
function sliceTypes({ base, slicer }: Choice, change: Change): ElementDefinitionType[] | undefined {
  const [name] = change.sliceName?.split('/') ?? [];
  const type = typeNamedBy(change.element?.type ? base : slicer, name) ?? typeNamedBy(base, name);
  return type ? [type] : base.element.type;
}

/** `least` is the minimum of a new slice that states none. */
function typeSlice(choice: Choice, change: Change, least: number | undefined, generation: Generation): SnapshotNode {
  const { base, slicer } = choice;
  const context = { generation, withinSlice: true };
  const existing = base.slices.find(({ element }) => element.sliceName === change.sliceName);
  if (existing) return constrain(existing, change, context);

  const { slicing, ...inherited } = base.element;
  const min = change.element?.max === '0' ? 0 : least;
  const element = { ...inherited, sliceName: change.sliceName, min, type: sliceTypes(choice, change) };
  return cappedBy(slicer.element, constrain({ ...base, element, slices: [] }, change, context, 'new-slice'));
}

function coversAll(slices: readonly SnapshotNode[], { element }: SnapshotNode): boolean {
  return typeCodes(element).every((code) => slices.some((slice) => holds(slice, code)));
}

function holds(slice: SnapshotNode, code: string): boolean {
  return typeCodes(slice.element).includes(code);
}

function isProhibited(slices: SnapshotNode[], code: string): boolean {
  const own = slices.filter((slice) => holds(slice, code));
  return own.length > 0 && own.every(({ element }) => element.max === '0' && element.type?.length === 1);
}

/** Removes the types that fail the test, unless that would leave none. */
function keepTypes(slicer: SnapshotNode, keep: (code: string) => boolean): SnapshotNode {
  const type = slicer.element.type?.filter((candidate) => keep(fhirTypeOf(candidate)));
  return type?.length ? withElement(slicer, { type }) : slicer;
}

/** A choice has one value, so a slice that the differential requires leaves no room for another type. */
function narrowToRequired(
  { base, slicer }: Choice,
  change: Change,
  changed: SnapshotNode[],
  generation: Generation,
): SnapshotNode {
  const at = change.slices.findIndex(({ element }) => (element?.min ?? 0) > 0);
  const [stated, required] = [change.slices[at], changed[at]];
  if (!stated || !required) return slicer;
  const rivals = changed
    .slice(at + 1)
    .filter(({ element }) => element.max !== '0' && !element.sliceName?.startsWith(`${stated.sliceName}/`));
  if (rivals.length > 0) {
    const names = quoted(rivals.map(({ element }) => element.sliceName ?? ''));
    const reason = `This slice is required and the choice has only one value, so ${names} can never occur. Require \`${slicer.name}\` itself and make the slices optional.`;
    generation.note(stated, 'slicing', reason);
  }
  const narrowed = keepTypes(slicer, (code) => holds(required, code));
  // HL7's snapshots leave the minimum as it is where the slicing is inherited.
  return base.element.slicing ? narrowed : withElement(narrowed, { min: Math.max(1, slicer.element.min ?? 0) });
}

function slicingOf({ base, slicer }: Choice, slices: SnapshotNode[], change: Change, generation: Generation): Slicing {
  const [inherited, stated] = [slicer.element.slicing, change.element?.slicing];
  if (stated && (stated.ordered || !isTypeSlicing(stated))) {
    const reason = 'A choice is sliced by `type` at `$this` alone, and unordered, since it has only one value.';
    generation.note(change, 'slicing', reason);
  }
  const slicing = { ...BY_TYPE, ...inherited, ...stated };
  // Where the base's slices cover all its types, closing it ruled nothing out, and nothing can be let back in.
  if (inherited?.rules === 'closed' && !coversAll(base.slices, base)) {
    const allowed = base.slices.flatMap(({ element }) => typeCodes(element));
    const isAdded = ({ element }: SnapshotNode): boolean =>
      element.max !== '0' && typeCodes(element).some((code) => !allowed.includes(code));
    if (slices.some(isAdded) || (slicing.rules !== 'closed' && !coversAll(slices, slicer))) {
      generation.tolerate(
        change,
        'slicing',
        `The slicing is closed in the base, which allows only ${quoted(allowed)}.`,
      );
    }
    return { ...slicing, rules: 'closed' };
  }
  return coversAll(slices, slicer) && isTypeSlicing(slicing) ? { ...slicing, rules: 'closed' } : slicing;
}
