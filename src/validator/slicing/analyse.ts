import type { Definitions } from '../../fhir/definitions.js';
import type { ElementTree } from '../../fhir/element-tree.js';
import { maxOf } from '../../fhir/element.js';
import { objectsOf } from '../../fhir/loose-json.js';
import type { JsonValue } from '../../fhir/types.js';
import { CODED_ELEMENTS } from '../element-steps.js';
import { criterionAt, type Criterion } from './criteria.js';
import { parseDiscriminatorPath, type PathStep } from './discriminator-path.js';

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
  /** The slice that its tests do not tell it from. */
  twin?: ElementTree;
}

export interface Slicing {
  discriminators: readonly Discriminator[];
  rules: 'open' | 'closed' | 'openAtEnd';
  isOrdered: boolean;
  /** One for each slice, in order. */
  matchers: readonly SliceMatcher[];
  /** The slices that the discriminators fail to pick out: a fault of the profile. */
  unworkable: readonly SliceMatcher[];
}

const DEFAULT_SLICE = '@default';
const NAMES_READ = { extension: ['extension'], resolve: ['reference'], type: [] };

export function analyseSlicing(sliced: ElementTree, definitions: Definitions): Slicing {
  const discriminators = discriminatorsOf(sliced);
  const inherited = JSON.stringify(testsFor(sliced, discriminators, definitions));
  const matchers = sliced.slices.map((tree): SliceMatcher => {
    const tests = testsFor(tree, discriminators, definitions);
    const signature = JSON.stringify(tests);
    // Every item meets its base type's binding, so that alone picks out nothing.
    if (tests.every(({ criterion }) => criterion.kind === 'binding' && criterion.isOfBaseType)) {
      return { tree, tests: [], reads: new Set(), signature: '[]', needsConformance: true };
    }
    const reads = new Set(tests.flatMap(namesRead));
    return { tree, tests, reads, signature, needsConformance: signature === inherited && sliced.slices.length > 1 };
  });
  if (discriminators.some(({ type }) => type === 'position')) placeByPosition(matchers);
  else markTwins(matchers);
  const stated = sliced.element.slicing;
  const faulty = matchers.filter(({ needsConformance, tree }) => needsConformance && !isDefaultSlice(tree));
  return {
    discriminators,
    rules: stated?.rules ?? 'open',
    isOrdered: stated?.ordered ?? false,
    matchers,
    // Slicing without a discriminator is allowed, and asks for conformance by design.
    unworkable: discriminators.length > 0 ? faulty : [],
  };
}

export function isDefaultSlice({ element }: ElementTree): boolean {
  return element.sliceName?.endsWith(DEFAULT_SLICE) ?? false;
}

/** Re-slices keep the discriminators of the slicing that they refine. Extensions and choices need state none. */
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
  for (const matcher of matchers) {
    if (matcher.tests.every(({ criterion }) => criterion.kind === 'unavailable')) continue;
    matcher.twin = matchers.find((other) => other !== matcher && other.signature === matcher.signature)?.tree;
    if (matcher.twin) matcher.needsConformance = true;
  }
}
