// Compares two profiles' snapshots, to find where the first allows what the second does not.
import { withoutVersion } from '../../../fhir/canonical.js';
import type { ElementTree } from '../../../fhir/element-tree.js';
import { choiceValue, maxOf } from '../../../fhir/element.js';
import { textsOf } from '../../../fhir/loose-json.js';
import { valueIncludes } from '../../../fhir/pattern.js';
import type { ElementDefinition } from '../../../fhir/types.js';
import { quote, quoteList } from '../../../issues/wording.js';
import { impliesOneOf, isBindable, type StructureLookup } from '../../../snapshot/lineage.js';
import { typeCodes } from '../../../snapshot/node.js';
import { codesOutside } from '../../../snapshot/rebinding.js';
import { agree, compareLimits, statedValue } from '../../../snapshot/stated-values.js';
import type { RuleContext } from '../../context.js';

/** A demand of the claimed profile that the other does not repeat. */
export interface Gap {
  id: string | undefined;
  /** What the profile certainly allows in spite of the demand. Absent if it may meet the demand in another way. */
  excess?: string;
}

/** `isStatedAbove`: an enclosing element has a value, slices or a profile, any of which may hold the missing rule. */
function* gapsBelow(
  own: ElementTree,
  claimed: ElementTree,
  context: RuleContext,
  isStatedAbove: boolean,
): Generator<Gap> {
  for (const limit of claimed.children) {
    const child = own.children.find(({ name }) => name === limit.name);
    if (child) yield* gapsAt(child, limit, context, isStatedAbove);
    else if (!isAsInType(limit, context)) yield { id: limit.element.id };
  }
}

/** The gaps at an element and below it. */
export function* gapsAt(
  own: ElementTree,
  claimed: ElementTree,
  context: RuleContext,
  isStatedAbove = false,
): Generator<Gap> {
  const [element, limit] = [own.element, claimed.element];
  const { id } = element;
  // Slices may between them require, or rule out, what the element itself does not.
  const isCertain = !isStatedAbove && own.slices.length === 0;
  const excess =
    cardinalityExcess(element, limit) ?? (element.max === '0' ? undefined : typeExcess(element, limit, context));
  if (excess) yield { id, excess: isCertain ? excess : undefined };
  if (excess || element.max === '0') return;

  const hasProfile = element.type?.some(({ profile }) => profile) ?? false;
  const isValueCertain = isCertain && !hasProfile && own.children.length === 0;
  for (const found of [
    valueExcess(element, limit),
    limitExcess(element, limit),
    bindingExcess(element, limit, context),
  ]) {
    if (found !== undefined) yield { id, excess: (isValueCertain && found) || undefined };
  }
  if (lacksConstraint(element, limit) || lacksProfile(element, limit, context)) yield { id };
  yield* gapsBelow(own, claimed, context, !isCertain || hasProfile || statedValue(element) !== undefined);

  // Slices have names of their own in each profile, so a slice is compared only with one of the same name.
  if (limit.slicing?.rules === 'closed' && element.slicing?.rules !== 'closed') yield { id };
  for (const slice of claimed.slices) {
    const twin = own.slices.find((one) => one.element.sliceName === slice.element.sliceName);
    if (!twin) yield { id: slice.element.id };
    else yield* gapsAt(twin, slice, context, true);
  }
}

/** Whether an element of a datatype, which only the claimed profile lists, demands no more than the datatype does. */
function isAsInType({ element, children, slices }: ElementTree, context: RuleContext): boolean {
  const steps = (element.base?.path ?? '').replace('[x]', '').split('.');
  const core = context.definitions.model.typeAt(steps.slice(0, -1).join('.'))?.elements.get(steps.at(-1) ?? '');
  if (!core || slices.length > 0 || !children.every((child) => isAsInType(child, context))) return false;
  const bare: ElementTree = { element: core.definition, name: '', children: [], slices: [] };
  return gapsAt(bare, { ...bare, element }, context, false).next().done === true;
}

function cardinalityExcess(element: ElementDefinition, limit: ElementDefinition): string | undefined {
  if ((element.min ?? 0) >= (limit.min ?? 0) && maxOf(element.max) <= maxOf(limit.max)) return undefined;
  return `is \`${element.min}..${element.max}\`, not within \`${limit.min}..${limit.max}\``;
}

function typeExcess(element: ElementDefinition, limit: ElementDefinition, context: RuleContext): string | undefined {
  const allowed = typeCodes(limit);
  const extra = typeCodes(element).filter((code) =>
    allowed.every((name) => context.definitions.model.type(code)?.isA(name) === false),
  );
  // The releases disagree on whether ids are of type `id` or `string`.
  if (allowed.length === 0 || extra.length === 0 || element.path.endsWith('.id')) return undefined;
  return `also allows ${quoteList(extra, 'and')}`;
}

// The next three return the excess, `false` if it cannot be told whether there is one, or undefined if there is none.

function valueExcess(element: ElementDefinition, limit: ElementDefinition): string | false | undefined {
  const [own, demanded] = [statedValue(element), statedValue(limit)];
  if (!demanded) return undefined;
  // A required binding to a single code does what a fixed value does.
  if (!own) return element.binding?.valueSet === limit.binding?.valueSet && `lacks its ${quote(demanded.key)}`;
  const isExact = own.key.startsWith('fixed') || typeof own.value !== 'object';
  const isMet =
    valueIncludes(own.value, demanded.value) &&
    (!demanded.key.startsWith('fixed') || (isExact && valueIncludes(demanded.value, own.value)));
  if (isMet) return undefined;
  const [found, wanted] = [own, demanded].map(({ value }) =>
    quote(typeof value === 'object' ? JSON.stringify(value) : value),
  );
  return `has the value ${found}, ${agree(own.value, demanded.value) ? 'which allows more than' : 'not'} ${wanted}`;
}

function limitExcess(element: ElementDefinition, limit: ElementDefinition): string | false | undefined {
  // These leave only some values, which may all be within the limits.
  const isListed = statedValue(element) !== undefined || element.binding?.strength === 'required';
  if ((element.maxLength ?? Infinity) > (limit.maxLength ?? Infinity)) {
    return !isListed && `may be longer than ${limit.maxLength} characters`;
  }
  for (const [name, side] of Object.entries({ minValue: -1, maxValue: 1 })) {
    const [own, demanded] = [choiceValue(element, name), choiceValue(limit, name)];
    const order = demanded && (own ? compareLimits(own, demanded, side) * side : 1);
    if (order !== undefined && !(order <= 0)) return !isListed && order > 0 && `may go beyond its ${quote(name)}`;
  }
  return undefined;
}

function bindingExcess(
  element: ElementDefinition,
  limit: ElementDefinition,
  context: RuleContext,
): string | false | undefined {
  const allowed = limit.binding?.strength === 'required' ? limit.binding.valueSet : undefined;
  const find: StructureLookup = (canonical) => context.definitions.structure(canonical);
  if (allowed === undefined || !typeCodes(element).some((code) => isBindable(code, find))) return undefined;
  const { strength, valueSet } = element.binding ?? {};
  if (strength !== 'required' || !valueSet) return !statedValue(element) && `need not be from ${quote(allowed)}`;
  if (withoutVersion(valueSet) === withoutVersion(allowed)) return undefined;
  const outside = codesOutside(valueSet, allowed, context.terminology);
  return outside.length > 0 && !statedValue(element) && `also allows ${quoteList(outside, 'and')}`;
}

function lacksConstraint({ constraint: own = [] }: ElementDefinition, { constraint = [] }: ElementDefinition): boolean {
  return constraint.some(
    ({ severity, expression }) => severity === 'error' && !own.some((one) => one.expression === expression),
  );
}

/** Whether a type may have a value or a target that none of the claimed profile's profiles covers. */
function lacksProfile(
  { type = [] }: ElementDefinition,
  limit: ElementDefinition,
  { definitions }: RuleContext,
): boolean {
  const find: StructureLookup = (canonical) => definitions.structure(canonical);
  return type.some((own) =>
    (['profile', 'targetProfile'] as const).some((field) => {
      const [stated, allowed] = [
        textsOf(own[field]),
        textsOf(limit.type?.find(({ code }) => code === own.code)?.[field]),
      ];
      return allowed.length > 0 && (stated.length === 0 || !stated.every((url) => impliesOneOf(url, allowed, find)));
    }),
  );
}
