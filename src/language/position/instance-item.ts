import { walkTree } from '../../fhir/element-tree.js';
import { choiceValue, fhirTypeOf } from '../../fhir/element.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import type { ElementInfo, Property, TypeInfo } from '../../fhir/type-model.js';
import type { ElementDefinitionBinding, ElementDefinitionType, JsonPointer, JsonValue } from '../../fhir/types.js';
import type { Report } from '../../validator/checker.js';
import { profilesOfEntry } from '../../validator/element-steps.js';
import { ChildElement, MergedElement, type Slice } from './merged-element.js';
import type { ProfileElement, Workspace } from '../workspace.js';

/** One level of an instance, in either format. */
export interface Step {
  /** The JSON key or XML name. */
  name: string;
  /** Undefined for a JSON property as a whole. */
  index?: number;
}

interface Origin {
  parent?: InstanceItem;
  property?: Property;
  node?: InstanceNode;
  matches?: Report['matches'];
}

/** The parts of a coded value that are governed by the binding of the element around them. */
const CODED_PARTS =
  /^(?:Coding\.(?:code|system|display)|CodeableConcept\.coding|CodeableReference\.concept|Quantity\.(?:code|system))$/;

/** One occurrence of an element in an instance, written or about to be, with all that its profiles say of it. */
export class InstanceItem extends MergedElement {
  readonly parent?: InstanceItem;
  readonly property?: Property;
  readonly node?: InstanceNode;
  private readonly matches?: Report['matches'];
  private readonly knownChildElements = new Map<ElementInfo, ChildElement>();
  private knownGoverningElements?: ProfileElement[];

  constructor(
    readonly workspace: Workspace,
    readonly type: TypeInfo,
    profileElements: readonly ProfileElement[],
    origin: Origin = {},
  ) {
    const matched = (origin.node && origin.matches?.get(origin.node)) ?? [];
    super(withoutRepeats([...profileElements, ...matched.filter(({ tree }) => tree.parent)]));
    ({ parent: this.parent, property: this.property, node: this.node, matches: this.matches } = origin);
  }

  /** The root of a report's resource. */
  static ofReport(workspace: Workspace, { root, matches }: Report): InstanceItem | undefined {
    return root && new InstanceItem(workspace, root.type, [], { node: root, matches });
  }

  /** The root of an instance of a profile or a type. */
  static ofProfile(workspace: Workspace, profile: ProfileElement): InstanceItem | undefined {
    const { model } = workspace.definitions;
    const { structure } = profile;
    const type = structure.kind === 'logical' ? model.declared(structure) : model.type(structure.type);
    return type && new InstanceItem(workspace, type, [profile]);
  }

  /** The elements that define this item's children: its type's root, the roots of that type's profiles, and its own. */
  get governingElements(): ProfileElement[] {
    if (this.knownGoverningElements) return this.knownGoverningElements;
    const { type, node, matches, workspace } = this;
    const url = type.name === 'Extension' ? node?.text('url') : undefined;
    const extension = url?.includes(':') ? workspace.profile(url) : undefined;
    const matched = ((node && matches?.get(node)) ?? []).filter(({ tree }) => !tree.parent);
    const profiles = [extension ?? [], this.typeProfile ?? [], matched].flat();
    const fitting = profiles.filter(({ structure, tree }) => tree.parent ?? type.isA(structure.type));
    return (this.knownGoverningElements = withoutRepeats([
      { structure: type.structure, tree: type.tree },
      ...fitting,
      ...this.profileElements,
    ]));
  }

  /** The URLs of the profiles that the validator applied to this item as a whole. */
  get appliedProfiles(): string[] {
    const matched = (this.node && this.matches?.get(this.node)) ?? [];
    return matched.filter(({ tree }) => !tree.parent).map(({ structure }) => structure.url);
  }

  /** The entries of the most specific `ElementDefinition.type` that are about this item's type. */
  get typeEntries(): ElementDefinitionType[] {
    const entries = this.mostSpecific('type') ?? [];
    if (this.type.kind === 'resource') return entries.filter((entry) => this.type.isA(fhirTypeOf(entry)));
    return this.property?.element.isChoice
      ? entries.filter((entry) => fhirTypeOf(entry) === this.property?.typeCode)
      : entries;
  }

  get childElements(): ChildElement[] {
    return [...this.type.elements.values()].map((element) => this.childElement(element));
  }

  /** The value that a profile fixes, or failing that the patterns that it must match. */
  get demanded(): { kind: 'fixed' | 'pattern'; values: JsonValue[] } | undefined {
    for (const kind of ['fixed', 'pattern'] as const) {
      const values = this.governingElements.flatMap(({ tree }) =>
        [choiceValue(tree.element, kind)?.value ?? []].flat(),
      );
      if (values.length > 0) return { kind, values };
    }
    return undefined;
  }

  /** The binding on this item or on the coded value that it is part of; a required one before any other. */
  get binding(): ElementDefinitionBinding | undefined {
    const bindings = this.governingElements.flatMap(({ tree }) =>
      tree.element.binding?.valueSet ? [tree.element.binding] : [],
    );
    const outerType = this.parent?.type.isA('Quantity') ? 'Quantity' : this.parent?.type.name;
    const outer = CODED_PARTS.test(`${outerType}.${this.property?.key}`) ? this.parent?.binding : undefined;
    if (outer) bindings.unshift(outer);
    return bindings.findLast(({ strength }) => strength === 'required') ?? bindings.at(-1);
  }

  childElement(element: ElementInfo): ChildElement {
    let childElement = this.knownChildElements.get(element);
    if (!childElement) {
      const renamed = element.isChoice ? element.properties.flatMap(({ key }) => this.childrenNamed(key)) : [];
      childElement = new ChildElement(
        element,
        this.childrenNamed(element.isChoice ? `${element.name}[x]` : element.name),
        renamed,
      );
      this.knownChildElements.set(element, childElement);
    }
    return childElement;
  }

  /** An item that is not written yet. */
  newItem(property: Property, slice?: Slice): InstanceItem {
    const profileElements = this.profileElementsFor(property, slice);
    const type = property.type.kind === 'resource' ? this.demandedResourceType(profileElements) : undefined;
    return new InstanceItem(this.workspace, type ?? property.type, profileElements, { parent: this, property });
  }

  /** An item in this one's position that is not written yet, and is to meet a profile or to be of a type. */
  newItemOf(profile: ProfileElement): InstanceItem {
    const { workspace, parent, property } = this;
    const type = workspace.definitions.model.type(profile.structure.type) ?? this.type;
    return new InstanceItem(workspace, type, [...this.profileElements, profile], { parent, property });
  }

  /** How many of the items written belong to a slice. */
  countOf(element: ElementInfo, slice: Slice): number {
    const isOfSlice = (item: InstanceNode): boolean =>
      this.matches
        ?.get(item)
        ?.some(({ tree }) => slice.profileElements.some((profileElements) => profileElements.tree === tree)) ?? false;
    return this.node?.all(element.name).filter(isOfSlice).length ?? 0;
  }

  /** The item that a path leads to; undefined if a name on the way is unknown. */
  at(path: readonly Step[]): InstanceItem | undefined {
    return path.reduce<InstanceItem | undefined>((item, step) => item?.child(step), this);
  }

  private child({ name, index }: Step): InstanceItem | undefined {
    const property = this.type.properties.get(name.replace(/^_/, ''));
    if (!property) return undefined;
    const items = this.node?.children.filter((child) => child.property === property) ?? [];
    const isWhole = index === undefined && property.element.isArray;
    const node = isWhole ? undefined : items.find((item) => Math.max(item.index, 0) === (index ?? 0));
    if (!node) return this.newItem(property);
    const origin = { parent: this, property, node, matches: this.matches };
    return new InstanceItem(this.workspace, node.type, this.profileElementsFor(property), origin);
  }

  private childrenNamed(name: string): ProfileElement[] {
    const found: ProfileElement[] = [];
    for (const { structure, tree } of this.governingElements) {
      for (const child of tree.children) if (child.name === name) found.push({ structure, tree: child });
    }
    return found;
  }

  private profileElementsFor(property: Property, slice?: Slice): ProfileElement[] {
    const childElement = this.childElement(property.element);
    return [...childElement.profileElements, ...((slice ?? childElement.typeSlice(property))?.withOuterSlices ?? [])];
  }

  /** Of several profiles to choose from, an item not yet written takes the first; the validator knows a written one's. */
  private get typeProfile(): ProfileElement | undefined {
    const [first, ...others] = this.typeEntries.flatMap(profilesOfEntry);
    const profile = others.length === 0 || !this.node ? this.workspace.profile(first?.canonical) : undefined;
    if (!profile || first?.elementId === undefined) return profile;
    const tree = [...walkTree(profile.tree)].find(({ element }) => element.id === first.elementId);
    return tree && { structure: profile.structure, tree };
  }

  private demandedResourceType(profileElements: ProfileElement[]): TypeInfo | undefined {
    const { definitions } = this.workspace;
    const [entry] = new MergedElement(profileElements).mostSpecific('type') ?? [];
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

function withoutRepeats(profileElements: ProfileElement[]): ProfileElement[] {
  return profileElements.filter(
    ({ tree }, index) => profileElements.findIndex((other) => other.tree === tree) === index,
  );
}
