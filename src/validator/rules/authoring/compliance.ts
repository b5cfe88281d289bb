// https://hl7.org/fhir/extensions/StructureDefinition-structuredefinition-compliesWithProfile.html
import { typeUrl } from '../../../fhir/canonical.js';
import { elementTree, type ElementTree } from '../../../fhir/element-tree.js';
import { choiceValue, maxOf } from '../../../fhir/element.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import { typeCodes } from '../../../snapshot/node.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { linkedDefinition } from './linked-definitions.js';
import { usableProfile, type StructureView } from './structure-view.js';

const MOST_SHOWN = 3;

/** Compares the elements that both profiles list. Slices have names of their own in each, and are not compared. */
export function checkCompliance({ node, structure }: StructureView, context: RuleContext): void {
  for (const extension of node.extensions(typeUrl('structuredefinition-compliesWithProfile'))) {
    const claimed = linkedDefinition(extension.child('value'), 'StructureDefinition', context);
    const [own, other] = [structure, claimed && usableProfile(claimed, context)].map((one) => one?.snapshot?.element);
    if (!claimed) continue;
    const reportUnchecked = (reason: string): void =>
      context.report(
        STRUCTURE.complianceUnchecked,
        extension,
        `Compliance with ${quote(claimed.url)} was not checked in full, because ${reason}.`,
      );
    if (!own?.length || !other?.length) {
      reportUnchecked('one of the two profiles has no snapshot');
      continue;
    }
    const excesses =
      claimed.type === structure.type
        ? [...excessesIn(elementTree(own), elementTree(other), context)]
        : [`it is for ${quote(structure.type)}, not ${quote(claimed.type)}`];
    if (excesses.length === 0) {
      const open = other.find((element) => isUncompared(element, own));
      if (open)
        reportUnchecked(
          `Igloo does not compare slices, required bindings or constraints such as those of ${quote(open.id)}`,
        );
      continue;
    }
    const message = `The profile claims to comply with ${quote(claimed.url)}, but ${excesses.slice(0, MOST_SHOWN).join('; ')}. Narrow it, or remove the claim.`;
    context.report(STRUCTURE.compliance, extension, message);
  }
}

/** Whether the claimed profile demands something here that the other does not state in the same words. */
function isUncompared(
  { id, sliceName, binding, constraint = [] }: ElementDefinition,
  own: readonly ElementDefinition[],
): boolean {
  const same = own.find((element) => element.id === id);
  if (sliceName !== undefined && !same) return true;
  if (same?.max === '0') return false;
  if (binding?.strength === 'required' && same && same.binding?.valueSet !== binding.valueSet) return true;
  const isStated = (expression: string | undefined): boolean =>
    same?.constraint?.some((one) => one.expression === expression) ?? true;
  return constraint.some(({ severity, expression }) => severity === 'error' && !isStated(expression));
}

function* excessesIn(own: ElementTree, other: ElementTree, context: RuleContext): Generator<string> {
  for (const child of own.children) {
    const counterpart = other.children.find(({ name }) => name === child.name);
    if (!counterpart) continue;
    const excess = excessOf(child, counterpart.element, context);
    if (excess) yield `${quote(child.element.id)} ${excess}`;
    else if (child.element.max !== '0') yield* excessesIn(child, counterpart, context);
  }
}

function excessOf(
  { element, slices }: ElementTree,
  limit: ElementDefinition,
  context: RuleContext,
): string | undefined {
  // Slices may between them require, or rule out, what the element itself does not.
  if (slices.length > 0) return undefined;
  if ((element.min ?? 0) < (limit.min ?? 0) || maxOf(element.max) > maxOf(limit.max)) {
    return `is \`${element.min}..${element.max}\`, not within \`${limit.min}..${limit.max}\``;
  }
  if (element.max === '0') return undefined;
  const allowed = typeCodes(limit);
  const extraTypes = typeCodes(element).filter((code) =>
    allowed.every((name) => context.definitions.model.type(code)?.isA(name) === false),
  );
  if (allowed.length > 0 && extraTypes.length > 0) return `also allows ${quoteList(extraTypes, 'and')}`;
  const [value, demanded] = [element, limit].map(
    (one) => (choiceValue(one, 'fixed') ?? choiceValue(one, 'pattern'))?.value,
  );
  const isPlain = demanded !== undefined && typeof demanded !== 'object';
  return isPlain && value !== undefined && value !== demanded
    ? `is fixed to ${quote(value)}, not ${quote(demanded)}`
    : undefined;
}
