// Compares what two versions of one element demand, apart from its children and slices.
import { CORE_STRUCTURE } from '../fhir/canonical.js';
import { choiceValue, findExtension, maxOf, type ChoiceValue } from '../fhir/element.js';
import { valueIncludes } from '../fhir/pattern.js';
import type { ElementDefinition } from '../fhir/types.js';
import { extensionsNamed } from '../snapshot/lineage.js';
import { LIMIT_EXTENSIONS } from '../snapshot/narrowing.js';
import { discriminatorsOf, SLICING_RULES } from '../snapshot/slicing.js';
import { compareLimits } from '../snapshot/stated-values.js';
import { compareBindings } from './bindings.js';
import { both, changeOf, compatible, forBoth, forReceivers, forSenders, impactOf, membersChanged } from './change.js';
import { paired, shown, wordingChanged, type Change, type Pair } from './change.js';
import type { Sides } from './sides.js';
import { compareTypes } from './types.js';

type Elements = Pair<ElementDefinition>;

export function compareElements(elements: Elements, sides: Sides): Change[] {
  const cardinality = compareCardinalities(elements);
  // Nothing else matters about an element that may not occur.
  if (elements.before.max === '0' || elements.after.max === '0') return cardinality;
  return [
    ...cardinality,
    ...compareTypes(
      both(elements, ({ type = [] }) => type),
      sides,
    ),
    ...compareFixedValues(elements),
    ...compareBindings(
      both(elements, ({ binding }) => binding),
      sides,
    ),
    ...compareValueLimits(elements),
    ...compareConstraints(elements),
    ...compareSlicing(elements),
    ...compareFlags(elements),
    ...compareObligations(elements),
    ...wordingChanged(elements, ['short', 'definition', 'comment', 'requirements']),
  ];
}

export function compareCardinalities({ before, after }: Pair<{ min?: number; max?: string }>): Change[] {
  const [was, is] = [before.min ?? 0, after.min ?? 0];
  let max = maxOf(after.max) < maxOf(before.max) ? forSenders('fewer') : forReceivers('more');
  if (after.max === '0') max = forSenders('prohibited');
  return [
    ...changeOf('min', was, is, is > was ? forSenders('required') : forReceivers('optional')),
    ...changeOf('max', before.max ?? '*', after.max ?? '*', max),
  ];
}

function compareFixedValues(elements: Elements): Change[] {
  const { before, after } = both(elements, (element) => {
    const stated = choiceValue(element, 'fixed') ?? choiceValue(element, 'pattern');
    // For a primitive, a pattern asks for the same value as a fixed one does.
    return stated && { ...stated, isExact: stated.key.startsWith('fixed') && typeof stated.value === 'object' };
  });
  const implies = (rule: typeof before, other: typeof before): boolean =>
    !other ||
    (rule !== undefined &&
      valueIncludes(rule.value, other.value) &&
      (!other.isExact || (rule.isExact && valueIncludes(other.value, rule.value))));
  const impact = impactOf(!implies(before, after), !implies(after, before));
  return changeOf('fixed', labelled(before), labelled(after), impact);
}

function labelled(stated: ChoiceValue | undefined): string | undefined {
  return stated && `${stated.key} ${shown(stated.value)}`;
}

function compareValueLimits(elements: Elements): Change[] {
  const ofExtension = (element: ElementDefinition, name: string): ChoiceValue | undefined => {
    const stated = choiceValue(findExtension(element, name) ?? {}, 'value');
    return stated && { ...stated, key: name };
  };
  // A regular expression is neither a lower nor an upper limit, so two of them cannot be ordered.
  const limits = Object.entries({ minValue: -1, maxValue: 1, maxLength: 1, ...LIMIT_EXTENSIONS, regex: NaN });
  return limits.flatMap(([name, side]) => {
    const { before, after } = both(elements, (element) =>
      name === 'maxLength' && element.maxLength !== undefined
        ? { key: name, suffix: 'Integer', value: element.maxLength }
        : (choiceValue(element, name) ?? ofExtension(element, name)),
    );
    const growth = before && after ? compareLimits(after, before, side) * side : after ? -1 : 1;
    const impact = Number.isNaN(growth) ? forBoth('undecided') : impactOf(growth < 0, growth > 0);
    return changeOf('limit', labelled(before), labelled(after), impact);
  });
}

/** FHIR's own constraints apply whether or not a snapshot repeats them. */
function compareConstraints(elements: Elements): Change[] {
  const constraints = both(elements, ({ constraint = [] }) =>
    constraint.filter(({ source }) => !source?.startsWith(CORE_STRUCTURE)),
  );
  const expressionOf = (rule: { expression?: string } | undefined): string | undefined =>
    rule?.expression?.replace(/\s+/g, ' ');
  return paired(constraints, expressionOf, ({ key }) => key).flatMap(({ before, after }) => {
    const [was, is] = [before, after].map(
      (rule) => rule && `${rule.key} (${rule.severity}): ${expressionOf(rule) ?? rule.human}`,
    );
    const [wasError, isError] = [before?.severity === 'error', after?.severity === 'error'];
    let impact = wasError || isError ? impactOf(!wasError, !isError) : compatible('advisory');
    if (wasError && isError && expressionOf(before) !== expressionOf(after)) impact = forBoth('undecided');
    return changeOf('constraint', was, is, impact);
  });
}

function compareSlicing(elements: Elements): Change[] {
  // The types of a choice and its slices already say what it allows.
  if (elements.after.path.endsWith('[x]')) return [];
  const { before, after } = both(elements, ({ slicing }) => ({
    rules: slicing?.rules ?? 'open',
    order: slicing?.ordered ? 'ordered' : 'unordered',
    discriminators: slicing && discriminatorsOf(slicing).sort(),
  }));
  const isStricter = SLICING_RULES.indexOf(after.rules) > SLICING_RULES.indexOf(before.rules);
  return [
    ...changeOf('slicing', before.rules, after.rules, impactOf(isStricter, !isStricter)),
    ...changeOf('slicing', before.order, after.order, impactOf(after.order === 'ordered', after.order !== 'ordered')),
    ...(before.discriminators && after.discriminators
      ? changeOf('slicing', before.discriminators, after.discriminators, forBoth('undecided'))
      : []),
  ];
}

function compareFlags(elements: Elements): Change[] {
  const { before, after } = both(elements, (element) => ({
    mustSupport: element.mustSupport === true,
    isModifier: element.isModifier === true,
    mustHaveValue: element.mustHaveValue === true,
  }));
  const support = after.mustSupport ? forBoth('supportRequired') : forReceivers('supportDropped');
  return [
    ...changeOf('mustSupport', before.mustSupport, after.mustSupport, support),
    ...changeOf('isModifier', before.isModifier, after.isModifier, forBoth('meaning')),
    ...changeOf(
      'mustHaveValue',
      before.mustHaveValue,
      after.mustHaveValue,
      impactOf(after.mustHaveValue, before.mustHaveValue),
    ),
  ];
}

/** https://hl7.org/fhir/obligations.html. Which party an actor is cannot be told, so a SHALL counts for both. */
function compareObligations(elements: Elements): Change[] {
  const all = both(elements, (element) =>
    extensionsNamed(element, 'obligation').map(({ extension = [] }) =>
      ['code', 'actor']
        .flatMap((name) => extension.filter(({ url }) => url === name))
        .map((part) => shown(choiceValue(part, 'value')?.value)?.split('|')[0])
        .join(' '),
    ),
  );
  const where = (isShall: boolean): Pair<string[]> =>
    both(all, (list) => list.filter((text) => text.includes('SHALL') === isShall));
  return [
    ...membersChanged('obligation', where(true), forBoth('obligation'), forBoth('obligation')),
    ...membersChanged('obligation', where(false), compatible('advisory'), compatible('advisory')),
  ];
}
