import type { Definitions } from '../../fhir/definitions.js';
import type { ElementTree } from '../../fhir/element-tree.js';
import { maxOf } from '../../fhir/element.js';
import { objectsOf } from '../../fhir/loose-json.js';
import type { JsonValue, StructureDefinition } from '../../fhir/types.js';
import { CODED_ELEMENTS } from '../element-steps.js';
import { derivesFrom, inBaseProfile } from '../inheritance/base-profile.js';
import { valueIncludes } from '../../fhir/pattern.js';
import { criterionAt, type Criterion } from './criteria.js';
import { parseDiscriminatorPath, type PathStep } from './discriminator-path.js';
import { SliceIndex } from './slice-index.js';

export interface Discriminator {
  type: string;
  path: string;
}

export interface SliceTest {
  path: string;
  steps: readonly PathStep[];
  criterion: Criterion;
}

export interface SliceMatcher {
  tree: ElementTree;
  /** All must hold for an item to be in the slice. */
  tests: readonly SliceTest[];
  /** The names of the elements that the tests read. */
  reads: ReadonlySet<string>;
  /** The same for slices, of any profile, that take the same items. */
  signature: string;
  /** `position`: the indexes that the slice covers, the end exclusive. */
  span?: [start: number, end: number];
  /** The tests are not enough, so an item must also conform to the slice. */
  needsConformance: boolean;
  /** It takes the items that are in no other slice (https://hl7.org/fhir/profiling.html#default-slice). */
  isDefault: boolean;
  /** Another slice with the same tests. */
  twin?: ElementTree;
}

export interface Slicing {
  discriminators: readonly Discriminator[];
  rules: 'open' | 'closed' | 'openAtEnd';
  isOrdered: boolean;
  /** One for each slice, in order. */
  matchers: readonly SliceMatcher[];
  index: SliceIndex;
  /** The slices with a minimum, by their place in `matchers`. */
  required: readonly number[];
  /** The place of the default slice, or -1. */
  defaultSlice: number;
  /** The slices that the discriminators fail to pick out: a fault of the profile. */
  unworkable: readonly SliceMatcher[];
}

const DEFAULT_SLICE = '@default';
const NAMES_READ = { extension: ['extension'], resolve: ['reference'], type: [] };

/** Works out what each slice expects at the discriminators' paths. `structure` is the profile that the tree is part of. */
export function analyseSlicing(sliced: ElementTree, structure: StructureDefinition, definitions: Definitions): Slicing {
  const discriminators = discriminatorsOf(sliced);
  const matchers = sliced.slices.map((tree): SliceMatcher => {
    const stated = testsFor(tree, discriminators, definitions);
    // Every item meets its base type's binding, so that alone picks out nothing.
    const tests = stated.every(({ criterion }) => criterion.kind === 'binding' && criterion.isOfBaseType) ? [] : stated;
    return {
      tree,
      tests,
      reads: new Set(tests.flatMap(namesRead)),
      signature: JSON.stringify(tests),
      needsConformance: tests.length === 0,
      isDefault: tree.element.sliceName?.endsWith(DEFAULT_SLICE) ?? false,
    };
  });
  if (discriminators.some(({ type }) => type === 'position')) placeByPosition(matchers);
  else {
    // A slice that expects only what all the items must have would take the other slices' items too.
    const ofAllItems = matchers.length > 1 && JSON.stringify(testsFor(sliced, discriminators, definitions));
    for (const matcher of matchers.filter(({ signature }) => signature === ofAllItems)) {
      matcher.needsConformance ||= !wasNarrowedTo(matcher, matchers, structure, definitions);
    }
    markTwins(matchers);
  }
  const stated = sliced.element.slicing;
  const faulty = matchers.filter(({ needsConformance, isDefault }) => needsConformance && !isDefault);
  return {
    discriminators,
    rules: stated?.rules ?? 'open',
    isOrdered: stated?.ordered ?? false,
    matchers,
    index: new SliceIndex(matchers),
    required: matchers.flatMap(({ tree }, slice) => (tree.element.min ? slice : [])),
    defaultSlice: matchers.findIndex(({ isDefault }) => isDefault),
    // Slicing without a discriminator is allowed, and asks for conformance by design.
    unworkable: discriminators.length > 0 ? faulty : [],
  };
}

/**
 * Whether the sliced element was narrowed to what this slice expects, after the slices had been defined. The slice's
 * tests are then its own, and still pick out its items. The other slices show that, or else the base profile does.
 */
function wasNarrowedTo(
  { tree, tests }: SliceMatcher,
  matchers: readonly SliceMatcher[],
  structure: StructureDefinition,
  definitions: Definitions,
): boolean {
  const othersDiffer = matchers.some((other) =>
    other.tests.some(({ path, criterion }) =>
      tests.some((own) => own.path === path && goesBeyond(criterion, own.criterion, definitions)),
    ),
  );
  if (othersDiffer) return true;
  const base = inBaseProfile(tree, structure, definitions);
  const before = base?.tree.sliced && analyseSlicing(base.tree.sliced, base.structure, definitions);
  return before?.matchers.some((matcher) => matcher.tree === base?.tree && !matcher.needsConformance) ?? false;
}

/** Whether the first criterion is known to accept something that the second does not. */
function goesBeyond(criterion: Criterion, limit: Criterion, definitions: Definitions): boolean {
  if (criterion.kind === 'value' && limit.kind === 'value') return !valueIncludes(criterion.value, limit.value);
  if (criterion.kind === 'type' && limit.kind === 'type') {
    return criterion.types.some((name) => !limit.types.some((allowed) => definitions.model.type(name)?.isA(allowed)));
  }
  if (criterion.kind !== 'profile' || limit.kind !== 'profile') return false;
  return criterion.profiles.some(
    ({ canonical }) => !limit.profiles.some((allowed) => derivesFrom(canonical, allowed.canonical, definitions)),
  );
}

/** Re-slices keep the discriminators of the slicing that they refine. Extensions go by URL and choices by type. */
function discriminatorsOf(sliced: ElementTree): Discriminator[] {
  const stated = sliced.element.slicing?.discriminator?.filter(({ path }) => typeof path === 'string') ?? [];
  if (stated.length > 0) return stated;
  if (sliced.sliced) return discriminatorsOf(sliced.sliced);
  if (sliced.name.endsWith('[x]')) return [{ type: 'type', path: '$this' }];
  return /^(modifierE|e)xtension$/.test(sliced.name) ? [{ type: 'value', path: 'url' }] : [];
}

function testsFor(tree: ElementTree, discriminators: readonly Discriminator[], definitions: Definitions): SliceTest[] {
  return discriminators.flatMap(({ type, path }) => {
    const steps = type === 'position' ? undefined : parseDiscriminatorPath(path);
    const criterion = steps && criterionAt(tree, steps, { type, definitions });
    return criterion ? [{ path, steps, criterion }] : [];
  });
}

function namesRead({ steps, criterion }: SliceTest): string[] {
  const path = steps.flatMap((step) => (step.kind === 'child' ? step.name : NAMES_READ[step.kind]));
  return [...path, ...namesInCriterion(criterion)];
}

function namesInCriterion(criterion: Criterion): string[] {
  if ('of' in criterion) return criterion.of.flatMap(namesInCriterion);
  if (criterion.kind === 'binding') return [...CODED_ELEMENTS];
  return criterion.kind === 'value' ? keysIn(criterion.value) : [];
}

function keysIn(value: JsonValue | undefined): string[] {
  return objectsOf(value).flatMap((object) =>
    Object.entries(object).flatMap(([key, inner]) => [key, ...keysIn(inner)]),
  );
}

function placeByPosition(matchers: readonly SliceMatcher[]): void {
  let start = 0;
  for (const matcher of matchers) {
    matcher.span = [start, (start += maxOf(matcher.tree.element.max))];
    matcher.signature += matcher.span;
    matcher.needsConformance = false;
  }
}

function markTwins(matchers: readonly SliceMatcher[]): void {
  const firstWith = new Map<string, SliceMatcher>();
  for (const matcher of matchers) {
    if (matcher.tests.every(({ criterion }) => criterion.kind === 'unavailable')) continue;
    const first = firstWith.get(matcher.signature);
    if (first) {
      [matcher.twin, first.twin] = [first.tree, first.twin ?? matcher.tree];
      matcher.needsConformance = first.needsConformance = true;
    } else firstWith.set(matcher.signature, matcher);
  }
}
