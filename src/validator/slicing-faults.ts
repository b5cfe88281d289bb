import type { Definitions } from '../fhir/definitions.js';
import { elementTree, walkTree, type ElementTree } from '../fhir/element-tree.js';
import { choiceValue, fhirTypeOf } from '../fhir/element.js';
import type { StructureDefinition } from '../fhir/types.js';
import { withSnapshot } from '../snapshot/resolve.js';
import { analyseSlicing, type Discriminator, type Slicing } from './slicing/analyse.js';
import { criterionAt } from './slicing/criteria.js';
import { parseDiscriminatorPath } from './slicing/discriminator-path.js';
import { quote, quoteList } from '../issues/wording.js';

export interface SlicingFault {
  /** The sliced element. */
  elementId: string;
  /** The cause and the fix. */
  message: string;
}

/** The slicings of a profile whose discriminators cannot tell the slices apart. Throws SnapshotError. */
export function findUnworkableSlicing(structure: StructureDefinition, definitions: Definitions): SlicingFault[] {
  const elements = withSnapshot(definitions.normalise(structure), definitions).snapshot?.element ?? [];
  if (elements.length === 0) return [];
  return [...walkTree(elementTree(elements))].flatMap((sliced) => {
    const slicing = sliced.slices.length > 0 ? analyseSlicing(sliced, structure, definitions) : undefined;
    if (!slicing?.unworkable.length) return [];
    const elementId = sliced.element.id ?? sliced.element.path;
    const by = quoteList(
      slicing.discriminators.map(({ type, path }) => `${type} @ ${path}`),
      'and',
    );
    const message = `${quote(elementId)} is sliced by ${by}, but ${cause(sliced, slicing, definitions)}. ${remedy(sliced, definitions)}`;
    return [{ elementId, message }];
  });
}

function cause(sliced: ElementTree, { discriminators, unworkable }: Slicing, definitions: Definitions): string {
  const badPath = discriminators.map((one) => pathFault(sliced, one, definitions)).find(Boolean);
  if (badPath) return badPath;
  const names = unworkable.map(({ tree }) => tree.element.sliceName ?? '');
  const slices = `the ${names.length > 1 ? 'slices' : 'slice'} ${quoteList(names, 'and')}`;
  if (unworkable.every(({ twin }) => twin)) return `${slices} expect the same there, so nothing tells them apart`;
  const missing = { exists: 'required or ruled out', type: 'given a type', profile: 'given a profile' }[
    discriminators[0]?.type ?? ''
  ];
  return `in ${slices} that element is not ${missing ?? 'given a fixed value, a pattern or a required binding of its own'}`;
}

function pathFault(sliced: ElementTree, { path }: Discriminator, { model }: Definitions): string | undefined {
  const steps = parseDiscriminatorPath(path);
  if (!steps) return `${quote(path)} is not the simple FHIRPath that a discriminator needs`;
  const [entry, ...others] = sliced.element.type ?? [];
  const isInPlace = !entry || ['BackboneElement', 'Element'].includes(entry.code);
  let type = isInPlace
    ? model.typeAt(sliced.element.path)
    : others.length === 0
      ? model.type(fhirTypeOf(entry))
      : undefined;
  for (const step of steps) {
    if (!type || step.kind !== 'child' || type.structure.abstract) return undefined;
    const property = type.properties.get(step.name);
    if (!property && !type.elements.has(step.name)) return `${quote(type.path)} has no element ${quote(step.name)}`;
    type = property?.type;
  }
  return undefined;
}

/** Looks for a discriminator that would work with the slices as they are. */
function remedy(sliced: ElementTree, definitions: Definitions): string {
  const paths = new Set(sliced.slices.flatMap((slice) => constrainedPaths(slice)));
  const candidates: Discriminator[] = [
    ...[...paths].map((path) => ({ type: 'value', path })),
    ...['$this', 'resolve()', 'resource'].flatMap((path) => ['type', 'profile'].map((type) => ({ type, path }))),
  ];
  const working = candidates.find(({ type, path }) => {
    const steps = parseDiscriminatorPath(path) ?? [];
    const criteria = [sliced, ...sliced.slices].map((tree) =>
      JSON.stringify(criterionAt(tree, steps, { type, definitions })),
    );
    return criteria.slice(1).every(Boolean) && new Set(criteria).size === criteria.length;
  });
  if (working) return `Slice by ${quote(`${working.type} @ ${working.path}`)} instead.`;
  return 'Give each slice its own fixed value, pattern or required binding on one element, and slice by `value` on that element.';
}

/** Where a slice has a fixed value, a pattern or a required binding. */
function constrainedPaths(slice: ElementTree): string[] {
  return [...walkTree(slice)]
    .map(({ element }) => element)
    .filter(
      (element) =>
        choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern') ?? element.binding?.strength === 'required',
    )
    .map(({ path }) => path.slice(slice.element.path.length + 1).replaceAll('[x]', '') || '$this');
}
