// Compares two snapshots element by element, so that what a profile inherits is compared too.
import { typeUrl } from '../fhir/canonical.js';
import { elementTree, walkTree, type ElementTree } from '../fhir/element-tree.js';
import { canonicalIn, choiceValue, fhirTypeOf, referencedPath } from '../fhir/element.js';
import { LIMITS } from '../fhir/limits.js';
import { objectsOf, textsOf } from '../fhir/loose-json.js';
import { asJson, type ElementDefinition, type JsonObject, type StructureDefinition } from '../fhir/types.js';
import { SnapshotError } from '../snapshot/error.js';
import { extensionsNamed } from '../snapshot/lineage.js';
import { typeCodes } from '../snapshot/node.js';
import { lenientSnapshot } from '../snapshot/resolve.js';
import { both, changeOf, compatible, forBoth, forReceivers, forSenders, impactOf, membersChanged } from './change.js';
import { paired, shown, within, type Change, type Impact, type Pair } from './change.js';
import { compareElements } from './elements.js';
import { unversioned, type Side, type Sides } from './sides.js';

export function compareProfiles(resources: Pair<JsonObject>, sides: Sides): Change[] {
  const structures = both(resources, (json, side) =>
    sides[side].definitions.normalise(json as unknown as StructureDefinition),
  );
  const { before, after } = both(structures, (structure, side) => snapshotOf(structure, sides[side]));
  const header = compareHeaders(structures);
  if (structures.before.type !== structures.after.type && structures.after.kind !== 'logical') return header;
  const elements =
    before && after ? compareTrees({ before: before.tree, after: after.tree }, after.tree.name, sides) : [];
  // What could not be put into a snapshot was not compared above.
  const isUndecided =
    !(before?.isWhole && after?.isWhole) &&
    shown(resources.before.differential) !== shown(resources.after.differential);
  return [
    ...header,
    ...(isUndecided ? changeOf('content', undefined, 'differential', forBoth('noSnapshot')) : []),
    ...elements,
  ];
}

function snapshotOf(
  stated: StructureDefinition | undefined,
  side: Side,
): { tree: ElementTree; isWhole: boolean } | undefined {
  if (!stated) return undefined;
  try {
    const { structure, skipped } = lenientSnapshot(stated, side.definitions);
    return { tree: elementTree(structure.snapshot?.element ?? []), isWhole: skipped.length === 0 };
  } catch (error) {
    if (error instanceof SnapshotError) return undefined;
    throw error;
  }
}

function compareHeaders(structures: Pair<StructureDefinition>): Change[] {
  const { before, after } = both(structures, asJson);
  const bases = both({ before, after }, ({ baseDefinition }) => unversioned(baseDefinition));
  const contexts = both({ before, after }, ({ context }) =>
    objectsOf(context).flatMap((one) => textsOf(one.expression)),
  );
  const invariants = both({ before, after }, ({ contextInvariant }) => textsOf(contextInvariant));
  const imposed = both(structures, (structure) =>
    unversioned(extensionsNamed(structure, 'structuredefinition-imposeProfile').map(canonicalIn)),
  );
  const [narrower, wider] = [impactOf(true, false), impactOf(false, true)];
  return [
    ...changeOf('type', before.type, after.type, impactOf(true, true)),
    ...changeOf('base', bases.before, bases.after, compatible('rebased')),
    ...changeOf('abstract', before.abstract === true, after.abstract === true, after.abstract ? narrower : wider),
    // An extension that may stand on any element loses nothing with its other contexts.
    ...membersChanged(
      'context',
      contexts,
      contexts.after.includes('Element') ? compatible('equivalent') : narrower,
      compatible('optionAdded'),
    ),
    ...membersChanged('constraint', invariants, wider, narrower),
    ...membersChanged('profile', imposed, wider, narrower),
  ];
}

function compareTrees(trees: Pair<ElementTree>, id: string, sides: Sides): Change[] {
  const elements = both(trees, ({ element }) => element);
  const own = within(id, compareElements(elements, sides));
  if (elements.before.max === '0' || elements.after.max === '0') return own;
  return [...own, ...compareChildren(trees, id, sides), ...compareSlices(trees, id, sides)];
}

function compareChildren(trees: Pair<ElementTree>, id: string, sides: Sides): Change[] {
  if (trees.before.children.length + trees.after.children.length === 0) return [];
  // Two profiles that contain themselves could otherwise take turns to supply children for ever.
  if (id.split('.').length > LIMITS.nestingDepth) return [];
  // A snapshot lists a type's children only where it constrains one, so the other side may have to take them from the type.
  const children = both(trees, (tree, side) => {
    const other = trees[side === 'before' ? 'after' : 'before'];
    return tree.children.length > 0 || !tree.parent
      ? tree.children
      : impliedChildren(tree.element, other.element, sides[side]);
  });
  const { before: was, after: is } = both(trees, ({ element }) => typeCodes(element));
  const hasSameTypes = was.join() === is.join();
  if (was.length > 0 && is.length > 0 && !was.some((code) => is.includes(code))) return [];
  // Older snapshots rename `value[x]` to `valueQuantity`; the base path stays the same.
  return paired(
    children,
    ({ name }) => name,
    ({ element }) => element.base?.path,
  ).flatMap(({ before, after }) => {
    const childId = `${id}.${(after ?? before)?.name}${after?.element.sliceName ? `:${after.element.sliceName}` : ''}`;
    if (before && after) return compareTrees({ before, after }, childId, sides);
    // A child that came or went with a type is covered by the change of type.
    if (!hasSameTypes) return [];
    const impact = after?.element.min ? forSenders('required') : compatible('optionAdded');
    return within(
      childId,
      changeOf('element', cardinalityOf(before), cardinalityOf(after), after ? impact : forBoth('elementRemoved')),
    );
  });
}

/** The children that an element has by its type. Of several types, the one that `counterpart` has is taken. */
function impliedChildren(element: ElementDefinition, counterpart: ElementDefinition, side: Side): ElementTree[] {
  const { definitions } = side;
  const path = referencedPath(element);
  if (path) {
    const owner = snapshotOf(
      definitions.structure(element.contentReference?.split('#')[0] || typeUrl(path.split('.')[0] ?? '')),
      side,
    );
    return (owner ? [...walkTree(owner.tree)] : []).find((tree) => tree.element.id === path)?.children ?? [];
  }
  const types = element.type?.filter(
    (type) => element.type?.length === 1 || typeCodes(counterpart).includes(fhirTypeOf(type)),
  );
  const [type, ...others] = types ?? [];
  if (!type || others.length > 0) return snapshotOf(definitions.type('Element'), side)?.tree.children ?? [];
  const profile = type.profile?.length === 1 && type.profile[0] ? definitions.structure(type.profile[0]) : undefined;
  return (snapshotOf(profile, side) ?? snapshotOf(definitions.type(fhirTypeOf(type)), side))?.tree.children ?? [];
}

function compareSlices(trees: Pair<ElementTree>, id: string, sides: Sides): Change[] {
  const slices = both(trees, (tree) => tree.slices);
  const unslicedId = id.replace(/:[^.]*$/, '');
  return paired(slices, ({ element }) => element.sliceName, valuesFixedIn).flatMap(({ before, after }) => {
    const sliceId = `${unslicedId}:${(after ?? before)?.element.sliceName}`;
    if (!before || !after)
      return compareLoneSlice((after ?? before) as ElementTree, after ? 'after' : 'before', trees, sliceId, sides);
    const renamed = changeOf('slice', before.element.sliceName, after.element.sliceName, compatible('renamed'));
    return [...within(sliceId, renamed), ...compareTrees({ before, after }, sliceId, sides)];
  });
}

/** What a slice fixes and which profiles it names, by which it is recognised under a new name. */
function valuesFixedIn(slice: ElementTree): string | undefined {
  return shown(
    [...walkTree(slice)].flatMap(({ element }) => [
      ...unversioned(element.type?.flatMap(({ profile }) => profile ?? [])),
      ...[(choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern'))?.value ?? []].flat(),
    ]),
  );
}

/** A slice that only one side has. On the other side, its items had only the rules of the sliced element. */
function compareLoneSlice(
  slice: ElementTree,
  side: keyof Pair<unknown>,
  sliced: Pair<ElementTree>,
  id: string,
  sides: Sides,
): Change[] {
  const isAdded = side === 'after';
  const other = sliced[isAdded ? 'before' : 'after'];
  const { min = 0, max, type } = slice.element;
  const codes = typeCodes(slice.element);
  const kept = other.element.type?.filter((one) => codes.includes(fhirTypeOf(one)));
  const isChoice = slice.name.endsWith('[x]');
  // A slice that came or went with its type is covered by the change of type.
  if (isChoice && !kept?.length) return [];
  const isClosed = other.element.slicing?.rules === 'closed' && !isChoice;
  const [isStricter, isLooser] = [min > 0 || (max === '0' && !isClosed), isClosed && max !== '0'];
  let impact: Impact = isAdded ? impactOf(isStricter, isLooser) : impactOf(isLooser, isStricter);
  if (!isStricter && !isLooser) impact = compatible(isAdded ? 'optionalSliceAdded' : 'optionalSliceRemoved');
  if (min > 0 && !isLooser) impact = isAdded ? forSenders('required') : forReceivers('optional');
  const own = within(
    id,
    changeOf('slice', isAdded ? undefined : cardinalityOf(slice), isAdded ? cardinalityOf(slice) : undefined, impact),
  );
  if (isClosed || max === '0') return own;

  // An extension's definition applies whether or not a slice names it, so only must-support is new.
  if (codes.join() === 'Extension') {
    const unmarked = { ...slice, element: { ...slice.element, mustSupport: other.element.mustSupport } };
    return [...own, ...compareTrees({ before: unmarked, after: unmarked, [side]: slice }, id, sides)];
  }
  const { short, definition, comment, requirements, slicing } = slice.element;
  const element = {
    ...other.element,
    min,
    max,
    type: kept?.length ? kept : type,
    short,
    definition,
    comment,
    requirements,
    slicing,
  };
  const unsliced = { ...other, element, slices: [] };
  const inside = compareTrees({ before: unsliced, after: unsliced, [side]: slice }, id, sides);
  return [
    ...own,
    ...inside.filter((change) => change.breaks.length > 0 && !selectsItems(change, id, sliced[side].element)),
  ];
}

/** A rule on a discriminator says which items are in the slice, and refuses none (profiling.html#discriminator). */
function selectsItems({ element = '', property }: Change, sliceId: string, { slicing }: ElementDefinition): boolean {
  const stepsOf = (path: string): string =>
    `${path.replace(/:[^.]*|\[x\]|\$this|\.?(resolve|ofType)\(.*/g, '')}.`.replace(/^\.+/, '');
  const path = stepsOf(element.slice(sliceId.length));
  return (slicing?.discriminator ?? []).some(({ type, path: written }) => {
    const wanted = stepsOf(written);
    if (property === 'min') return wanted.startsWith(path);
    if (type === 'exists') return property === 'max' && path === wanted;
    if (['type', 'profile', 'target'].includes(property)) return path === wanted;
    if (type === 'type' || type === 'profile') return false;
    return ['fixed', 'binding', 'valueSet'].includes(property) && (path.startsWith(wanted) || wanted.startsWith(path));
  });
}

function cardinalityOf(tree: ElementTree | undefined): string | undefined {
  return tree && `${tree.element.min ?? 0}..${tree.element.max ?? '*'}`;
}
