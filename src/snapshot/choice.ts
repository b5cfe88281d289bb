import { fhirTypeOf } from '../fhir/element.js';
import type { ElementDefinition, ElementDefinitionType } from '../fhir/types.js';
import { constrain, type Scope } from './apply.js';
import type { Change } from './change.js';
import { asSlices, typeNamedBy } from './choice-names.js';
import { quoted, type Generation } from './generation.js';
import { typeCodes, withElement, type SnapshotNode } from './node.js';
import { nameInPlace, withSharedRules } from './slices.js';
import { BY_TYPE, cappedBy, isTypeSlicing, type Slicing } from './slicing.js';
import { typeNotAllowed } from './type-rules.js';

/** Applies the changes to a choice, be they written as `value[x]`, `value[x]:valueQuantity` or `valueQuantity`. */
export function constrainChoice(base: SnapshotNode, changes: [Change, ...Change[]], scope: Scope): SnapshotNode {
  const { generation } = scope;
  const change = asSlices(base, changes, generation);
  const [first, ...others] = change.slices;
  if (!first && !change.element?.slicing) return constrain(base, change, scope);

  const isImplied = !change.element && change.children.length === 0 && !base.element.slicing;
  const picksNoType = first && !first.element?.type && !first.sliceName?.startsWith(base.name.slice(0, -3));
  if (isImplied && picksNoType && others.length === 0) return nameInPlace(base, change, scope);
  const isAloneInSlice = isImplied && scope.withinSlice && others.length === 0 && first?.element?.max !== '0';
  if (first && isAloneInSlice && changes[0].slices.length === 0) {
    return constrain(withElement(base, { type: sliceTypes(base, base, first) }), first, scope);
  }

  let slicer = constrain(base, change, { generation, withinSlice: false });
  const changed = withSharedRules(change).map((slice) =>
    typeSlice({ base, slicer }, slice, !others.length, generation),
  );
  const names = changed.map(({ element }) => element.sliceName);
  const slices = [...changed, ...base.slices.filter(({ element }) => !names.includes(element.sliceName))];
  if (isAloneInSlice) return withElement({ ...slicer, slices }, { slicing: { ...BY_TYPE, rules: 'closed' } });

  // In STU3, and in any extension's value, naming some types rules out the rest.
  const isExtensionValue = base.element.base?.path === 'Extension.value[x]';
  if (isImplied && (isExtensionValue || generation.definitions.release === 'STU3')) {
    slicer = keepTypes(slicer, (code) => slices.some((slice) => holds(slice, code)));
  }
  slicer = keepTypes(slicer, (code) => !isProhibited(slices, code));
  slicer = narrowToRequired(slicer, change, changed, generation);
  return withElement({ ...slicer, slices }, { slicing: slicingOf(slicer, slices, change, generation) });
}

/** The types that a new slice starts with: the one that its name picks, as the sliced element has narrowed it. */
function sliceTypes(base: SnapshotNode, slicer: SnapshotNode, change: Change): ElementDefinitionType[] | undefined {
  const [name] = change.sliceName?.split('/') ?? [];
  const type = typeNamedBy(slicer, name) ?? typeNamedBy(base, name);
  return type ? [type] : base.element.type;
}

function typeSlice(
  { base, slicer }: { base: SnapshotNode; slicer: SnapshotNode },
  change: Change,
  isAlone: boolean,
  generation: Generation,
): SnapshotNode {
  const scope = { generation, withinSlice: true };
  const existing = base.slices.find(({ element }) => element.sliceName === change.sliceName);
  if (existing) return cappedBy(slicer.element, constrain(existing, change, scope));

  const stem = base.name.slice(0, -3);
  const suffix = change.sliceName?.startsWith(stem) ? change.sliceName.slice(stem.length) : '';
  if (/^[A-Z]\w+$/.test(suffix) && !change.element?.type && !typeNamedBy(base, change.sliceName)) {
    throw generation.refusal(change, 'type', typeNotAllowed(suffix, base.element));
  }
  const { slicing, ...inherited } = base.element;
  // As in HL7's snapshots, the only slice of a required choice is required unless it says otherwise.
  const min = isAlone && base.slices.length === 0 && change.element?.max !== '0' ? inherited.min : 0;
  const type = sliceTypes(base, slicer, change);
  const element: ElementDefinition = { ...inherited, sliceName: change.sliceName, min, type };
  return cappedBy(slicer.element, constrain({ ...base, element, slices: [] }, change, scope, 'new-slice'));
}

function holds(slice: SnapshotNode, code: string): boolean {
  return typeCodes(slice.element).includes(code);
}

function isProhibited(slices: SnapshotNode[], code: string): boolean {
  const own = slices.filter((slice) => holds(slice, code));
  return own.length > 0 && own.every(({ element }) => element.max === '0' && element.type?.length === 1);
}

/** An element keeps its types rather than be left with none. */
function keepTypes(slicer: SnapshotNode, keep: (code: string) => boolean): SnapshotNode {
  const type = slicer.element.type?.filter((candidate) => keep(fhirTypeOf(candidate)));
  return type?.length ? withElement(slicer, { type }) : slicer;
}

/** A choice has one value, so a slice that the differential requires leaves no room for another type. */
function narrowToRequired(
  slicer: SnapshotNode,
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
  return withElement(narrowed, { min: Math.max(1, slicer.element.min ?? 0) });
}

function slicingOf(slicer: SnapshotNode, slices: SnapshotNode[], change: Change, generation: Generation): Slicing {
  const [inherited, stated] = [slicer.element.slicing, change.element?.slicing];
  if (stated && (stated.ordered || !isTypeSlicing(stated))) {
    const reason = 'A choice is sliced by `type` at `$this` alone, and unordered, since it has only one value.';
    generation.note(change, 'slicing', reason);
  }
  const slicing = { ...BY_TYPE, ...inherited, ...stated };
  const covered = typeCodes(slicer.element).every((code) => slices.some((slice) => holds(slice, code)));
  return covered && isTypeSlicing(slicing) ? { ...slicing, rules: 'closed' } : slicing;
}
