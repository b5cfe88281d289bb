// SUSHI drops a profile whose parent it cannot find, and all that rests on it. With a stand-in, they keep their pages.
import sushi, { type fshtypes, type sushiImport } from 'fsh-sushi';
import type { TypeModel } from '../../fhir/type-model.js';
import { likelyType } from './likely-type.js';
import type { VirtualPackages } from './virtual-packages.js';

export type Entity = NonNullable<ReturnType<sushiImport.FSHTank['fish']>>;

/** A definition that FSH builds on and that nothing has. */
export interface Absentee {
  name: string;
  /** What stands in for it; undefined if the FSH does not show what it constrains. */
  type?: string;
  /** What names it as its parent or as what it is an instance of. */
  orphans: Entity[];
}

const { Resource, Logical, Type, Profile, Extension } = sushi.utils.Type;
const STRUCTURES = [Resource, Logical, Type, Profile, Extension];

/** Gives SUSHI a stand-in for each absent definition, and returns these by the entities that derive from them. */
export function adoptOrphans(
  tank: sushiImport.FSHTank,
  packages: VirtualPackages,
  model: TypeModel,
): Map<Entity, Absentee> {
  const absentees = new Map<string, Absentee>();
  const heirs = new Map<Entity, Absentee>();
  for (const entity of [...tank.getAllStructureDefinitions(), ...tank.getAllInstances(), ...tank.getAllMappings()]) {
    const eldest = eldestOf(entity, tank);
    const name = baseOf(eldest, tank);
    if (!name || eldest instanceof sushi.fshtypes.Mapping) continue;
    if (tank.fish(name, ...STRUCTURES) || packages.findResourceInfo(name, { type: STRUCTURES })) continue;
    const absentee = absentees.get(name) ?? { name, orphans: [] };
    absentees.set(name, absentee);
    heirs.set(entity, absentee);
    if (entity === eldest) absentee.orphans.push(entity);
  }
  for (const absentee of absentees.values()) {
    const family = [...heirs].flatMap(([entity, each]) => (each === absentee ? [entity] : []));
    absentee.type = typeFor(absentee, family, model);
    packages.addStandIn(absentee.name, absentee.type ?? 'DomainResource');
  }
  return heirs;
}

/** Adds the instances that hold an heir. Call it after the export, when rule sets have been inserted. */
export function addHolders(heirs: Map<Entity, Absentee>, tank: sushiImport.FSHTank): void {
  const holders = new Map<Entity | undefined, Entity[]>();
  for (const instance of heirs.size > 0 ? tank.getAllInstances() : []) {
    for (const rule of instance.rules.filter((each) => 'isInstance' in each && each.isInstance)) {
      const { value } = rule as { value: string | { _instanceMeta?: { name: string } } };
      const held = tank.fish(
        typeof value === 'string' ? value : (value._instanceMeta?.name ?? ''),
        sushi.utils.Type.Instance,
      );
      holders.set(held, [...(holders.get(held) ?? []), instance]);
    }
  }
  for (const [heir, absentee] of heirs) {
    for (const holder of holders.get(heir) ?? []) if (!heirs.has(holder)) heirs.set(holder, absentee);
  }
}

function baseOf(entity: Entity, tank: sushiImport.FSHTank): string | undefined {
  const { parent, instanceOf, source } = entity as Partial<fshtypes.Profile & { instanceOf: string; source: string }>;
  const written = parent ?? instanceOf ?? source;
  return written && (tank.resolveAlias(written) ?? written);
}

/** The first of an entity's line that is written in FSH. */
function eldestOf(entity: Entity, tank: sushiImport.FSHTank): Entity {
  const line = new Set([entity]);
  for (const each of line) line.add(tank.fish(baseOf(each, tank) ?? '', ...STRUCTURES) ?? each);
  return [...line].at(-1) ?? entity;
}

function typeFor({ name, orphans }: Absentee, family: Entity[], model: TypeModel): string | undefined {
  if (orphans.some((orphan) => orphan instanceof sushi.fshtypes.Extension)) return 'Extension';
  if (orphans.some((orphan) => orphan instanceof sushi.fshtypes.Logical)) return 'Element';
  const paths = family.flatMap((entity) => ('rules' in entity ? entity.rules.map(({ path }) => path) : []));
  return likelyType(paths, [name, ...family.map((entity) => entity.name)], model);
}
