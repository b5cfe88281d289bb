// SUSHI's own export, in its own order, in which an item is put back from its record if all that it read is unchanged.
import sushi, { type fshtypes, type sushiExport, type utils } from 'fsh-sushi';
import type { Entity } from '../missing-bases.js';
import type { VirtualPackages } from '../virtual-packages.js';
import type { ItemRecord, LogEntry } from './item-record.js';
import { override, withOverrides, type Override } from './overrides.js';
import { RecordingPackage, type Compiled } from './package.js';
import { keyOf, type RecordingTank } from './tank.js';
import { rewriteRules, Trace } from './trace.js';
import { UnfoldedProfiles } from './unfolded-profiles.js';

const { CodeSystemExporter, InstanceExporter, MappingExporter, StructureDefinitionExporter, ValueSetExporter } =
  sushi.sushiExport;

type Instances = sushiExport.InstanceExporter;

export interface Surroundings {
  tank: RecordingTank;
  packages: VirtualPackages;
  recordOf(key: string): ItemRecord | undefined;
  hashOfFile(name: string): string;
}

export class ItemExporter {
  /** Of this run, whether restored or new. */
  readonly records: Record<string, ItemRecord> = {};
  /** The items that SUSHI had to export. */
  readonly exported: string[] = [];
  /** Items have come to need one another in a circle, whose outcome only a run without records can tell. */
  hasNewCircle = false;
  private readonly output: RecordingPackage;
  private readonly fisher: utils.MasterFisher;
  private readonly structures: sushiExport.StructureDefinitionExporter;
  private readonly byKey = new Map<string, Entity>();
  /** Undefined for an item whose record is being tried. */
  private readonly underWay: (Trace | undefined)[] = [];
  private readonly trying = new Set<Entity>();
  private readonly done = new Set<Entity>();

  constructor(private readonly around: Surroundings) {
    const { tank, packages } = around;
    this.output = new RecordingPackage(tank.config);
    this.fisher = new sushi.utils.MasterFisher(tank, packages, this.output);
    this.structures = new StructureDefinitionExporter(tank, this.output, this.fisher);
    tank.onLookUp = (name) => this.underWay.at(-1)?.lookUp(name);
    packages.onStandIn = (url) => this.underWay.at(-1)?.events.push({ kind: 'standIn', url });
    this.output.onRead = (query, types, found) => this.noteRead(query, types, found);
  }

  /** The steps of SUSHI's `FHIRExporter.export`. */
  run(): sushiExport.Package {
    const { structures, output, fisher } = this;
    const { tank } = this.around;
    const others = [CodeSystemExporter, ValueSetExporter, InstanceExporter].map(
      (Class) => new Class(tank, output, fisher),
    );
    const mappings = new MappingExporter(tank, output, fisher);
    for (const exporter of [structures, ...others, mappings]) exporter.applyInsertRules();
    tank.index();
    for (const entity of tank.items()) this.byKey.set(keyOf(entity), entity);
    withOverrides(this.overrides(), () => [structures, ...others].forEach((exporter) => exporter.export()));
    output.isSettling = true;
    structures.applyDeferredRules();
    mappings.export();
    return output;
  }

  private overrides(): Override[] {
    const exportItem = this.exportItem.bind(this);
    const around = <Method>(original: Method): Method =>
      function (this: object, entity: Entity) {
        const exportAnew = (): Compiled | undefined => Reflect.apply(original as () => Compiled, this, [entity]);
        return exportItem(entity, exportAnew, this instanceof InstanceExporter ? this : undefined);
      } as Method;
    return [
      override(StructureDefinitionExporter.prototype, 'exportStructDef', around),
      override(CodeSystemExporter.prototype, 'exportCodeSystem', around),
      override(ValueSetExporter.prototype, 'exportValueSet', around),
      override(InstanceExporter.prototype, 'exportInstance', around),
    ];
  }

  private exportItem(
    entity: Entity,
    original: () => Compiled | undefined,
    instances?: Instances,
  ): Compiled | undefined {
    if (this.output.has(entity)) return undefined;
    if (this.trying.has(entity)) this.hasNewCircle = true;
    const asker = this.underWay.at(-1);
    asker?.takeLog();
    asker?.events.push({ kind: 'export', item: keyOf(entity) });
    try {
      return this.restore(entity, instances) ?? this.exportAnew(entity, original, instances && profilesOf(instances));
    } catch (error) {
      if (asker) asker.canBeKept = false;
      throw error;
    } finally {
      asker?.skipLog();
    }
  }

  private restore(entity: Entity, instances?: Instances): Compiled | undefined {
    const { tank, recordOf, hashOfFile } = this.around;
    // An item that renames itself is exported a second time, since SUSHI does not find it under its first name.
    const record = this.records[keyOf(entity)] ?? recordOf(keyOf(entity));
    if (!record || this.trying.has(entity) || this.isMapped(entity)) return undefined;
    if (record.fingerprint !== tank.fingerprintOf(entity) || record.meanings !== tank.meaningOf(record.names))
      return undefined;
    if (record.files.some(([name, hash]) => hashOfFile(name) !== hash) || !this.replay(entity, record, instances))
      return undefined;
    if (instances && record.unfolding) profilesOf(instances).redo(record.unfolding);
    if (!this.done.has(entity)) rewriteRules(entity, record.rules);
    if (record.made.instanceMeta) Object.assign(entity, { usage: record.made.instanceMeta.usage });
    this.done.add(entity);
    this.records[keyOf(entity)] = record;
    return this.output.restore(record.made, entity);
  }

  /** Does again what the item caused. False, and its messages are taken back, if what it read has changed. */
  private replay(entity: Entity, { events, reads, unfolding }: ItemRecord, instances?: Instances): boolean {
    const log = sushi.utils.errorsAndWarnings;
    const own = new Set<LogEntry>();
    let holds = true;
    this.trying.add(entity);
    this.underWay.push(undefined);
    try {
      for (const event of events) {
        if (event.kind === 'export') this.exportByKey(event.item, instances);
        else if (event.kind === 'standIn') this.around.packages.addExtensionStandIn(event.url);
        else {
          const entry = { ...event.entry };
          own.add(entry);
          log[event.kind].push(entry);
        }
      }
    } catch {
      // The item that it needs cannot be exported now. Its own export will meet that fault, and report it.
      holds = false;
    }
    this.underWay.pop();
    this.trying.delete(entity);
    holds &&= reads.every(
      ([query, types, hash]) => this.hashOf(this.output.peek(query, types as utils.Type[])) === hash,
    );
    holds &&= !instances || !unfolding || profilesOf(instances).isAsBefore(unfolding);
    if (!holds)
      for (const kind of ['errors', 'warnings'] as const) log[kind] = log[kind].filter((each) => !own.has(each));
    return holds;
  }

  private exportByKey(key: string, instances?: Instances): void {
    const entity = this.byKey.get(key);
    if (entity instanceof sushi.fshtypes.Instance)
      (instances ?? new InstanceExporter(this.around.tank, this.output, this.fisher)).exportInstance(entity);
    else if (entity) this.structures.exportStructDef(entity as fshtypes.Profile);
  }

  private exportAnew(
    entity: Entity,
    original: () => Compiled | undefined,
    profiles?: UnfoldedProfiles,
  ): Compiled | undefined {
    const trace = new Trace(entity);
    this.exported.push(keyOf(entity));
    this.underWay.push(trace);
    try {
      const compiled = original();
      if (compiled) this.keep(trace, compiled, profiles);
      return compiled;
    } catch (error) {
      // It may have unfolded its profile before it failed.
      for (const url of profiles?.keys() ?? []) profiles?.take(url);
      throw error;
    } finally {
      this.underWay.pop();
      this.done.add(entity);
    }
  }

  private keep(trace: Trace, compiled: Compiled, profiles?: UnfoldedProfiles): void {
    const { tank, hashOfFile } = this.around;
    const { entity } = trace;
    const made = this.output.finish(compiled);
    trace.takeLog();
    const unfolding = profiles?.take(String(made.instanceMeta?.instanceOfUrl));
    if (!trace.canBeKept || this.done.has(entity) || this.isFinishedLater(compiled)) return;
    const names = [...trace.names];
    this.records[keyOf(entity)] = {
      fingerprint: tank.fingerprintOf(entity) ?? '',
      names,
      meanings: tank.meaningOf(names),
      reads: [...trace.reads.values()],
      events: trace.events,
      files: trace.filesWithMessages().map((name) => [name, hashOfFile(name)]),
      rules: trace.rewrittenRules(),
      unfolding,
      made,
    };
  }

  private noteRead(query: string, types: utils.Type[], found: Compiled | undefined): void {
    const trace = this.underWay.at(-1);
    if (!trace || typeof query !== 'string') return;
    trace.lookUp(query);
    if (found && !this.output.madeOf(found)) {
      // It reads an item that is half exported: itself, or one that waits for it.
      if (found.name === trace.entity.name || found.id === trace.entity.id) return;
      for (const each of this.underWay) if (each) each.canBeKept = false;
    }
    trace.read(query, types, this.hashOf(found));
  }

  private hashOf(compiled: Compiled | undefined): string {
    return compiled ? (this.output.madeOf(compiled)?.hash ?? 'unfinished') : '';
  }

  /** A mapping is applied to SUSHI's own objects, which a record does not hold. */
  private isMapped(entity: Entity): boolean {
    const { tank } = this.around;
    const listener = tank.onLookUp;
    tank.onLookUp = undefined;
    const isMapped = tank
      .getAllMappings()
      .some(({ source }) => source !== undefined && tank.fishAll(source).includes(entity));
    tank.onLookUp = listener;
    return isMapped;
  }

  /** The same goes for the rules that SUSHI defers until all instances exist. */
  private isFinishedLater(compiled: Compiled): boolean {
    if (!(compiled instanceof sushi.fhirtypes.StructureDefinition)) return false;
    const { deferredCaretRules, knownBindingRules } = this.structures;
    const bindsInline = knownBindingRules.get(compiled)?.some(({ isInline }) => isInline);
    return Boolean(compiled.contained || deferredCaretRules.get(compiled)?.length || bindsInline);
  }
}

function profilesOf(exporter: Instances): UnfoldedProfiles {
  return exporter.sdCache instanceof UnfoldedProfiles ? exporter.sdCache : (exporter.sdCache = new UnfoldedProfiles());
}
