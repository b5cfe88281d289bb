// The parsed FSH, which notes each name that is looked up and can tell whether a name still means the same.
import sushi, { type fshtypes, type utils } from 'fsh-sushi';
import { hashOf } from '../../cache/memo.js';
import type { Entity } from '../missing-bases.js';

const { FshCodeSystem, Instance, Invariant } = sushi.fshtypes;

/** The rules that change what SUSHI tells one item about another without compiling that other. */
const IDENTIFYING_PATH = /^(id|url|version|name|type|kind|derivation|baseDefinition|abstract|extension)\b/;
const DEFINITION_TYPES = /(StructureDefinition|ValueSet|CodeSystem)$/;

export function keyOf({ constructorName, name }: Entity): string {
  return `${constructorName} ${name}`;
}

export class RecordingTank extends sushi.sushiImport.FSHTank {
  /** Told of each name that is looked up. */
  onLookUp?: (name: string) => void;
  private found?: Map<string, Entity | undefined>;
  private readonly fingerprints = new Map<Entity, string>();
  /** For each name, what answers to it, in the order in which SUSHI would find them. */
  private readonly meanings = new Map<string, string>();

  /** Call this once rule sets have been inserted and before any export, which rewrites rules. */
  index(): void {
    this.found = new Map();
    const add = (name: unknown, meaning: string): void => {
      if (typeof name === 'string') this.meanings.set(name, (this.meanings.get(name) ?? '') + meaning);
    };
    for (const { aliases } of this.docs) for (const [name, value] of aliases) add(name, ` = ${value}`);
    for (const entity of [...this.items(), ...this.getAllInvariants()]) {
      const fingerprint = hashWithoutPlaces(entity);
      this.fingerprints.set(entity, fingerprint);
      const rules = entity.rules.filter(isIdentifying);
      const { title, description, ...header } = entity as fshtypes.Profile;
      const meaning = isReadUncompiled(entity) ? fingerprint : hashWithoutPlaces({ ...header, rules });
      const values = rules.map((rule) => ('value' in rule ? rule.value : undefined));
      const url = this.describe(entity)?.url;
      for (const name of new Set([entity.name, entity.id, url, ...values])) add(name, meaning);
    }
  }

  /** What SUSHI exports one at a time. */
  items(): Entity[] {
    return [
      ...this.getAllStructureDefinitions(),
      ...this.getAllCodeSystems(),
      ...this.getAllValueSets(),
      ...this.getAllInstances(),
    ];
  }

  fingerprintOf(entity: Entity): string | undefined {
    return this.fingerprints.get(entity);
  }

  meaningOf(names: readonly string[]): string {
    return hashOf(names.map((name) => this.meanings.get(name) ?? ''));
  }

  override resolveAlias(name: string): string | undefined {
    const value = super.resolveAlias(name);
    this.onLookUp?.(name);
    if (value !== undefined) this.onLookUp?.(value);
    return value;
  }

  /** SUSHI searches every rule of every item for each name, so the answers are kept. */
  override fish(item: string, ...types: utils.Type[]): Entity | undefined {
    if (!this.found) return super.fish(item, ...types);
    const key = `${types} ${item}`;
    if (this.found.has(key)) this.resolveAlias(item);
    else this.found.set(key, super.fish(item, ...types));
    return this.found.get(key);
  }

  private describe(entity: Entity): utils.Metadata | undefined {
    const tank = this as unknown as { extractMetadataFromEntity(entity: Entity): utils.Metadata | undefined };
    const metadata = tank.extractMetadataFromEntity(entity);
    const { instanceOf } = entity as Partial<fshtypes.Instance>;
    return metadata?.url
      ? metadata
      : ({ ...metadata, url: `${this.config.canonical}/${instanceOf}/${entity.id}` } as utils.Metadata);
  }
}

/** Other items read the rules of these as they are written. */
function isReadUncompiled(entity: Entity): boolean {
  if (entity instanceof Instance) return DEFINITION_TYPES.test(entity.instanceOf ?? '');
  return entity instanceof Invariant || entity instanceof FshCodeSystem;
}

function isIdentifying(rule: { path: string; caretPath?: string; constructorName: string }): boolean {
  if (rule.constructorName === 'AssignmentRule') return /^(id|url|version|name)$/.test(rule.path);
  return rule.path === '' && IDENTIFYING_PATH.test(rule.caretPath ?? '');
}

function hashWithoutPlaces(value: object): string {
  const plain = (key: string, each: unknown): unknown =>
    key === 'sourceInfo' ? undefined : typeof each === 'bigint' ? `${each}n` : each;
  return hashOf([JSON.stringify(value, plain)]);
}
