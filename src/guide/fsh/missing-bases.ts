// SUSHI drops a profile whose parent it cannot find, and everything that depends on that profile. Giving SUSHI an empty
// stand-in for the parent lets them compile, so that they keep their pages.
import sushi, { type fshtypes, type sushiImport } from 'fsh-sushi';
import type { TypeModel } from '../../fhir/type-model.js';
import { likelyType } from './likely-type.js';
import type { VirtualPackages } from './virtual-packages.js';

export type Entity = NonNullable<ReturnType<sushiImport.FSHTank['fish']>>;

/** A definition that FSH names as a `Parent` or `InstanceOf`, and that is neither in the guide nor in a package. */
export interface MissingBase {
  name: string;
  /** The FHIR type used as its stand-in; undefined if the type cannot be guessed from the FSH. */
  type?: string;
  /** The FSH entities that name it directly. */
  children: Entity[];
}

const { Resource, Logical, Type, Profile, Extension } = sushi.utils.Type;
const STRUCTURES = [Resource, Logical, Type, Profile, Extension];

/** Gives SUSHI a stand-in for each missing base. Returns a map from each entity that derives from one to that base. */
export function addStandInsForMissingBases(
  tank: sushiImport.FSHTank,
  packages: VirtualPackages,
  model: TypeModel,
): Map<Entity, MissingBase> {
  const byName = new Map<string, MissingBase>();
  const missingBases = new Map<Entity, MissingBase>();
  for (const entity of [...tank.getAllStructureDefinitions(), ...tank.getAllInstances(), ...tank.getAllMappings()]) {
    const root = rootInFsh(entity, tank);
    const name = baseOf(root, tank);
    if (!name || root instanceof sushi.fshtypes.Mapping) continue;
    if (tank.fish(name, ...STRUCTURES) || packages.findResourceInfo(name, { type: STRUCTURES })) continue;
    const missingBase = byName.get(name) ?? { name, children: [] };
    byName.set(name, missingBase);
    missingBases.set(entity, missingBase);
    if (entity === root) missingBase.children.push(entity);
  }
  for (const missingBase of byName.values()) {
    const descendants = [...missingBases].flatMap(([entity, each]) => (each === missingBase ? [entity] : []));
    missingBase.type = typeFor(missingBase, descendants, model);
    packages.addStandIn(missingBase.name, missingBase.type ?? 'DomainResource');
  }
  return missingBases;
}

/**
 * Adds to `missingBases` each instance that embeds an affected instance, as a Bundle does. Call it after SUSHI's
 * export, when rule sets have been inserted.
 */
export function addEmbeddingInstances(missingBases: Map<Entity, MissingBase>, tank: sushiImport.FSHTank): void {
  const embeddedIn = new Map<Entity | undefined, Entity[]>();
  for (const instance of missingBases.size > 0 ? tank.getAllInstances() : []) {
    for (const rule of instance.rules.filter((each) => 'isInstance' in each && each.isInstance)) {
      const { value } = rule as { value: string | { _instanceMeta?: { name: string } } };
      const embedded = tank.fish(
        typeof value === 'string' ? value : (value._instanceMeta?.name ?? ''),
        sushi.utils.Type.Instance,
      );
      embeddedIn.set(embedded, [...(embeddedIn.get(embedded) ?? []), instance]);
    }
  }
  for (const [affected, missingBase] of missingBases) {
    for (const outer of embeddedIn.get(affected) ?? [])
      if (!missingBases.has(outer)) missingBases.set(outer, missingBase);
  }
}

function baseOf(entity: Entity, tank: sushiImport.FSHTank): string | undefined {
  const { parent, instanceOf, source } = entity as Partial<fshtypes.Profile & { instanceOf: string; source: string }>;
  const written = parent ?? instanceOf ?? source;
  return written && (tank.resolveAlias(written) ?? written);
}

/** The entity's most distant ancestor that is written in FSH, which may be the entity itself. */
function rootInFsh(entity: Entity, tank: sushiImport.FSHTank): Entity {
  const ancestors = new Set([entity]);
  for (const each of ancestors) ancestors.add(tank.fish(baseOf(each, tank) ?? '', ...STRUCTURES) ?? each);
  return [...ancestors].at(-1) ?? entity;
}

function typeFor({ name, children }: MissingBase, descendants: Entity[], model: TypeModel): string | undefined {
  if (children.some((child) => child instanceof sushi.fshtypes.Extension)) return 'Extension';
  if (children.some((child) => child instanceof sushi.fshtypes.Logical)) return 'Element';
  const paths = descendants.flatMap((entity) => ('rules' in entity ? entity.rules.map(({ path }) => path) : []));
  return likelyType(paths, [name, ...descendants.map((entity) => entity.name)], model);
}
