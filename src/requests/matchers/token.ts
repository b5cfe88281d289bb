import type { Definitions } from '../../fhir/definitions.js';
import { InstanceNode } from '../../fhir/instance-node.js';
import type { ValueSet } from '../../fhir/types.js';
import type { PathItem } from '../../fhirpath/engine.js';
import { anyOf, NO } from '../../terminology/answer.js';
import { Terminology } from '../../terminology/terminology.js';
import { Refusal } from '../refusal.js';
import { splitValue, unescapeValue } from '../request.js';
import type { ResourceStore } from '../store.js';
import { textOf, type Matcher, type ValueTest } from './matcher.js';
import { textTest } from './string.js';

export const tokenMatcher: Matcher = {
  modifiers: ['not', 'text', 'of-type', 'in', 'not-in', 'below', 'above'],
  compile(value, modifier, store) {
    const { definitions } = store;
    if (modifier === 'in' || modifier === 'not-in')
      return inValueSet(valueSetNamed(unescapeValue(value), store), definitions);
    if (modifier === 'text') {
      const test = textTest(unescapeValue(value));
      return (item) => item instanceof InstanceNode && displaysOf(item).some(test);
    }
    const parts = splitValue(value, '|').map(unescapeValue);
    if (modifier === 'of-type') return identifierOfType(parts, definitions);
    if (parts.length > 2) {
      throw new Refusal(
        'invalid',
        `\`${value}\` is not \`code\` or \`system|code\`. Write a bar in a value as \`\\|\`.`,
      );
    }
    if (modifier === 'below' || modifier === 'above') return inHierarchy(parts, modifier, definitions);
    return tokenTest(parts, definitions);
  },
};

interface Token {
  systems: (string | undefined)[];
  code: string | undefined;
}

/** `code`, `system|code`, `|code` (no system) or `system|` (any code): https://hl7.org/fhir/search.html#token */
function tokenTest(parts: string[], definitions: Definitions): ValueTest {
  const [code, system] = parts.toReversed();
  return (item) =>
    tokensOf(item, definitions).some(
      (token) =>
        (token.code === code || (code === '' && system !== undefined)) &&
        (system === undefined || token.systems.includes(system || undefined)),
    );
}

/**
 * The value set itself if it is among the searched resources; otherwise its URL, to be looked up in the definitions.
 */
function valueSetNamed(name: string, store: ResourceStore): string | ValueSet {
  const stored = store.history(name).find(({ type }) => type === 'ValueSet');
  return (stored?.node.value as ValueSet | undefined) ?? name;
}

/** If membership cannot be decided, the search is refused: leaving the resource out would be a wrong result. */
function inValueSet(valueSet: string | ValueSet, definitions: Definitions): ValueTest {
  const terminology = new Terminology(definitions);
  const { gap } = terminology.valueSet(valueSet);
  if (gap) throw new Refusal('not-supported', `It cannot be decided here, because ${gap.reason}.`);
  return (item) => {
    const found = anyOf(tokensOf(item, definitions), ({ systems, code }) => {
      // A `code` element has no system, so any system may match. A Coding without a system is in no value set.
      const isBare = !(item instanceof InstanceNode) || item.type.kind === 'primitive';
      return isBare || systems[0] ? terminology.contains(valueSet, { system: systems[0], code }) : NO;
    });
    if (found.answer !== 'unknown') return found.answer === 'yes';
    throw new Refusal('not-supported', `It cannot be decided here, because ${found.reason}.`);
  };
}

function inHierarchy(parts: string[], direction: 'below' | 'above', definitions: Definitions): ValueTest {
  const [value, system] = parts.toReversed();
  if (!system || !value) throw new Refusal('invalid', `\`:${direction}\` takes \`system|code\`, both.`);
  const filter = [{ property: 'concept', op: direction === 'below' ? 'is-a' : 'generalizes', value }];
  const isItself = tokenTest(parts, definitions);
  const isRelated = inValueSet(
    { resourceType: 'ValueSet', compose: { include: [{ system, filter }] } } as ValueSet,
    definitions,
  );
  return (item) => isItself(item) || isRelated(item);
}

function identifierOfType(parts: string[], definitions: Definitions): ValueTest {
  if (parts.length !== 3) throw new Refusal('invalid', '`:of-type` takes `system|code|value`, all three.');
  const hasType = tokenTest(parts.slice(0, 2), definitions);
  return (item) => item instanceof InstanceNode && item.text('value') === parts[2] && item.all('type').some(hasType);
}

function tokensOf(item: PathItem, definitions: Definitions): Token[] {
  if (!(item instanceof InstanceNode)) return [{ systems: [undefined], code: textOf(item) }];
  if (item.type.kind === 'primitive')
    return [{ systems: [undefined, ...impliedSystems(item, definitions)], code: textOf(item) }];
  if (item.type.name === 'Coding') return [{ systems: [item.text('system')], code: item.text('code') }];
  if (item.type.elements.has('system')) return [{ systems: [item.text('system')], code: item.text('value') }];
  return ['coding', 'concept', 'identifier']
    .flatMap((name) => item.all(name))
    .flatMap((part) => tokensOf(part, definitions));
}

/** The systems of a `code` element, which are those of the value set that it is bound to. */
function impliedSystems(code: InstanceNode, definitions: Definitions): (string | undefined)[] {
  const valueSet = code.property?.element.definition.binding?.valueSet;
  const includes = valueSet === undefined ? undefined : definitions.valueSet(valueSet)?.compose?.include;
  return includes?.map(({ system }) => system) ?? [];
}

function displaysOf(node: InstanceNode): string[] {
  const inner = ['coding', 'concept', 'type'].flatMap((name) => node.all(name));
  return [node.text('text') ?? [], node.text('display') ?? [], ...inner.map(displaysOf)].flat();
}
