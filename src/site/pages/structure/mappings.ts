import { lineage } from '../../../snapshot/lineage.js';
import type { ProfileModel } from './profile.js';

export interface MappingTarget {
  identity: string;
  name: string;
  uri?: string;
  comment?: string;
}

export interface MappingTable extends MappingTarget {
  stated: boolean;
  hasComments: boolean;
  rows: { id: string; maps: string[]; comments: string[] }[];
}

/** The `StructureDefinition.mapping` entries of a profile and its ancestors, by identity. */
export function mappingTargets({ structure, guide }: ProfileModel): Map<string, MappingTarget> {
  const targets = new Map<string, MappingTarget>();
  for (const { mapping = [] } of lineage(structure, (url) => guide.definitions.structure(url))) {
    for (const { identity, name, uri, comment } of mapping) {
      if (!targets.has(identity)) targets.set(identity, { identity, name: name ?? identity, uri, comment });
    }
  }
  return targets;
}

/** A table for each mapping target. Those that the differential maps to come first. */
export function mappingTables(profile: ProfileModel): MappingTable[] {
  const targets = mappingTargets(profile);
  const tables = new Map<string, MappingTable>();
  for (const { id, definition, stated } of profile.elements) {
    for (const { identity, map, comment } of definition.mapping ?? []) {
      const table = tables.get(identity) ?? {
        identity,
        name: identity,
        ...targets.get(identity),
        stated: false,
        hasComments: false,
        rows: [],
      };
      table.stated ||= stated?.mapping?.some((own) => own.identity === identity) ?? false;
      table.hasComments ||= comment !== undefined;
      if (table.rows.at(-1)?.id !== id) table.rows.push({ id, maps: [], comments: [] });
      table.rows.at(-1)?.maps.push(map);
      if (comment !== undefined) table.rows.at(-1)?.comments.push(comment);
      tables.set(identity, table);
    }
  }
  return [...tables.values()].sort((a, b) => Number(b.stated) - Number(a.stated));
}
