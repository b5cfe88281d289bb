import type { Definitions } from '../fhir/definitions.js';
import type { ElementTree } from '../fhir/element-tree.js';
import { canonicalIn, fhirTypeOf, findExtension, maxOf } from '../fhir/element.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { listed, textsOf } from '../fhir/loose-json.js';
import type { ElementInfo, Property, TypeInfo } from '../fhir/type-model.js';
import type { ElementDefinition, StructureDefinition } from '../fhir/types.js';
import type { Compiler } from './compiler.js';
import { elementSteps, typeEntriesFor, typeProfilesOf, type StatedRule, type TypeProfile } from './element-steps.js';
import type { RuleSource } from '../issues/issue.js';
import { typeProfileStep } from './rules/profiles/type-profiles.js';
import { primitiveValueSteps } from './rules/profiles/value-limits.js';
import type { Step } from './run.js';
import { analyseSlicing, type Slicing } from './slicing/analyse.js';

const IMPOSED = 'http://hl7.org/fhir/StructureDefinition/structuredefinition-imposeProfile';

/** An element or slice of a profile that a node was checked against. */
export interface ElementMatch {
  profile: string;
  structure: StructureDefinition;
  tree: ElementTree;
}

/** What a profile's element adds to the base type, for one type of node. */
export interface ProfilePlan {
  isTypeAllowed: boolean;
  /** Older snapshots list each type of a choice as an element of its own, so an element can have several. */
  children: Map<ElementInfo, ElementRules[]>;
  /** The children that can be wrong by being absent. */
  demanded: ElementInfo[];
  steps: readonly Step[];
}

/** Nodes with one key have the same type in the same place of their parent's type. */
export function planKey({ type, property }: InstanceNode): Property | TypeInfo {
  return property && type.kind !== 'resource' ? property : type;
}

/** What meets a profile meets its bases too, and so must meet what they impose. */
function imposedBy(structure: StructureDefinition, definitions: Definitions): string[] {
  const lineage = new Set([structure]);
  for (const { baseDefinition } of lineage) {
    const base =
      typeof baseDefinition === 'string' ? definitions.find(baseDefinition, 'StructureDefinition') : undefined;
    if (base?.entry.derivation === 'constraint') lineage.add(definitions.read(base) as StructureDefinition);
  }
  const impositions = [...lineage].flatMap(({ extension }) => listed(extension)).filter(({ url }) => url === IMPOSED);
  return impositions.flatMap((imposition) => textsOf(canonicalIn(imposition)));
}

/** One element or slice of a profile, compiled as it is needed. */
export class ElementRules implements StatedRule, ElementMatch {
  readonly element: ElementDefinition;
  readonly source: RuleSource;
  readonly owner: string;
  readonly profile: string;
  readonly min: number;
  readonly max: number;
  readonly slices: readonly ElementRules[];
  /** On a profile's root: the other profiles that an instance must meet as well. */
  readonly imposed: readonly string[];
  /** On a profile's root: the base that its snapshot had to be made without. */
  missingBase?: string;
  private readonly plans = new Map<Property | TypeInfo, ProfilePlan>();
  private byId?: Map<string, ElementRules>;
  private analysed?: Slicing;
  private below?: readonly ElementRules[];

  constructor(
    readonly tree: ElementTree,
    readonly structure: StructureDefinition,
    private readonly compiler: Compiler,
  ) {
    this.element = tree.element;
    this.profile = structure.url;
    this.source = { profile: structure.url, elementId: this.element.id ?? this.element.path };
    const kind = structure.type === 'Extension' ? 'extension' : 'profile';
    this.owner = `the ${kind} \`${structure.name ?? structure.id ?? structure.url}\``;
    this.imposed = tree.parent ? [] : imposedBy(structure, compiler.definitions);
    this.min = this.element.min ?? 0;
    this.max = maxOf(this.element.max);
    this.slices = tree.slices.map((slice) => new ElementRules(slice, structure, compiler));
  }

  get children(): readonly ElementRules[] {
    return (this.below ??= this.tree.children.map((child) => new ElementRules(child, this.structure, this.compiler)));
  }

  get slicing(): Slicing {
    return (this.analysed ??= analyseSlicing(this.tree, this.compiler.definitions));
  }

  /** This element, or one below it, by its id. */
  find(elementId: string): ElementRules | undefined {
    return (this.byId ??= new Map(this.withDescendants().map((rules) => [rules.source.elementId, rules]))).get(
      elementId,
    );
  }

  withDescendants(): ElementRules[] {
    return [this, ...[...this.children, ...this.slices].flatMap((below) => below.withDescendants())];
  }

  planFor(node: InstanceNode): ProfilePlan {
    const key = planKey(node);
    let plan = this.plans.get(key);
    if (!plan) this.plans.set(key, (plan = this.makePlan(node)));
    return plan;
  }

  allowsTypeOf(node: InstanceNode): boolean {
    return !this.tree.parent || !this.element.type?.some(fhirTypeOf) || typeEntriesFor(this.element, node).length > 0;
  }

  private makePlan(node: InstanceNode): ProfilePlan {
    const { type, property } = node;
    const own = property && type.kind !== 'resource' ? property.element.definition : undefined;
    const covered = own ? [type.tree.element, own] : [type.tree.element];
    const steps = elementSteps(this, node, covered, this.compiler);
    const profiles = this.profilesFor(node, own);
    if (profiles.length > 0) steps.unshift(typeProfileStep(profiles, this));
    const children = new Map<ElementInfo, ElementRules[]>();
    for (const child of this.children) {
      const name = child.tree.name.replace('[x]', '');
      const element = type.elements.get(name) ?? type.properties.get(name)?.element;
      if (element) children.set(element, [...(children.get(element) ?? []), child]);
      else if (name === 'value' && type.kind === 'primitive') steps.push(...primitiveValueSteps(child, type));
    }
    const demanded = [...children].filter(([element, rules]) => rules.some((child) => child.demandsMoreThan(element)));
    return { isTypeAllowed: this.allowsTypeOf(node), children, demanded: demanded.map(([element]) => element), steps };
  }

  private demandsMoreThan({ definition }: ElementInfo): boolean {
    return this.min > (definition.min ?? 0) || this.hasRequiredSlice();
  }

  private hasRequiredSlice(): boolean {
    return this.slices.some((slice) => slice.min > 0 || slice.hasRequiredSlice());
  }

  private profilesFor(node: InstanceNode, own: ElementDefinition | undefined): TypeProfile[] {
    const referenced = this.referencedElement();
    if (referenced) return [referenced];
    const profiles = typeProfilesOf(this.element, node);
    return own && JSON.stringify(typeProfilesOf(own, node)) === JSON.stringify(profiles) ? [] : profiles;
  }

  /** A content reference means the unconstrained element, unless it or its extension names a slice or a profile's element. */
  private referencedElement(): TypeProfile | undefined {
    if (this.element.contentReference === undefined) return undefined;
    const profiled = canonicalIn(findExtension(this.element, 'contentReferenceProfile'));
    const [url, elementId] = (profiled ?? this.element.contentReference).split('#');
    if (elementId === undefined || (!profiled && this.tree.children.length > 0)) return undefined;
    if (!url) return profiled || elementId.includes(':') ? { canonical: this.profile, elementId } : undefined;
    const located = this.compiler.definitions.find(url, 'StructureDefinition');
    return located?.entry.derivation === 'constraint' ? { canonical: url, elementId } : undefined;
  }
}
