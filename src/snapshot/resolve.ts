import type { Definitions, Located } from '../fhir/definitions.js';
import type { StructureDefinition } from '../fhir/types.js';
import { build, type Built } from './build.js';
import { SnapshotError } from './error.js';
import { Generation } from './generation.js';
import { isWellFormed } from './well-formed.js';

const UNDER_WAY = Symbol('under way');

type Outcome = Built | SnapshotError | typeof UNDER_WAY;

// What a differential comes to depends on the definitions around it, which never change.
const outcomes = new WeakMap<Definitions, WeakMap<StructureDefinition, Outcome>>();
const soundSnapshots = new WeakSet<object>();

/** A definition by its canonical URL, in the engine's shape and with a snapshot. Throws SnapshotError. */
export function resolveProfile(canonical: string, definitions: Definitions): StructureDefinition | undefined {
  const structure = definitions.structure(canonical);
  return structure && (hasSnapshot(structure, definitions) ? structure : buildOnce(structure, definitions).structure);
}

/**
 * The definition in the engine's shape, with the snapshot that it came with or else a generated one. Throws
 * SnapshotError, but not for a fault that can be worked round, such as a weakened binding: validating the definition
 * reports those.
 */
export function withSnapshot(structure: StructureDefinition, definitions: Definitions): StructureDefinition {
  const normal = definitions.normalise(structure);
  return hasSnapshot(normal, definitions) ? normal : buildOnce(normal, definitions).structure;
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

/** The same for a definition that its owner may yet change, so nothing is remembered about it. */
export function buildAfresh(structure: StructureDefinition, definitions: Definitions): Built {
  return build(new Generation(structure, definitions, (other) => toBuildOn(other, definitions)));
}

/** A package's snapshots are trusted. One in an author's own file may be stale, so it is only a fallback. */
function toBuildOn(structure: StructureDefinition, definitions: Definitions): StructureDefinition | undefined {
  const given = hasSnapshot(structure, definitions) ? structure : undefined;
  const isAuthored = structure.differential && locate(structure, definitions)?.source.origin === 'local';
  if ((given && !isAuthored) || outcomesOf(definitions).get(structure) === UNDER_WAY) return given;
  try {
    return buildOnce(structure, definitions).structure;
  } catch (error) {
    if (given && error instanceof SnapshotError) return given;
    throw error;
  }
}

/** A snapshot that is malformed counts as none. Those of the bundled packs need no looking at. */
function hasSnapshot(structure: StructureDefinition, definitions: Definitions): boolean {
  const elements = structure.snapshot?.element;
  if (!Array.isArray(elements) || elements.length === 0) return false;
  if (!soundSnapshots.has(elements)) {
    const located = locate(structure, definitions);
    const isBundled = located?.source.origin === 'bundled' && definitions.read(located) === structure;
    if (!isBundled && !elements.every(isWellFormed)) return false;
    soundSnapshots.add(elements);
  }
  return true;
}

function locate({ url }: StructureDefinition, definitions: Definitions): Located | undefined {
  return typeof url === 'string' ? definitions.find(url, 'StructureDefinition') : undefined;
}

function outcomesOf(definitions: Definitions): WeakMap<StructureDefinition, Outcome> {
  let known = outcomes.get(definitions);
  if (!known) outcomes.set(definitions, (known = new WeakMap()));
  return known;
}
