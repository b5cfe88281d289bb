import type { Definitions } from '../../../fhir/definitions.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import type { TypeInfo } from '../../../fhir/type-model.js';
import type { ElementDefinition, StructureDefinition } from '../../../fhir/types.js';
import { SnapshotError } from '../../../snapshot/error.js';
import { typeCodes } from '../../../snapshot/node.js';
import { withSnapshot } from '../../../snapshot/resolve.js';
import type { RuleContext } from '../../context.js';
import type { Types } from './expression-types.js';

/** An element as its author wrote it, and as it is in the snapshot. */
export interface ElementView {
  node: InstanceNode;
  /** What the node says, in the engine's shape. */
  stated: ElementDefinition;
  /** With all that it inherits, if a snapshot could be generated. */
  effective: ElementDefinition;
  /** The same element in the base. */
  inherited?: ElementDefinition;
}

/** A StructureDefinition under validation, known to be well formed. */
export interface StructureView {
  node: InstanceNode;
  /** In the engine's shape, with the generated snapshot if there could be one. */
  structure: StructureDefinition;
  /** With its snapshot. */
  base?: StructureDefinition;
  differential: ElementView[];
  /** The snapshot that the author supplied. */
  snapshot: ElementView[];
  /** The elements of the differential that already have an error for not fitting the base. */
  faulty: ReadonlySet<ElementView | undefined>;
}

const declaredTypes = new WeakMap<StructureDefinition, TypeInfo>();

/** Another definition with its snapshot, if it can have one. If it cannot, that is reported on the definition itself. */
export function usableProfile(
  profile: StructureDefinition | undefined,
  { definitions }: RuleContext,
): StructureDefinition | undefined {
  try {
    return profile && withSnapshot(profile, definitions);
  } catch (error) {
    if (error instanceof SnapshotError) return undefined;
    throw error;
  }
}

/** The type that the definition declares or constrains. */
export function rootType({ structure }: StructureView, { model }: Definitions): TypeInfo | undefined {
  const isOwnType = structure.kind === 'logical' || structure.derivation !== 'constraint';
  if (!isOwnType) return typeof structure.type === 'string' ? model.type(structure.type) : undefined;
  if (!structure.snapshot?.element.length) return undefined;
  const type = declaredTypes.get(structure) ?? model.declared(structure);
  declaredTypes.set(structure, type);
  return type;
}

/** The types that the values of an element can have. */
export function elementTypes(element: ElementDefinition, view: StructureView, definitions: Definitions): Types {
  const codes = element.path.includes('.') ? typeCodes(element) : [];
  const named = codes.map((code) => definitions.model.type(code));
  if (!named.every((type) => type !== undefined)) return undefined;
  if (named.length > 0 && !named.some(({ structure }) => structure.abstract)) return named;
  const root = rootType(view, definitions);
  return root && typesAlong([root], element.path.split('.').slice(1));
}

/** The types at the end of a path of element names; undefined if it leads nowhere. */
export function typesAlong(start: readonly TypeInfo[], steps: readonly string[]): Types {
  let types = start;
  for (const step of steps) {
    types = types.flatMap((type) => {
      const typed = type.properties.get(step);
      const properties = type.elements.get(step.replace('[x]', ''))?.properties ?? (typed ? [typed] : []);
      return properties.map((property) => property.type);
    });
  }
  return types.length > 0 ? [...new Set(types)] : undefined;
}

/** How a message names an element. */
export function nameOf({ stated }: ElementView): string {
  return stated.id ?? stated.path;
}
