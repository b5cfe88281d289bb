import { maxOf } from '../fhir/element.js';
import type { ElementDefinition } from '../fhir/types.js';
import type { Change } from './change.js';
import type { Generation } from './generation.js';
import { isBindable } from './lineage.js';
import { mergeElement } from './merge-element.js';
import { keepOnlyNarrowing, type Narrowing, type Role } from './narrowing.js';
import { isExtension, typeCodes, type SnapshotNode } from './node.js';
import { withoutGenericText, withProfileRoot } from './type-profile.js';
import { narrowedType, valueTypeFaults } from './type-rules.js';

/** Applies what the differential states about one element, having checked that it only narrows the base. */
export function constrainElement(
  base: SnapshotNode,
  change: Change,
  role: Role,
  generation: Generation,
): ElementDefinition {
  if (!change.element) return base.element;
  const ofExtension = role === 'root' ? base.name === 'Extension' : isExtension(base);
  const stated = { ...change.element };
  const narrowing = { base: base.element, stated, place: change, role, ofExtension, generation };
  if (role === 'root') checkRoot(narrowing);
  if (role !== 'root' || !generation.specialises) keepOnlyNarrowing(narrowing);
  stated.type = stated.type?.flatMap((type) => narrowedType(base.element, type, change, generation) ?? []);
  if (!stated.type?.length) delete stated.type;

  const start = withProfileRoot(ofExtension ? withoutGenericText(base.element) : base.element, stated, generation);
  const element = mergeElement(start, stated);
  if (maxOf(start.max) < maxOf(element.max)) element.max = start.max;
  if ((element.min ?? 0) > maxOf(element.max)) {
    const reason = `Its cardinality comes to \`${element.min}..${element.max}\`, which nothing can meet. Lower the minimum or raise the maximum.`;
    generation.note(change, 'cardinality', reason);
  }
  const codes = role === 'root' ? [base.name] : typeCodes(element);
  for (const reason of valueTypeFaults(stated, codes)) generation.note(change, 'value-type', reason);
  if (element.binding && codes.length > 0 && !codes.some((code) => isBindable(code, generation.find))) {
    delete element.binding;
  }
  return element;
}

/** StructureDefinition's invariants sdf-15a and sdf-20. */
function checkRoot({ stated, place, generation }: Narrowing): void {
  if (stated.type && generation.structure.kind !== 'logical') {
    generation.note(place, 'type', 'The root element cannot have a `type`: it is the type. Remove it.');
    delete stated.type;
  }
  if (stated.slicing) {
    generation.note(place, 'slicing', 'The root element cannot be sliced. Slice the element that holds it.');
  }
}
