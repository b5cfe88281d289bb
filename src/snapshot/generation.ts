import { parseCanonical } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';
import type { ElementDefinition, StructureDefinition } from '../fhir/types.js';
import type { BoundValue } from './contradictions.js';
import { SnapshotError, type SnapshotFault } from './error.js';
import { lineage } from './lineage.js';

/** An element of the differential, by its id and its position, for messages. */
export interface DifferentialPlace {
  id?: string;
  index?: number;
}

/** A definition with a snapshot, and the statements that its snapshot lacks because they could not be applied. */
export interface LenientSnapshot {
  structure: StructureDefinition;
  /** The definition's own, and those of the definitions that it builds on. */
  skipped: readonly SnapshotError[];
}

/** Gives a definition its snapshot; undefined if a caller is in the middle of generating that same snapshot. */
export type SnapshotSupplier = (structure: StructureDefinition) => LenientSnapshot | undefined;

/** A required or maximum binding that the differential points at another value set. */
export interface Rebinding {
  place: DifferentialPlace;
  valueSet: string;
  allowed: string;
}

/** The generation of one snapshot: what it may look up, and the faults that it has met. */
export class Generation {
  readonly faults: SnapshotError[] = [];
  readonly skipped = new Set<SnapshotError>();
  readonly tolerated: SnapshotError[] = [];
  readonly rebindings: Rebinding[] = [];
  readonly boundValues: BoundValue[] = [];
  private readonly reported = new Set<string>();

  constructor(
    readonly structure: StructureDefinition,
    readonly definitions: Definitions,
    private readonly supply: SnapshotSupplier,
  ) {}

  /** A new type may add elements; a profile only constrains those that its base has. */
  get specialises(): boolean {
    const { derivation, baseDefinition, type } = this.structure;
    if (derivation) return derivation === 'specialization';
    return !baseDefinition || (type !== undefined && type !== this.definitions.structure(baseDefinition)?.type);
  }

  /** Whether one of the profiles that it derives from is not loaded. */
  get lacksAncestor(): boolean {
    const last = lineage(this.structure, this.find).at(-1);
    return last?.derivation === 'constraint' && (last === this.structure || !last.snapshot);
  }

  /** A profile may refer to itself without being among the definitions. */
  readonly find = (canonical: string): StructureDefinition | undefined => {
    const { url, version = this.structure.version } = parseCanonical(canonical);
    if (url === this.structure.url && version === this.structure.version) return this.structure;
    return this.definitions.structure(canonical);
  };

  /** The snapshot of another profile. Undefined if that profile derives from this one, or has no snapshot. */
  finishedSnapshot(other: StructureDefinition): ElementDefinition[] | undefined {
    if (lineage(other, this.find).includes(this.structure)) return undefined;
    try {
      return this.supply(other)?.structure.snapshot?.element;
    } catch (error) {
      if (error instanceof SnapshotError) return undefined;
      throw error;
    }
  }

  /** A definition to build on. What its snapshot lacks, this one will lack too. */
  snapshotOf(other: StructureDefinition): StructureDefinition | undefined {
    const supplied = this.supply(other);
    for (const error of supplied?.skipped ?? []) this.skipped.add(error);
    return supplied?.structure;
  }

  /** A generation for reading another profile's differential, whose faults are then that profile's. */
  of(other: StructureDefinition): Generation {
    return new Generation(other, this.definitions, this.supply);
  }

  /** Makes the error without recording it. Throw it if no snapshot can be made at all. */
  fault(place: DifferentialPlace, fault: SnapshotFault, reason: string): SnapshotError {
    const { url, name, id } = this.structure;
    const profile = [url, name, id].find((text) => typeof text === 'string') ?? 'a profile without a URL';
    return new SnapshotError({ profile, fault, reason, elementId: place.id, index: place.index });
  }

  /** Records a statement that cannot be applied and is left out, so that instances are not checked against it. */
  skip(place: DifferentialPlace, fault: SnapshotFault, reason: string): void {
    for (const error of this.ifNew(place, fault, reason)) {
      this.skipped.add(error);
      // Validating the definition as a resource already reports what is malformed.
      if (fault !== 'malformed') this.faults.push(error);
    }
  }

  /** Records a fault that costs no check of an instance. */
  note(place: DifferentialPlace, fault: SnapshotFault, reason: string): void {
    this.faults.push(...this.ifNew(place, fault, reason));
  }

  /** Records a widening or contradiction that HL7's tools let pass, so that published guides have it. */
  tolerate(place: DifferentialPlace, fault: SnapshotFault, reason: string): void {
    this.tolerated.push(...this.ifNew(place, fault, reason));
  }

  /** One statement can be applied in several slices, but its fault is reported once. */
  private ifNew(place: DifferentialPlace, fault: SnapshotFault, reason: string): SnapshotError[] {
    const key = `${place.index ?? place.id} ${reason}`;
    if (this.reported.has(key)) return [];
    this.reported.add(key);
    return [this.fault(place, fault, reason)];
  }
}

/** Names for a message: `a`, `b`. */
export function quoted(names: Iterable<string>): string {
  return [...names].map((name) => `\`${name}\``).join(', ');
}
