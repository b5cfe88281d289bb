import type { Definitions } from '../fhir/definitions.js';
import type { ElementTree } from '../fhir/element-tree.js';
import { canonicalIn, choiceValue, fhirTypeOf, maxOf } from '../fhir/element.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { listed, textsOf } from '../fhir/loose-json.js';
import type { Property, TypeInfo } from '../fhir/type-model.js';
import type { ElementDefinition, JsonValue, StructureDefinition } from '../fhir/types.js';
import type { SnapshotError } from '../snapshot/error.js';
import type { Compiler } from './compiler.js';
import { typeEntriesFor, type StatedRule } from './element-steps.js';
import { ancestorProfiles } from './inheritance/base-profile.js';
import { lostDemands, noDemands, type Demands } from './inheritance/lost-demands.js';
import type { RuleSource } from '../issues/issue.js';
import { makeProfilePlan, type ProfilePlan } from './profile-plan.js';
import { analyseSlicing, type Slicing } from './slicing/analyse.js';

const NONE: readonly never[] = [];
const IMPOSED = 'http://hl7.org/fhir/StructureDefinition/structuredefinition-imposeProfile';

/** A statement of a profile that is faulty, and so is not checked. */
export type SkippedRule = Pick<SnapshotError, 'profile' | 'elementId' | 'reason'>;

/** An element or slice of a profile that a node was checked against. */
export interface ElementMatch {
  profile: string;
  structure: StructureDefinition;
  tree: ElementTree;
}

/** Nodes with the same key can share a plan: they are the same property of the same type, or the same resource type. */
export function planKey({ type, property }: InstanceNode): Property | TypeInfo {
  return property && type.kind !== 'resource' ? property : type;
}

/** The profiles that this one and its ancestors name in the extension `structuredefinition-imposeProfile`. */
function imposedBy(structure: StructureDefinition, definitions: Definitions): string[] {
  const lineage = [structure, ...ancestorProfiles(structure, definitions)];
  const impositions = lineage.flatMap(({ extension }) => listed(extension)).filter(({ url }) => url === IMPOSED);
  return impositions.flatMap((imposition) => textsOf(canonicalIn(imposition)));
}

/** How messages name a profile. The version is given where the user has loaded more than one. */
function describeProfile({ type, name, id, url, version }: StructureDefinition, definitions: Definitions): string {
  const edition = version !== undefined && definitions.hasSeveralVersions(url) ? ` (version ${version})` : '';
  return `the ${type === 'Extension' ? 'extension' : 'profile'} \`${name ?? id ?? url}\`${edition}`;
}

/** The rules of one element or slice of a profile. Its children, slicing and plans are compiled on first use. */
export class ElementRules implements StatedRule, ElementMatch {
  readonly element: ElementDefinition;
  readonly source: RuleSource;
  readonly owner: string;
  readonly profile: string;
  readonly min: number;
  readonly max: number;
  readonly slices: readonly ElementRules[];
  private readonly demands: Demands | undefined;
  /** On a profile's root: the other profiles that an instance must meet as well. */
  readonly imposed: readonly string[];
  /** On a profile's root: the base that its snapshot had to be made without. */
  missingBase?: string;
  /** On a profile's root: the faulty elements, its own and its ancestors', whose rules were left out. */
  skipped: readonly SkippedRule[] = NONE;
  /** A list that holds only these rules, shared by the many nodes that are checked against just one profile. */
  readonly alone: readonly ElementRules[] = [this];
  readonly root: ElementRules;
  private readonly plans = new Map<Property | TypeInfo, ProfilePlan>();
  private lastKey?: Property | TypeInfo;
  private lastPlan?: ProfilePlan;
  private all?: readonly ElementRules[];
  private byId?: Map<string, ElementRules>;
  private analysed?: Slicing;
  private below?: readonly ElementRules[];
  private ofAncestors?: readonly ElementRules[];
  private hasValues?: boolean;
  private stated?: { value?: JsonValue };

  /** With `demands`, it checks only that part of what the element states. */
  constructor(
    readonly tree: ElementTree,
    readonly structure: StructureDefinition,
    private readonly compiler: Compiler,
    { root, demands }: { root?: ElementRules; demands?: Demands } = {},
  ) {
    this.root = root ?? this;
    this.demands = demands;
    this.element = demands?.element ?? tree.element;
    this.profile = structure.url;
    this.source = { profile: structure.url, elementId: this.element.id ?? this.element.path };
    this.owner = root?.owner ?? describeProfile(structure, compiler.definitions);
    this.imposed = tree.parent || demands ? NONE : imposedBy(structure, compiler.definitions);
    this.min = this.element.min ?? 0;
    this.max = maxOf(this.element.max);
    this.slices = demands && !demands.withSlices ? NONE : tree.slices.map((slice) => this.rulesBelow(slice));
  }

  get children(): readonly ElementRules[] {
    const lost = this.demands?.children;
    return (this.below ??= this.tree.children.map((child) =>
      this.rulesBelow(child, lost && (lost.has(child) ? lost.get(child) : noDemands(child))),
    ));
  }

  get slicing(): Slicing {
    return (this.analysed ??= analyseSlicing(this.tree, this.structure, this.compiler.definitions));
  }

  /** What the profile's ancestors demand of this element, and their descendants do not provably repeat. */
  get inherited(): readonly ElementRules[] {
    return (this.ofAncestors ??=
      this.root === this
        ? this.demandsOfAncestors()
        : this.root.inherited.flatMap((demands) => demands.find(this.source.elementId) ?? []));
  }

  /** Whether these rules are only the part of an ancestor that a derived profile has lost (see `inherited`). */
  get isPartOfAncestor(): boolean {
    return this.root.demands !== undefined;
  }

  /** Its fixed value or pattern. */
  get statedValue(): JsonValue | undefined {
    return (this.stated ??= choiceValue(this.element, 'fixed') ?? choiceValue(this.element, 'pattern') ?? {}).value;
  }

  /** Whether it, a required slice of it, or something below either has a fixed value or a pattern. */
  get statesValues(): boolean {
    return (this.hasValues ??=
      this.statedValue !== undefined ||
      this.slices.some((slice) => slice.min > 0 && slice.statesValues) ||
      this.children.some((child) => child.statesValues));
  }

  /** This element, or one below it, by its id. */
  find(elementId: string): ElementRules | undefined {
    return (this.byId ??= new Map(this.withDescendants().map((rules) => [rules.source.elementId, rules]))).get(
      elementId,
    );
  }

  withDescendants(): readonly ElementRules[] {
    return (this.all ??= [this, ...[...this.children, ...this.slices].flatMap((below) => below.withDescendants())]);
  }

  planFor(node: InstanceNode): ProfilePlan {
    const key = planKey(node);
    if (key === this.lastKey && this.lastPlan) return this.lastPlan;
    let plan = this.plans.get(key);
    if (!plan) this.plans.set(key, (plan = makeProfilePlan(this, node, this.compiler)));
    this.lastKey = key;
    return (this.lastPlan = plan);
  }

  allowsTypeOf(node: InstanceNode): boolean {
    return !this.tree.parent || !this.element.type?.some(fhirTypeOf) || typeEntriesFor(this.element, node).length > 0;
  }

  private rulesBelow(tree: ElementTree, demands?: Demands): ElementRules {
    return new ElementRules(tree, this.structure, this.compiler, { root: this.root, demands });
  }

  private demandsOfAncestors(): readonly ElementRules[] {
    const { compiler } = this;
    const ancestors = ancestorProfiles(this.structure, compiler.definitions);
    const usable = ancestors.flatMap((ancestor) => compiler.compile(ancestor).rules ?? []);
    // A profile that names a base of another type is at fault, and that base says nothing about its instances.
    const lineage = usable.filter(({ structure }) => structure.type === this.structure.type || isAbstract(structure));
    return lineage.flatMap((ancestor, index) => {
      const demands = lostDemands(ancestor, lineage[index - 1] ?? this, compiler.definitions);
      return demands ? new ElementRules(ancestor.tree, ancestor.structure, compiler, { demands }) : [];
    });
  }
}

function isAbstract({ type }: StructureDefinition): boolean {
  return type === 'Resource' || type === 'DomainResource';
}
