import { BoundedCache } from '../fhir/bounded-cache.js';
import type { Definitions } from '../fhir/definitions.js';
import { elementTree } from '../fhir/element-tree.js';
import type { InstanceNode } from '../fhir/instance-node.js';
import { objectsOf } from '../fhir/loose-json.js';
import type { DefinitionEntry } from '../fhir/source.js';
import { closest } from '../fhir/suggest.js';
import type { Property, TypeInfo } from '../fhir/type-model.js';
import { asJson, isJsonObject, type StructureDefinition } from '../fhir/types.js';
import { FhirPathEngine } from '../fhirpath/engine.js';
import { SnapshotError } from '../snapshot/error.js';
import { lineage } from '../snapshot/lineage.js';
import { lenientSnapshot } from '../snapshot/resolve.js';
import { Terminology } from '../terminology/terminology.js';
import { elementPlan, typePlan, type BasePlan } from './base-plan.js';
import { ElementRules, planKey } from './element-rules.js';
import { misspeltRules } from './misspelt-rules.js';

export interface ValidatorOptions {
  /** Report an extension that nothing defines as unchecked, not as an error. */
  allowUnknownExtensions?: boolean;
  /** Accept URLs at example hosts, such as example.org, that stand for something that nobody has defined. */
  allowExampleUrls?: boolean;
}

/** A usable profile has `rules`, and an unusable one has `fault`. A profile that is not loaded has neither. */
export interface CompiledProfile {
  rules?: ElementRules;
  fault?: string;
}

const UNKNOWN: CompiledProfile = {};
/** People often copy the address of a definition's page, in a guide or in the specification, for its URL. */
const PAGE_ADDRESS = /\/(?:StructureDefinition-|extension-)?([^/]+)\.html$/;
const SHARED_START = 24;
const SHARED_END = 8;

/** Turns definitions into checks when an instance first needs them, and keeps them as long as the validator lives. */
export class Compiler {
  readonly terminology: Terminology;
  readonly fhirpath: FhirPathEngine;
  private readonly plans = new Map<Property | TypeInfo, BasePlan>();
  private readonly profiles = new Map<StructureDefinition, CompiledProfile>();
  private readonly extensions = new Map<string, readonly ElementRules[]>();
  private readonly logicalTypes = new Map<StructureDefinition, TypeInfo>();
  private readonly suggestions = new BoundedCache<string | null>();
  private structureEntries?: DefinitionEntry[];
  private globals?: Map<string, string[]>;

  constructor(
    readonly definitions: Definitions,
    readonly options: ValidatorOptions,
  ) {
    this.terminology = new Terminology(definitions);
    this.fhirpath = new FhirPathEngine();
  }

  /** What the base specification asks of a node. */
  planFor(node: InstanceNode): BasePlan {
    const key = planKey(node);
    let plan = this.plans.get(key);
    if (plan) return plan;
    plan = this.plans.get(node.type) ?? typePlan(node, this);
    this.plans.set(node.type, plan);
    if (key !== node.type) this.plans.set(key, (plan = elementPlan(node, plan, this)));
    return plan;
  }

  profile(canonical: string): CompiledProfile {
    const structure = this.definitions.structure(canonical);
    return structure ? this.compile(structure) : UNKNOWN;
  }

  compile(structure: StructureDefinition): CompiledProfile {
    let compiled = this.profiles.get(structure);
    if (!compiled) this.profiles.set(structure, (compiled = this.compileOnce(structure)));
    return compiled;
  }

  /** The definitions of an extension, best first. HL7's own may have two: the extensions pack's and the release's. */
  extensionEditions(url: string): readonly ElementRules[] {
    let editions = this.extensions.get(url);
    if (editions) return editions;
    const [first, ...others] = this.definitions.versionsOf(url, 'StructureDefinition');
    if (!first) return [];
    editions = [first, ...(first.source.origin === 'bundled' ? others : [])].flatMap(
      (located) => this.compile(this.definitions.read(located) as StructureDefinition).rules ?? [],
    );
    this.extensions.set(url, editions);
    return editions;
  }

  /** The loaded profile or extension whose URL was most likely meant. */
  similarProfile(url: string): string | undefined {
    const known = this.suggestions.get(url);
    if (known !== undefined) return known ?? undefined;
    const entries = (this.structureEntries ??= this.definitions.list('StructureDefinition').map(({ entry }) => entry));
    if (!url.includes(':')) return entries.find(({ id, name }) => id === url || name === url)?.url;
    const page = PAGE_ADDRESS.exec(url)?.[1]?.toLowerCase();
    if (page) return entries.find(({ id }) => id?.toLowerCase() === page)?.url;
    // Comparing the whole of two long URLs is slow, and most candidates differ at both ends.
    const [start, end] = [url.slice(0, SHARED_START), url.slice(-SHARED_END)];
    const candidates = entries.flatMap(({ url: other }) =>
      other?.startsWith(start) || other?.endsWith(end) ? other : [],
    );
    return this.suggestions.keep(url, closest(url, candidates) ?? null) ?? undefined;
  }

  /** The type that a logical model declares. */
  logicalType(structure: StructureDefinition, name: string | undefined): TypeInfo {
    let type = this.logicalTypes.get(structure);
    if (!type) this.logicalTypes.set(structure, (type = this.definitions.model.declared(structure, name)));
    return type;
  }

  /** The profiles that a loaded guide demands of every resource of a type. */
  globalProfiles(resourceType: string): readonly string[] {
    return (this.globals ??= this.readGlobals()).get(resourceType) ?? [];
  }

  private compileOnce(stated: StructureDefinition): CompiledProfile {
    try {
      const { structure, skipped } = lenientSnapshot(stated, this.definitions);
      if (typeof structure.type !== 'string') return { fault: 'It has no `type`.' };
      const rules = new ElementRules(elementTree(structure.snapshot?.element ?? []), structure, this);
      const ancestry = lineage(this.definitions.normalise(stated), (url) => this.definitions.structure(url));
      rules.skipped = [...skipped, ...ancestry.flatMap(misspeltRules)];
      const base = structure === stated ? undefined : stated.baseDefinition;
      if (base && !this.definitions.find(base)) rules.missingBase = base;
      return { rules };
    } catch (error) {
      if (error instanceof SnapshotError) return { fault: error.message };
      if (error instanceof TypeError) return { fault: `Its JSON has the wrong shape (${error.message}).` };
      throw error;
    }
  }

  private readGlobals(): Map<string, string[]> {
    const globals = new Map<string, string[]>();
    for (const source of this.definitions.sources) {
      if (source.origin === 'bundled') continue;
      for (const entry of source.entries) {
        if (entry.resourceType !== 'ImplementationGuide') continue;
        for (const { type, profile } of objectsOf(asJson(source.read(entry)).global)) {
          // STU3 has a Reference here.
          const url = isJsonObject(profile) ? profile.reference : profile;
          if (typeof type === 'string' && typeof url === 'string')
            globals.set(type, [...(globals.get(type) ?? []), url]);
        }
      }
    }
    return globals;
  }
}
