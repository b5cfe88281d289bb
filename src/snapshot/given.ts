// Snapshots that other tools made, which come in packages and in users' files.
import type { ElementDefinition } from '../fhir/types.js';
import type { Generation, LenientSnapshot } from './generation.js';
import { addConstraints } from './merge-element.js';
import { checkHeader, isWellFormed, wellFormedElements } from './well-formed.js';

/** The snapshot that a definition came with, or undefined if it is malformed and a differential can replace it. */
export function usableSnapshot(generation: Generation): LenientSnapshot | undefined {
  const { structure } = generation;
  checkHeader(generation);
  const given = structure.snapshot?.element ?? [];
  const stated = structure.differential?.element?.filter(isWellFormed) ?? [];
  if (stated.length > 0 && !given.every(isWellFormed)) return undefined;
  const elements = wellFormedElements('snapshot', generation).filter((element) => element !== undefined);
  if (!elements[0] || (elements[0].path.includes('.') && stated.length === 0)) {
    throw generation.fault({}, 'malformed', 'It has no differential, and its snapshot has no root element.');
  }
  const element = withOwnConstraints(elements, stated);
  const isUnchanged = given.every((one, index) => one === element[index]);
  return {
    structure: isUnchanged ? structure : { ...structure, snapshot: { element } },
    skipped: [...generation.skipped],
  };
}

/** HL7's tools leave a profile's own constraint out of its snapshot if an inherited one has the same key. */
function withOwnConstraints(elements: ElementDefinition[], differential: ElementDefinition[]): ElementDefinition[] {
  const stating = new Map(differential.filter(({ id, constraint }) => id && constraint).map((own) => [own.id, own]));
  return elements.map((element) => {
    const own = stating.get(element.id);
    const constraint = own ? addConstraints(element, own) : [];
    return constraint.length > (element.constraint?.length ?? 0) ? { ...element, constraint } : element;
  });
}
