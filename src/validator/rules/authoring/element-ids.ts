// https://hl7.org/fhir/elementdefinition.html#id
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { nameOf, type ElementView, type StructureView } from './structure-view.js';

export function checkIdsAndOrder(view: StructureView, context: RuleContext): void {
  // STU3 gives no form to ids.
  if (context.definitions.release !== 'STU3') for (const element of view.differential) checkId(element, context);
  if (view.structure.derivation === 'constraint') checkOrder(view, context);
}

function checkId({ node, stated, effective }: ElementView, context: RuleContext): void {
  const { id, path, sliceName } = stated;
  if (id === undefined || (id === effective.id && effective !== stated)) return;
  // `valueQuantity` in a path is `value[x]:valueQuantity` in an id, and either spelling passes.
  const names = path.split('.');
  const steps = id.split('.').map((step) => step.split(':'));
  const followsPath = steps.length === names.length && steps.every((step, at) => step.includes(names[at] ?? ''));
  const namedInId = steps.at(-1)?.[1];
  if (followsPath && (namedInId === sliceName || namedInId === names.at(-1))) return;
  const remedy =
    followsPath && sliceName === undefined
      ? `Add the \`sliceName\` ${quote(namedInId)}, or take it out of the id.`
      : `An id is the path, with \`:\` and the name after each slice${effective === stated ? '' : `: ${quote(effective.id)}`}.`;
  const slice = sliceName === undefined ? '' : ` and the slice ${quote(sliceName)}`;
  const message = `The id ${quote(id)} does not match the path ${quote(path)}${slice}. ${remedy}`;
  context.report(STRUCTURE.elementId, node.child('id') ?? node, message);
}

/** Only the first element out of place is reported: moving it may mend the rest. */
function checkOrder({ structure, differential, faulty }: StructureView, context: RuleContext): void {
  const positions = new Map(structure.snapshot?.element.map((element, place) => [element, place]));
  const placed = differential.filter(({ effective }) => positions.has(effective));
  const positionOf = ({ effective }: ElementView): number => positions.get(effective) ?? 0;
  for (const [at, element] of placed.entries()) {
    const previous = placed[at - 1];
    if (!previous || positionOf(previous) <= positionOf(element)) continue;
    if (faulty.has(element)) return;
    const message = `${quote(nameOf(element))} comes after ${quote(nameOf(previous))}, but before it in the base. Igloo sorts the differential; some tools refuse it. Move the element up.`;
    context.report(STRUCTURE.order, element.node, message);
    return;
  }
}
