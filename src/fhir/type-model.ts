import { CORE_STRUCTURE, typeUrl } from './canonical.js';
import type { Definitions } from './definitions.js';
import { elementTree, type ElementTree } from './element-tree.js';
import { fhirTypeOf, maxOf, referencedPath, upperFirst } from './element.js';
import { intern } from './intern.js';
import { textOf, textsOf } from './loose-json.js';
import { isJsonObject, type ElementDefinition, type StructureDefinition } from './types.js';

export type TypeKind = 'primitive' | 'complex' | 'backbone' | 'resource';

/** A child element of a type, as the base specification defines it. */
export interface ElementInfo {
  /** Without `[x]`. */
  name: string;
  /** Its place among the type's elements, which is also the order that XML demands. */
  order: number;
  isChoice: boolean;
  isArray: boolean;
  isXmlAttribute: boolean;
  definition: ElementDefinition;
  /** One for each type that the element can have. */
  properties: Property[];
}

/** One way to write an element in an instance: `name`, or `valueQuantity`. */
export class Property {
  /** The element's name and whether it repeats, copied here because they are read for every node. */
  readonly name: string;
  readonly isArray: boolean;
  /** The JSON property that holds a primitive's id and extensions. */
  readonly companionKey: string;
  /** Its place among its type's properties, for tables that must be quicker than a Map. */
  ordinal = 0;
  private resolved?: TypeInfo;

  constructor(
    readonly key: string,
    readonly element: ElementInfo,
    readonly typeCode: string,
    private readonly resolve: () => TypeInfo,
  ) {
    this.name = element.name;
    this.isArray = element.isArray;
    this.companionKey = `_${key}`;
  }

  /** Read on first use, so that a type's unused choices are never loaded. */
  get type(): TypeInfo {
    return (this.resolved ??= this.resolve());
  }
}

/** A datatype, resource or backbone element: what may be written inside it, whatever the profile. */
export class TypeInfo {
  /** In definition order. A primitive's `value` is not among them. */
  readonly elements = new Map<string, ElementInfo>();
  /** By the name used in JSON and XML. */
  readonly properties = new Map<string, Property>();
  private lineage?: readonly string[];

  constructor(
    /** The type code; `BackboneElement` or `Element` for a type defined in place. */
    readonly name: string,
    readonly kind: TypeKind,
    /** The definition that declares it, and its element there. */
    readonly structure: StructureDefinition,
    readonly tree: ElementTree,
    readonly model: TypeModel,
  ) {}

  /** `HumanName`, `Patient.contact`. */
  get path(): string {
    return this.tree.element.path;
  }

  /** This type's name, then those it derives from: `code`, `string`, `Element`. */
  get ancestry(): readonly string[] {
    if (this.lineage) return this.lineage;
    this.lineage = [this.name];
    const base =
      this.kind === 'backbone' ? this.name : textOf(this.structure.baseDefinition)?.replace(CORE_STRUCTURE, '');
    const inherited = (base && this.model.type(base)?.ancestry) || [];
    return (this.lineage = [...new Set([this.name, ...inherited])]);
  }

  isA(typeName: string): boolean {
    return this.name === typeName || this.ancestry.includes(typeName);
  }
}

/** The base types of a release, read from their definitions as they are needed. */
export class TypeModel {
  private readonly types = new Map<string, TypeInfo>();
  private readonly backbones = new Map<ElementTree, TypeInfo>();
  private resourceNames?: readonly string[];

  constructor(private readonly definitions: Definitions) {}

  /** A datatype or resource type by its code. */
  type(code: string): TypeInfo | undefined {
    const known = this.types.get(code);
    if (known) return known;
    const located = this.definitions.find(typeUrl(code), 'StructureDefinition');
    if (!located) return undefined;
    const structure = this.definitions.read(located) as StructureDefinition;
    if (!structure.snapshot || (located.source.origin !== 'bundled' && !declaresType(structure))) return undefined;
    // A profile is not a type, but STU3 defines `code` or `Age` as constraints that keep their own name.
    if (structure.derivation === 'constraint' && structure.type !== code) return undefined;
    const type = this.declared(structure, code);
    this.types.set(code, type);
    return type;
  }

  /** The type that a definition with a snapshot declares. Logical models, which have no type code, are read with this. */
  declared(structure: StructureDefinition, name: string = structure.type): TypeInfo {
    const kind =
      structure.kind === 'primitive-type' ? 'primitive' : structure.kind === 'resource' ? 'resource' : 'complex';
    return this.fill(new TypeInfo(intern(name), kind, structure, elementTree(structure.snapshot?.element ?? []), this));
  }

  /** A type that an instance can name in `resourceType`. */
  resource(name: string): TypeInfo | undefined {
    const type = name.includes(':') ? undefined : this.type(name);
    return type?.kind === 'resource' && !type.structure.abstract ? type : undefined;
  }

  /** The names of all resource types, abstract ones too, without reading their definitions. */
  resourceTypeNames(): readonly string[] {
    return (this.resourceNames ??= this.definitions
      .list('StructureDefinition')
      .filter(({ entry }) => entry.kind === 'resource' && entry.url === `${CORE_STRUCTURE}${entry.type}`)
      .map(({ entry }) => entry.type as string));
  }

  /** The type at a path of the base specification: `Patient`, `Patient.contact`, `Observation.valueQuantity`. */
  typeAt(path: string): TypeInfo | undefined {
    const [root = '', ...steps] = path.split('.');
    return steps.reduce((type, step) => type?.properties.get(step)?.type, this.type(root));
  }

  private fill(type: TypeInfo): TypeInfo {
    let ordinal = 0;
    for (const child of type.tree.children) {
      if (type.kind === 'primitive' && child.name === 'value') continue;
      const definition = child.element;
      const isChoice = child.name.endsWith('[x]');
      const element: ElementInfo = {
        name: intern(isChoice ? child.name.slice(0, -3) : child.name),
        order: type.elements.size,
        isChoice,
        isArray: maxOf(definition.base?.max ?? definition.max) > 1 || maxOf(definition.max) > 1,
        isXmlAttribute:
          definition.representation !== undefined && textsOf(definition.representation).includes('xmlAttr'),
        definition,
        properties: [],
      };
      element.properties = this.propertiesOf(element, child, type);
      type.elements.set(element.name, element);
      for (const property of element.properties) {
        property.ordinal = ordinal++;
        type.properties.set(property.key, property);
      }
    }
    return type;
  }

  private propertiesOf(element: ElementInfo, node: ElementTree, owner: TypeInfo): Property[] {
    const inPlace = node.children.length > 0 ? node : referencedNode(node);
    const stated = (inPlace ?? node).element.type?.map(fhirTypeOf) ?? [];
    const codes = element.isChoice ? [...new Set(stated)] : stated.slice(0, 1);
    if (inPlace) {
      const code = codes[0] ?? 'BackboneElement';
      return [new Property(element.name, element, code, () => this.backbone(inPlace, code, owner.structure))];
    }
    // A resource's id is an `id` and an element's a `string`, though R4 and R4B each define one of them otherwise.
    if (element.name === 'id' && owner.structure.kind !== 'logical')
      codes[0] = owner.kind === 'resource' ? 'id' : 'string';
    return codes.map((code) => {
      const key = element.isChoice ? intern(element.name + upperFirst(code)) : element.name;
      return new Property(key, element, code, () => this.type(code) ?? (this.type('Element') as TypeInfo));
    });
  }

  private backbone(node: ElementTree, code: string, structure: StructureDefinition): TypeInfo {
    const type = this.backbones.get(node) ?? this.fill(new TypeInfo(intern(code), 'backbone', structure, node, this));
    this.backbones.set(node, type);
    return type;
  }
}

/** Whether it has a snapshot from which a type can be read. A user's own definition may have any shape. */
function declaresType({ snapshot }: StructureDefinition): boolean {
  const isTypeEntry = (entry: unknown): boolean =>
    isJsonObject(entry) && (entry.code === undefined || typeof entry.code === 'string');
  const isElement = (element: unknown): boolean =>
    isJsonObject(element) &&
    typeof element.path === 'string' &&
    (element.contentReference === undefined || typeof element.contentReference === 'string') &&
    (element.type === undefined || (Array.isArray(element.type) && element.type.every(isTypeEntry)));
  return Array.isArray(snapshot?.element) && snapshot.element.length > 0 && snapshot.element.every(isElement);
}

function referencedNode(node: ElementTree): ElementTree | undefined {
  const path = referencedPath(node.element);
  if (path === undefined) return undefined;
  let root = node;
  while (root.parent) root = root.parent;
  const steps = path.split('.').slice(1);
  return steps.reduce<ElementTree | undefined>((at, step) => at?.children.find(({ name }) => name === step), root);
}
