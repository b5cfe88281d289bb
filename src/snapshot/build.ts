import { CORE_STRUCTURE, withoutVersion } from '../fhir/canonical.js';
import type { ElementDefinition, StructureDefinition } from '../fhir/types.js';
import { withAdditionalBases } from './additional-bases.js';
import { constrain } from './apply.js';
import type { BoundValue } from './contradictions.js';
import { keepDecimals } from './decimals.js';
import { readDifferential } from './differential.js';
import type { SnapshotError } from './error.js';
import type { Generation, LenientSnapshot, Rebinding } from './generation.js';
import { inheritedTree } from './inherited.js';
import { lineage } from './lineage.js';
import { missingBase } from './missing-base.js';
import { flatten, type SnapshotNode } from './node.js';
import { withInheritedObligations } from './obligations.js';
import { checkHeader, wellFormedElements } from './well-formed.js';

export interface Built extends LenientSnapshot {
  /** For each element of the differential, the id of the snapshot's element that it became. */
  ids: string[];
  /** What is wrong with the differential, though a snapshot could be made in spite of it. */
  faults: SnapshotError[];
  /** What widens or contradicts the base, but HL7's tools let pass. Only `generateSnapshot` refuses these. */
  tolerated: SnapshotError[];
  /** These two are left for the caller to judge, because that needs value sets to be expanded. */
  rebindings: Rebinding[];
  boundValues: BoundValue[];
}

/** Applies a differential to its base's snapshot. Any snapshot that the definition came with is ignored. */
export function build(generation: Generation): Built {
  const { structure } = generation;
  checkHeader(generation);
  const differential = wellFormedElements('differential', generation);
  const base = baseOf(generation);
  const start = startingTree(
    base,
    differential.filter((element) => element !== undefined),
    generation,
  );
  const change = withAdditionalBases(readDifferential(differential, start.name, generation), generation);
  const { elements, ids } = flatten(constrain(start, change, { generation, withinSlice: false }, 'root'));
  const result = { ...structure, snapshot: { element: withInheritedObligations(elements, generation) } };
  for (const element of result.snapshot.element) {
    keepDecimals(element, () => [
      differential[ids.indexOf(element.id ?? '')],
      base?.snapshot?.element.find(({ id }) => id === element.id),
      ...differential,
    ]);
  }

  // The elements inherit mappings, and each mapping's identity must be declared in StructureDefinition.mapping.
  const own = structure.mapping ?? [];
  const declared = Array.isArray(base?.mapping) ? base.mapping : [];
  const inherited = declared.filter((mapping) => mapping && !own.some(({ identity }) => identity === mapping.identity));
  if (inherited.length > 0) result.mapping = [...own, ...inherited];
  const { faults, skipped, tolerated, rebindings, boundValues } = generation;
  return { structure: result, ids, faults, skipped: [...skipped], tolerated, rebindings, boundValues };
}

function baseOf(generation: Generation): StructureDefinition | undefined {
  const { structure, definitions } = generation;
  const { baseDefinition } = structure;
  if (structure.type === undefined) {
    throw generation.fault({}, 'malformed', 'It has no `type`. Name the type that it defines or constrains.');
  }
  if (baseDefinition === undefined) {
    if (generation.specialises) return undefined;
    throw generation.fault({}, 'missing-base', 'It has no `baseDefinition`. Name the definition that it constrains.');
  }
  const stored = definitions.structure(baseDefinition) ?? fallbackBase(baseDefinition, generation);
  // Logical models derive from `Base` in every release, though only R5 defines it.
  if (!stored && withoutVersion(baseDefinition) === `${CORE_STRUCTURE}Base`) return undefined;
  const isItself = baseDefinition === structure.url && (!stored || stored.version === structure.version);
  if (!stored && !isItself) throw generation.fault({}, 'missing-base', missingBase(baseDefinition, generation));

  const ancestors = lineage(stored, generation.find);
  const base = stored && !isItself && !ancestors.includes(structure) ? generation.snapshotOf(stored) : undefined;
  if (!base) {
    const circle = [structure, ...ancestors.filter((at) => at !== structure), structure];
    const reason = `It derives from itself: ${circle.map(({ url }) => `\`${url}\``).join(' → ')}. Change one \`baseDefinition\`.`;
    throw generation.fault({}, 'circular', reason);
  }
  if (!generation.specialises && !constrains(structure, base)) {
    const reason = `Its type is \`${structure.type}\`, but its base is a definition of \`${base.type}\`. A constraint keeps the type of its base.`;
    throw generation.fault({}, 'wrong-base', reason);
  }
  return base;
}

/** If the base may be in a missing dependency, the profile is built on its core type instead, and a fault records that. */
function fallbackBase(canonical: string, generation: Generation): StructureDefinition | undefined {
  const { structure, definitions } = generation;
  if (definitions.missingDependencies.length === 0 || structure.derivation !== 'constraint') return undefined;
  const type = definitions.type(structure.type);
  if (type) generation.note({}, 'missing-base', missingBase(canonical, generation));
  return type;
}

function constrains({ type, url }: StructureDefinition, base: StructureDefinition): boolean {
  // STU3 defines some of its types, such as `Age`, as constraints that have a name of their own.
  return type === base.type || url === CORE_STRUCTURE + type;
}

/** The base's elements, to which the differential is applied. A specialization renames the root to its own type. */
function startingTree(
  base: StructureDefinition | undefined,
  differential: ElementDefinition[],
  generation: Generation,
): SnapshotNode {
  const tree = base && inheritedTree(base, generation.definitions);
  if (tree && !generation.specialises) {
    const { sliceName, ...root } = tree.element;
    return { ...tree, element: root };
  }
  const { type } = generation.structure;
  const name = differential[0]?.path.split('.')[0] ?? type.slice(type.lastIndexOf('/') + 1);
  const { min = 0, max = '*' } = { ...tree?.element, ...differential.find(({ path }) => path === name) };
  const { type: baseType, ...inherited } = tree?.element ?? { path: name };
  const element = { ...inherited, min, max, base: { path: name, min, max } };
  return { name, element, children: tree?.children ?? [], slices: [] };
}
