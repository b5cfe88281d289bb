import { maxOf } from '../fhir/element.js';
import type { ElementDefinition } from '../fhir/types.js';
import type { Change } from './change.js';
import type { Generation, Place } from './generation.js';
import { isBindable } from './lineage.js';
import { mergeElement } from './merge-element.js';
import { isExtension, typeCodes, type SnapshotNode } from './node.js';
import { withoutGenericText, withProfileRoot } from './type-profile.js';
import { checkType, valueTypeFaults } from './type-rules.js';

/** What an element is to the differential: the rules for what may change differ. */
export type Role = 'root' | 'element' | 'new-slice';

/** Applies what the differential states about one element, having checked that it only narrows the base. */
export function constrainElement(
  base: SnapshotNode,
  change: Change,
  role: Role,
  generation: Generation,
): ElementDefinition {
  if (!change.element) return base.element;
  const ofExtension = role === 'root' ? base.name === 'Extension' : isExtension(base);
  const stated = permitted(base.element, change.element, { place: change, role, ofExtension, generation });
  for (const type of stated.type ?? []) checkType(base.element, type, change, generation);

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

interface Situation {
  place: Place;
  role: Role;
  ofExtension: boolean;
  generation: Generation;
}

/** The stated element without what a profile may not change. */
function permitted(base: ElementDefinition, element: ElementDefinition, situation: Situation): ElementDefinition {
  const { place, role, ofExtension, generation } = situation;
  const stated = { ...element };
  if (role === 'root' && stated.type && generation.structure.kind !== 'logical') {
    generation.note(place, 'type', 'The root element cannot have a `type`: it is the type. Remove it.');
    delete stated.type;
  }
  if (role === 'root' && stated.slicing) {
    generation.note(place, 'slicing', 'The root element cannot be sliced. Slice the element that holds it.');
  }
  if (role === 'root' && generation.specialises) return stated;

  checkCardinality(base, stated, situation);
  if (base.mustSupport && stated.mustSupport === false && role !== 'new-slice') {
    generation.note(place, 'flag', 'It is must-support in the base, so `mustSupport` cannot be false. Leave it out.');
  }
  if (base.mustHaveValue && stated.mustHaveValue === false) {
    generation.note(place, 'flag', 'It must have a value in the base, so `mustHaveValue` cannot be false.');
  }
  // A new extension slice starts from the extension's definition, which leaves `isSummary` open.
  const isSummaryFixed = base.isSummary !== undefined && !(ofExtension && role === 'new-slice');
  if (isSummaryFixed && stated.isSummary !== undefined && base.isSummary !== stated.isSummary) {
    generation.note(place, 'flag', `A profile cannot change \`isSummary\`, which is ${base.isSummary} in the base.`);
    delete stated.isSummary;
  }
  if (!ofExtension) {
    delete stated.isModifier;
    delete stated.isModifierReason;
  }
  const strength = stated.binding?.strength;
  if (base.binding?.strength === 'required' && strength !== undefined && strength !== 'required') {
    const reason = `The binding is \`required\` in the base and cannot be weakened to \`${strength}\`.`;
    generation.note(place, 'binding', reason);
  }
  return stated;
}

function checkCardinality(base: ElementDefinition, stated: ElementDefinition, situation: Situation): void {
  const { place, role, generation } = situation;
  const widens = (bound: string): string =>
    `The ${bound} widens the base's cardinality \`${base.min}..${base.max}\`. A profile can only narrow it.`;
  if (stated.max !== undefined && maxOf(stated.max) > maxOf(base.max)) {
    throw generation.refusal(place, 'cardinality', widens(`maximum \`${stated.max}\``));
  }
  if (stated.min === undefined || stated.min >= (base.min ?? 0) || role === 'new-slice') return;
  const reason = widens(`minimum \`${stated.min}\``);
  if (base.sliceName === undefined) throw generation.refusal(place, 'cardinality', reason);
  // HL7's tools let this pass on a slice, so published guides have it.
  generation.note(place, 'cardinality', reason);
}
