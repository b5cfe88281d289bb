import type { Definitions, Located } from '../fhir/definitions.js';
import type { StructureDefinition } from '../fhir/types.js';
import { build, type Built } from './build.js';
import { SnapshotError } from './error.js';
import { Generation, type LenientSnapshot } from './generation.js';
import { usableSnapshot } from './given.js';

const UNDER_WAY = Symbol('under way');

type Outcome = Built | SnapshotError | typeof UNDER_WAY;

// A snapshot depends on the other loaded definitions, so results are cached for each set of definitions.
const outcomes = new WeakMap<Definitions, WeakMap<StructureDefinition, Outcome>>();
const givenSnapshots = new WeakMap<StructureDefinition, LenientSnapshot | undefined>();
/** By a snapshot's list of elements, which copies of its definition share. */
const skippedIn = new WeakMap<object, readonly SnapshotError[]>();

/** A definition by its canonical URL, as `withSnapshot` gives it. */
export function resolveProfile(canonical: string, definitions: Definitions): StructureDefinition | undefined {
  const structure = definitions.structure(canonical);
  return structure && snapshotFor(structure, definitions).structure;
}

/** The definition that `lenientSnapshot` gives, for callers that give no verdict on an instance. */
export function withSnapshot(structure: StructureDefinition, definitions: Definitions): StructureDefinition {
  return lenientSnapshot(structure, definitions).structure;
}

/**
 * The definition in the engine's shape, with the snapshot that it came with or else a generated one. A faulty statement
 * is left out and listed. Throws SnapshotError only if no snapshot can be made, as when the base is missing.
 */
export function lenientSnapshot(structure: StructureDefinition, definitions: Definitions): LenientSnapshot {
  return snapshotFor(definitions.normalise(structure), definitions);
}

function snapshotFor(structure: StructureDefinition, definitions: Definitions): LenientSnapshot {
  return givenSnapshot(structure, definitions) ?? buildOnce(structure, definitions);
}

/** Generates the snapshot of a definition that is in the engine's shape and will not change, whether it has one or not. */
export function buildOnce(structure: StructureDefinition, definitions: Definitions): Built {
  const known = outcomesOf(definitions);
  let outcome = known.get(structure);
  if (outcome === undefined || outcome === UNDER_WAY) {
    known.set(structure, UNDER_WAY);
    try {
      outcome = buildAfresh(structure, definitions);
    } catch (error) {
      known.delete(structure);
      if (!(error instanceof SnapshotError)) throw error;
      outcome = error;
    }
    known.set(structure, outcome);
  }
  if (outcome instanceof SnapshotError) throw outcome;
  return outcome;
}

/** Generates a snapshot without caching it, for a definition that the caller may change later. */
export function buildAfresh(structure: StructureDefinition, definitions: Definitions): Built {
  const built = build(generationOf(structure, definitions));
  skippedIn.set(built.structure.snapshot?.element ?? [], built.skipped);
  return built;
}

function generationOf(structure: StructureDefinition, definitions: Definitions): Generation {
  return new Generation(structure, definitions, (other) => snapshotToBuildOn(other, definitions));
}

/** A package's snapshots are trusted. One in an author's own file may be stale, so it is only a fallback. */
function snapshotToBuildOn(structure: StructureDefinition, definitions: Definitions): LenientSnapshot | undefined {
  const given = givenSnapshot(structure, definitions);
  const isAuthored = structure.differential && locate(structure, definitions)?.source.origin === 'local';
  if ((given && !isAuthored) || outcomesOf(definitions).get(structure) === UNDER_WAY) return given;
  try {
    const built = buildOnce(structure, definitions);
    return given && built.skipped.length > 0 ? given : built;
  } catch (error) {
    if (given && error instanceof SnapshotError) return given;
    throw error;
  }
}

/** The snapshot that a definition came with, if it can be used. Those of the bundled packs need no checking. */
function givenSnapshot(structure: StructureDefinition, definitions: Definitions): LenientSnapshot | undefined {
  const elements = structure.snapshot?.element;
  if (!Array.isArray(elements) || elements.length === 0) return undefined;
  const skipped = skippedIn.get(elements);
  if (skipped) return { structure, skipped };
  if (!givenSnapshots.has(structure)) {
    const located = locate(structure, definitions);
    const isBundled = located?.source.origin === 'bundled' && definitions.read(located) === structure;
    const given = isBundled ? { structure, skipped: [] } : usableSnapshot(generationOf(structure, definitions));
    givenSnapshots.set(structure, given);
  }
  return givenSnapshots.get(structure);
}

function locate({ url }: StructureDefinition, definitions: Definitions): Located | undefined {
  return typeof url === 'string' ? definitions.find(url, 'StructureDefinition') : undefined;
}

function outcomesOf(definitions: Definitions): WeakMap<StructureDefinition, Outcome> {
  let known = outcomes.get(definitions);
  if (!known) outcomes.set(definitions, (known = new WeakMap()));
  return known;
}
