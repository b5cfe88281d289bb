import type { Definitions } from '../../fhir/definitions.js';
import { elementTree, type ElementTree } from '../../fhir/element-tree.js';
import type { StructureDefinition } from '../../fhir/types.js';
import { SnapshotError } from '../../snapshot/error.js';
import { lineage } from '../../snapshot/lineage.js';
import { withSnapshot } from '../../snapshot/resolve.js';

/** The loaded profiles that a profile derives from, nearest first. The base type itself is not among them. */
export function ancestorProfiles(structure: StructureDefinition, definitions: Definitions): StructureDefinition[] {
  const findProfile = (canonical: string): StructureDefinition | undefined => {
    const located = definitions.find(canonical, 'StructureDefinition');
    return located?.entry.derivation === 'constraint' ? (definitions.read(located) as StructureDefinition) : undefined;
  };
  return lineage(structure, findProfile).slice(1);
}

/** Whether the first profile is the second or derives from that very version, so that checking it checks the second. */
export function derivesFrom(canonical: string, ancestor: string, definitions: Definitions): boolean {
  if (canonical === ancestor) return true;
  const [structure, wanted] = [definitions.structure(canonical), definitions.find(ancestor, 'StructureDefinition')];
  if (!structure || !wanted) return false;
  if (wanted.entry.derivation !== 'constraint') {
    return definitions.model.type(structure.type)?.isA(wanted.entry.type ?? '') ?? false;
  }
  return [structure, ...ancestorProfiles(structure, definitions)].includes(
    definitions.read(wanted) as StructureDefinition,
  );
}

/** The same element or slice in the nearest ancestor profile, if that profile has it. */
export function inBaseProfile(
  tree: ElementTree,
  structure: StructureDefinition,
  definitions: Definitions,
): { tree: ElementTree; structure: StructureDefinition } | undefined {
  const [base] = ancestorProfiles(structure, definitions);
  try {
    const elements = base && withSnapshot(base, definitions).snapshot?.element;
    const found = elements && sameElementIn(elementTree(elements), tree);
    return found && { tree: found, structure: base };
  } catch (error) {
    if (error instanceof SnapshotError) return undefined;
    throw error;
  }
}

function sameElementIn(root: ElementTree, { parent, sliced, name, element }: ElementTree): ElementTree | undefined {
  if (sliced) return sameElementIn(root, sliced)?.slices.find((slice) => slice.element.sliceName === element.sliceName);
  return parent ? sameElementIn(root, parent)?.children.find((child) => child.name === name) : root;
}
