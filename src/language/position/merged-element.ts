import { withoutVersion } from '../../fhir/canonical.js';
import { fhirTypeOf, maxOf } from '../../fhir/element.js';
import type { ElementInfo, Property } from '../../fhir/type-model.js';
import type { ElementDefinition } from '../../fhir/types.js';
import type { ProfileElement } from '../workspace.js';

/** All that a base type and the profiles in force say of one element or slice, the most specific last. */
export class MergedElement {
  readonly elements: readonly ElementDefinition[];

  constructor(readonly profileElements: readonly ProfileElement[]) {
    this.elements = profileElements.map(({ tree }) => tree.element);
  }

  get min(): number {
    return Math.max(0, ...this.elements.map(({ min = 0 }) => min));
  }

  get max(): number {
    return Math.min(...this.elements.map(({ max }) => maxOf(max)));
  }

  get cardinality(): string {
    return `${this.min}..${this.max === Infinity ? '*' : this.max}`;
  }

  get mustSupport(): boolean {
    return this.elements.some(({ mustSupport }) => mustSupport);
  }

  /** A field's value in the most specific definition that has one. */
  mostSpecific<Field extends keyof ElementDefinition>(field: Field): ElementDefinition[Field] | undefined {
    return this.elements.findLast((element) => element[field] !== undefined)?.[field];
  }
}

export class Slice extends MergedElement {
  constructor(
    readonly name: string,
    profileElements: readonly ProfileElement[],
    /** The slice that this one slices further. */
    readonly outer: Slice | undefined,
  ) {
    super(profileElements);
  }

  /** The definitions that an item of this slice must meet: those of the slices that it re-slices, then its own. */
  get withOuterSlices(): ProfileElement[] {
    return [...(this.outer?.withOuterSlices ?? []), ...this.profileElements];
  }

  get reslices(): Slice[] {
    return slicesOf(this.profileElements, this);
  }

  allows(property: Property): boolean {
    return this.elements.every((element) => allowsType(element, property));
  }
}

/** A child element of an item, whether or not the instance has it. */
export class ChildElement extends MergedElement {
  readonly slices: Slice[];

  constructor(
    readonly element: ElementInfo,
    profileElements: readonly ProfileElement[],
    /** Older snapshots state each type of a choice as an element of its own, `valueQuantity`. */
    renamed: readonly ProfileElement[],
  ) {
    super(profileElements);
    this.slices = [
      ...slicesOf(profileElements, undefined),
      ...renamed.map((each) => new Slice(each.tree.name, [each], undefined)),
    ];
  }

  /** With re-slices, each after the slice that it divides. */
  get allSlices(): Slice[] {
    const withInner = (slice: Slice): Slice[] => [slice, ...slice.reslices.flatMap(withInner)];
    return this.slices.flatMap(withInner);
  }

  get isRequired(): boolean {
    return this.min > 0 || this.allSlices.some(({ min }) => min > 0);
  }

  /** The ways to write the element that the profiles leave open, the one that they prefer first. */
  get properties(): Property[] {
    const { isChoice, properties } = this.element;
    if (this.max === 0) return [];
    if (!isChoice) return properties;
    const demanded = this.slices.find(({ min }) => min > 0);
    const isClosed = this.slices.length > 0 && this.mostSpecific('slicing')?.rules === 'closed';
    const allowed = properties.filter((property) => {
      const slice = this.typeSlice(property);
      if (demanded ? !demanded.allows(property) : slice ? slice.max === 0 : isClosed) return false;
      return this.elements.every((element) => allowsType(element, property));
    });
    const rank = (property: Property): number => (this.typeSlice(property)?.mustSupport ? 0 : 1);
    return allowed.sort((a, b) => rank(a) - rank(b));
  }

  typeSlice(property: Property): Slice | undefined {
    return this.element.isChoice ? this.slices.find((slice) => slice.allows(property)) : undefined;
  }
}

function allowsType({ type = [] }: ElementDefinition, property: Property): boolean {
  return (
    !property.element.isChoice || type.length === 0 || type.some((entry) => fhirTypeOf(entry) === property.typeCode)
  );
}

/** A profile often repeats the slices of its datatype's profile; those count as one. */
function slicesOf(sliced: readonly ProfileElement[], outer: Slice | undefined): Slice[] {
  const groups = new Map<string, ProfileElement[]>();
  for (const { structure, tree } of sliced) {
    for (const slice of tree.slices) {
      const name = slice.element.sliceName ?? '';
      groups.set(name, [...(groups.get(name) ?? []), { structure, tree: slice }]);
    }
  }
  return [...groups].map(([name, profileElements]) => new Slice(name, profileElements, outer));
}

/** The URL that an extension slice's type names. */
export function extensionUrlOf(merged: MergedElement): string | undefined {
  const [type] = merged.mostSpecific('type') ?? [];
  const [profile] = type?.code === 'Extension' ? (type.profile ?? []) : [];
  return profile && withoutVersion(profile);
}
