// SUSHI's compiled items, which notes each that another reads and can take back one that was kept.
import sushi, { type fhirtypes, type utils } from 'fsh-sushi';
import type { JsonObject } from '../../../fhir/types.js';
import { hashOf } from '../../cache/memo.js';
import type { Entity } from '../missing-bases.js';
import type { Made } from './item-record.js';

export type Compiled =
  fhirtypes.StructureDefinition | fhirtypes.ValueSet | fhirtypes.CodeSystem | fhirtypes.InstanceDefinition;

const { CodeSystem, InstanceDefinition, StructureDefinition, ValueSet } = sushi.fhirtypes;

const STRUCTURE_LISTS = ['profiles', 'extensions', 'logicals', 'resources'] as const;
const LISTS = [...STRUCTURE_LISTS, 'valueSets', 'codeSystems', 'instances'] as const;

export class RecordingPackage extends sushi.sushiExport.Package {
  /** Told of each search for an item's compiled form. */
  onRead?: (query: string, types: utils.Type[], found: Compiled | undefined) => void;
  /** Deferred rules and mappings change finished items, so from then on none is served from its first JSON. */
  isSettling = false;
  private readonly made = new Map<Compiled, Made>();
  private readonly parsed = new Map<Compiled, unknown>();
  private isDescribing = false;

  override fish(item: string, ...types: utils.Type[]): Compiled | undefined {
    const found = this.peek(item, types);
    if (!this.isDescribing) this.onRead?.(item, types, found);
    return found;
  }

  /** `fish`, without counting as a read. */
  peek(item: string, types: utils.Type[]): Compiled | undefined {
    return super.fish(item, ...types);
  }

  override fishForMetadata(item: string, ...types: utils.Type[]): utils.Metadata | undefined {
    this.isDescribing = true;
    try {
      return super.fishForMetadata(item, ...types);
    } finally {
      this.isDescribing = false;
    }
  }

  /** SUSHI would write a profile's whole snapshot again for each rule that looks at it. */
  override fishForFHIR(item: string, ...types: utils.Type[]): unknown {
    const found = this.fish(item, ...types);
    const text = found && !this.isSettling && this.made.get(found)?.withSnapshot;
    if (!text) return found?.toJSON();
    if (!this.parsed.has(found))
      this.parsed.set(
        found,
        JSON.parse(text, (_, value) => Object.freeze(value)),
      );
    return this.parsed.get(found);
  }

  /** Undefined while the item is being exported. */
  madeOf(compiled: Compiled): Made | undefined {
    return this.made.get(compiled);
  }

  /** Takes note of an item that SUSHI has just exported. */
  finish(compiled: Compiled): Made {
    const list = LISTS.find((name) => (this[name] as Compiled[]).includes(compiled)) ?? 'instances';
    const whole = compiled instanceof StructureDefinition ? compiled.toJSON(true) : undefined;
    const json = JSON.stringify(whole ? withoutSnapshot(whole, compiled) : compiled.toJSON());
    const withSnapshot = whole && JSON.stringify(whole);
    const instanceMeta =
      compiled instanceof InstanceDefinition ? ({ ...compiled._instanceMeta } as JsonObject) : undefined;
    const made = {
      list,
      json,
      withSnapshot,
      instanceMeta,
      hash: hashOf([withSnapshot ?? json, JSON.stringify(instanceMeta ?? {})]),
    };
    this.made.set(compiled, made);
    return made;
  }

  /** Whether SUSHI would pass over an item, because it has exported one of that name. */
  has({ name, constructorName }: Entity): boolean {
    if (constructorName === 'Instance') return this.instances.some(({ _instanceMeta }) => _instanceMeta.name === name);
    const lists =
      constructorName === 'FshValueSet'
        ? (['valueSets'] as const)
        : constructorName === 'FshCodeSystem'
          ? (['codeSystems'] as const)
          : STRUCTURE_LISTS;
    return lists.some((list) => this[list].some((each) => each.name === name));
  }

  /** Puts in a kept item as SUSHI's exporter would have. */
  restore(made: Made, entity: Entity): Compiled {
    const compiled = revive(made);
    (this[made.list] as Compiled[]).push(compiled);
    this.made.set(compiled, made);
    if (made.instanceMeta?.usage !== 'Inline') {
      const fshType = entity.constructorName.replace(/^Fsh/, '');
      this.fshMap.set(compiled.getFileName(), { ...entity.sourceInfo, fshName: entity.name, fshType });
    }
    return compiled;
  }
}

/** Writing a structure is slow, and only its list of mappings depends on whether the snapshot is written. */
function withoutSnapshot({ snapshot, ...rest }: JsonObject, compiled: Compiled): unknown {
  return rest.mapping ? compiled.toJSON(false) : rest;
}

function revive({ list, json, withSnapshot, instanceMeta }: Made): Compiled {
  const fields = JSON.parse(json) as object;
  if (instanceMeta) return Object.assign(new InstanceDefinition(), fields, { _instanceMeta: { ...instanceMeta } });
  const Class = list === 'valueSets' ? ValueSet : list === 'codeSystems' ? CodeSystem : StructureDefinition;
  const toJSON = (hasSnapshot = true): unknown => JSON.parse((hasSnapshot && withSnapshot) || json);
  return Object.assign(Object.create(Class.prototype) as Compiled, fields, { toJSON });
}
