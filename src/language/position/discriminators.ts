import { walkTree } from '../../fhir/element-tree.js';
import { choiceValue } from '../../fhir/element.js';
import { isJsonObject, type ElementDefinition, type JsonValue } from '../../fhir/types.js';
import type { Slice, ChildElement } from './merged-element.js';

/** The paths, relative to an item, whose values decide which slice it is in (profiling.html#discriminator). */
export type Discriminators = readonly (readonly string[])[];

/** As lists of names. A step such as `resolve()` matches no element, so a path ends there. */
export function discriminatorsOf(slice: Slice | undefined): Discriminators {
  return (slice?.withOuterSlices ?? []).flatMap(({ tree }) =>
    (tree.sliced?.element.slicing?.discriminator ?? []).map(({ path }) =>
      path
        .replace(/\.?(?:ofType|as)\(\w+\)/g, '')
        .replace(/(^|\.)extension\([^)]*\)/g, '$1extension')
        .split('.')
        .filter((step) => step !== '$this' && step !== ''),
    ),
  );
}

/** Of the paths that begin with a child element, what follows that first step. */
export function pathsBelow({ element }: ChildElement, discriminators: Discriminators): Discriminators {
  return discriminators.filter(([first]) => first === element.name).map((path) => path.slice(1));
}

/** Whether an item of a slice is written with this child, though it is optional: it marks the slice, or is fixed. */
export function marksSlice(childElement: ChildElement, discriminators: Discriminators): boolean {
  if (discriminators.length === 0) return false;
  return isFixed(childElement) || (pathsBelow(childElement, discriminators).length > 0 && isNarrowed(childElement));
}

/** A pattern on a choice, such as a Quantity's unit, says only what a value must be like if there is one. */
function isFixed({ elements, element }: ChildElement): boolean {
  return elements.map(demandedValue).some((value) => value !== undefined && !(element.isChoice && isJsonObject(value)));
}

/** A discriminator that a slice leaves open is no reason to write the element. */
function isNarrowed({ profileElements, element: base }: ChildElement): boolean {
  return profileElements.slice(1).some(({ tree }) => {
    if (JSON.stringify(tree.element.type) !== JSON.stringify(base.definition.type)) return true;
    return [...walkTree(tree)].some(
      ({ element }) => demandedValue(element) !== undefined || element.binding?.strength === 'required',
    );
  });
}

function demandedValue(element: ElementDefinition): JsonValue | undefined {
  return (choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern'))?.value;
}
