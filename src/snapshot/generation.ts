import { parseCanonical } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';
import type { ElementDefinition, StructureDefinition } from '../fhir/types.js';
import { SnapshotError, type SnapshotFault } from './error.js';
import { lineage } from './lineage.js';

/** Where in the differential something is said. */
export interface Place {
  id?: string;
  index?: number;
}

/** Gives a definition its snapshot; undefined if that very snapshot is being generated further up the stack. */
export type SnapshotSupplier = (structure: StructureDefinition) => StructureDefinition | undefined;

/** The generation of one snapshot: what it may look up, and the faults that it has met. */
export class Generation {
  readonly faults: SnapshotError[] = [];

  constructor(
    readonly structure: StructureDefinition,
    readonly definitions: Definitions,
    readonly snapshotOf: SnapshotSupplier,
  ) {}

  /** A new type may add elements; a profile only constrains those that its base has. */
  get specialises(): boolean {
    const { derivation, baseDefinition, type } = this.structure;
    if (derivation) return derivation === 'specialization';
    return !baseDefinition || (type !== undefined && type !== this.definitions.structure(baseDefinition)?.type);
  }

  /** Whether one of the profiles that it derives from is not at hand. */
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

  /** The elements of another profile, unless they depend on this one's or cannot be had for a fault of its own. */
  finishedSnapshot(other: StructureDefinition): ElementDefinition[] | undefined {
    if (lineage(other, this.find).includes(this.structure)) return undefined;
    try {
      return this.snapshotOf(other)?.snapshot?.element;
    } catch (error) {
      if (error instanceof SnapshotError) return undefined;
      throw error;
    }
  }

  /** For a fault that leaves no snapshot worth having. */
  refusal(place: Place, fault: SnapshotFault, reason: string): SnapshotError {
    const { url, name, id } = this.structure;
    const profile = url ?? name ?? id ?? 'a profile without a URL';
    return new SnapshotError({ profile, fault, reason, elementId: place.id, index: place.index });
  }

  /** For a fault that can be worked round, so that it does not take down the profiles that build on this one. */
  note(place: Place, fault: SnapshotFault, reason: string): void {
    if (this.faults.some((known) => known.index === place.index && known.reason === reason)) return;
    this.faults.push(this.refusal(place, fault, reason));
  }
}

/** Names for a message: `a`, `b`. */
export function quoted(names: Iterable<string>): string {
  return [...names].map((name) => `\`${name}\``).join(', ');
}
