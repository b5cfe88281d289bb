import { walkTree } from '../../fhir/element-tree.js';
import { choiceValue, fhirTypeOf } from '../../fhir/element.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import type { ElementInfo, Property, TypeInfo } from '../../fhir/type-model.js';
import type { ElementDefinitionBinding, ElementDefinitionType, JsonPointer, JsonValue } from '../../fhir/types.js';
import type { Report } from '../../validator/checker.js';
import { profilesOfEntry } from '../../validator/element-steps.js';
import { Slot, Statements, type Slice } from './slot.js';
import type { Stated, Workspace } from '../workspace.js';

/** One level of an instance, in either format. */
export interface Step {
  /** The JSON key or XML name. */
  name: string;
  /** Undefined for a JSON property as a whole. */
  index?: number;
}

interface Origin {
  parent?: Place;
  property?: Property;
  node?: InstanceNode;
  matches?: Report['matches'];
}

/** The parts of a coded value that are governed by the binding of the element around them. */
const CODED_PARTS =
  /^(?:Coding\.(?:code|system|display)|CodeableConcept\.coding|CodeableReference\.concept|Quantity\.(?:code|system))$/;

/** An item of an instance, written or yet to be, with all that the definitions in force say of it. */
export class Place extends Statements {
  readonly parent?: Place;
  readonly property?: Property;
  readonly node?: InstanceNode;
  private readonly matches?: Report['matches'];
  private readonly knownSlots = new Map<ElementInfo, Slot>();
  private knownScopes?: Stated[];

  constructor(
    readonly workspace: Workspace,
    readonly type: TypeInfo,
    stated: readonly Stated[],
    origin: Origin = {},
  ) {
    const matched = (origin.node && origin.matches?.get(origin.node)) ?? [];
    super(withoutRepeats([...stated, ...matched.filter(({ tree }) => tree.parent)]));
    ({ parent: this.parent, property: this.property, node: this.node, matches: this.matches } = origin);
  }

  /** The root of a report's resource. */
  static ofReport(workspace: Workspace, { root, matches }: Report): Place | undefined {
    return root && new Place(workspace, root.type, [], { node: root, matches });
  }

  /** The root of an instance of a profile or a type. */
  static ofProfile(workspace: Workspace, profile: Stated): Place | undefined {
    const { model } = workspace.definitions;
    const { structure } = profile;
    const type = structure.kind === 'logical' ? model.declared(structure) : model.type(structure.type);
    return type && new Place(workspace, type, [profile]);
  }

  /** The elements whose children govern this item's: its type, the profiles on that, and its own statements. */
  get scopes(): Stated[] {
    if (this.knownScopes) return this.knownScopes;
    const { type, node, matches, workspace } = this;
    const url = type.name === 'Extension' ? node?.text('url') : undefined;
    const extension = url?.includes(':') ? workspace.profile(url) : undefined;
    const matched = ((node && matches?.get(node)) ?? []).filter(({ tree }) => !tree.parent);
    const profiles = [extension ?? [], this.typeProfile ?? [], matched].flat();
    const fitting = profiles.filter(({ structure, tree }) => tree.parent ?? type.isA(structure.type));
    return (this.knownScopes = withoutRepeats([
      { structure: type.structure, tree: type.tree },
      ...fitting,
      ...this.stated,
    ]));
  }

  /** The most specific statement's entries for this item's type. */
  get typeEntries(): ElementDefinitionType[] {
    const entries = this.latest('type') ?? [];
    if (this.type.kind === 'resource') return entries.filter((entry) => this.type.isA(fhirTypeOf(entry)));
    return this.property?.element.isChoice
      ? entries.filter((entry) => fhirTypeOf(entry) === this.property?.typeCode)
      : entries;
  }

  get slots(): Slot[] {
    return [...this.type.elements.values()].map((element) => this.slot(element));
  }

  /** The value that a profile fixes, or failing that the patterns that it must match. */
  get demanded(): { kind: 'fixed' | 'pattern'; values: JsonValue[] } | undefined {
    for (const kind of ['fixed', 'pattern'] as const) {
      const values = this.scopes.flatMap(({ tree }) => [choiceValue(tree.element, kind)?.value ?? []].flat());
      if (values.length > 0) return { kind, values };
    }
    return undefined;
  }

  /** The binding on this item or on the coded value that it is part of; a required one before any other. */
  get binding(): ElementDefinitionBinding | undefined {
    const bindings = this.scopes.flatMap(({ tree }) => (tree.element.binding?.valueSet ? [tree.element.binding] : []));
    const outerType = this.parent?.type.isA('Quantity') ? 'Quantity' : this.parent?.type.name;
    const outer = CODED_PARTS.test(`${outerType}.${this.property?.key}`) ? this.parent?.binding : undefined;
    if (outer) bindings.unshift(outer);
    return bindings.findLast(({ strength }) => strength === 'required') ?? bindings.at(-1);
  }

  slot(element: ElementInfo): Slot {
    let slot = this.knownSlots.get(element);
    if (!slot) {
      const renamed = element.isChoice ? element.properties.flatMap(({ key }) => this.childrenNamed(key)) : [];
      slot = new Slot(element, this.childrenNamed(element.isChoice ? `${element.name}[x]` : element.name), renamed);
      this.knownSlots.set(element, slot);
    }
    return slot;
  }

  /** An item that is not written yet. */
  newItem(property: Property, slice?: Slice): Place {
    const stated = this.statedFor(property, slice);
    const type = property.type.kind === 'resource' ? this.demandedResourceType(stated) : undefined;
    return new Place(this.workspace, type ?? property.type, stated, { parent: this, property });
  }

  /** How many of the items written belong to a slice. */
  countOf(element: ElementInfo, slice: Slice): number {
    const isOfSlice = (item: InstanceNode): boolean =>
      this.matches?.get(item)?.some(({ tree }) => slice.stated.some((stated) => stated.tree === tree)) ?? false;
    return this.node?.all(element.name).filter(isOfSlice).length ?? 0;
  }

  /** The item that a path leads to; undefined if a name on the way is unknown. */
  at(path: readonly Step[]): Place | undefined {
    return path.reduce<Place | undefined>((place, step) => place?.child(step), this);
  }

  private child({ name, index }: Step): Place | undefined {
    const property = this.type.properties.get(name.replace(/^_/, ''));
    if (!property) return undefined;
    const items = this.node?.children.filter((child) => child.property === property) ?? [];
    const isWhole = index === undefined && property.element.isArray;
    const node = isWhole ? undefined : items.find((item) => Math.max(item.index, 0) === (index ?? 0));
    if (!node) return this.newItem(property);
    const origin = { parent: this, property, node, matches: this.matches };
    return new Place(this.workspace, node.type, this.statedFor(property), origin);
  }

  private childrenNamed(name: string): Stated[] {
    const found: Stated[] = [];
    for (const { structure, tree } of this.scopes) {
      for (const child of tree.children) if (child.name === name) found.push({ structure, tree: child });
    }
    return found;
  }

  private statedFor(property: Property, slice?: Slice): Stated[] {
    const slot = this.slot(property.element);
    return [...slot.stated, ...((slice ?? slot.typeSlice(property))?.lineage ?? [])];
  }

  /** Of several profiles to choose from, an item not yet written takes the first; the validator knows a written one's. */
  private get typeProfile(): Stated | undefined {
    const [first, ...others] = this.typeEntries.flatMap(profilesOfEntry);
    const profile = others.length === 0 || !this.node ? this.workspace.profile(first?.canonical) : undefined;
    if (!profile || first?.elementId === undefined) return profile;
    const tree = [...walkTree(profile.tree)].find(({ element }) => element.id === first.elementId);
    return tree && { structure: profile.structure, tree };
  }

  private demandedResourceType(stated: Stated[]): TypeInfo | undefined {
    const { definitions } = this.workspace;
    const [entry] = new Statements(stated).latest('type') ?? [];
    const [profile] = entry?.profile ?? [];
    const name = (profile && definitions.find(profile, 'StructureDefinition')?.entry.type) ?? entry?.code;
    return name ? definitions.model.resource(name) : undefined;
  }
}

export function stepsOf(pointer: JsonPointer): Step[] {
  return pointer.flatMap((name, depth) => {
    const next = pointer[depth + 1];
    return typeof name === 'string' ? [{ name, index: typeof next === 'number' ? next : undefined }] : [];
  });
}

function withoutRepeats(stated: Stated[]): Stated[] {
  return stated.filter(({ tree }, index) => stated.findIndex((other) => other.tree === tree) === index);
}
