// https://hl7.org/fhir/extensions/StructureDefinition-structuredefinition-compliesWithProfile.html
import { typeUrl } from '../../../fhir/canonical.js';
import { elementTree, type ElementTree } from '../../../fhir/element-tree.js';
import { choiceValue, maxOf } from '../../../fhir/element.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import { STRUCTURE } from '../../../issues/rules/conformance.js';
import { typeCodes } from '../../../snapshot/node.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { referent } from './referents.js';
import { usableProfile, type StructureView } from './structure-view.js';

const MOST_SHOWN = 3;

/** Compares the elements that both profiles list. Slices have names of their own in each, and are not compared. */
export function checkCompliance({ node, structure }: StructureView, context: RuleContext): void {
  for (const extension of node.extensions(typeUrl('structuredefinition-compliesWithProfile'))) {
    const claimed = referent(extension.child('value'), 'StructureDefinition', context);
    const [own, other] = [structure, claimed && usableProfile(claimed, context)].map((one) => one?.snapshot?.element);
    if (!claimed || !own?.length || !other?.length) continue;
    const excesses =
      claimed.type === structure.type
        ? [...excessesIn(elementTree(own), elementTree(other), context)]
        : [`it is for ${quote(structure.type)}, not ${quote(claimed.type)}`];
    if (excesses.length === 0) continue;
    const message = `The profile claims to comply with ${quote(claimed.url)}, but ${excesses.slice(0, MOST_SHOWN).join('; ')}. Narrow it, or remove the claim.`;
    context.report(STRUCTURE.compliance, extension, message);
  }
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
  const strays = typeCodes(element).filter((code) =>
    allowed.every((name) => context.definitions.model.type(code)?.isA(name) === false),
  );
  if (allowed.length > 0 && strays.length > 0) return `also allows ${quoteList(strays, 'and')}`;
  const [value, demanded] = [element, limit].map(
    (one) => (choiceValue(one, 'fixed') ?? choiceValue(one, 'pattern'))?.value,
  );
  const isPlain = demanded !== undefined && typeof demanded !== 'object';
  return isPlain && value !== undefined && value !== demanded
    ? `is fixed to ${quote(value)}, not ${quote(demanded)}`
    : undefined;
}
