// Operations and search parameters. A client sends the request; for an `out` parameter, the server is the sender.
import { objectOf, objectsOf, textOf, textsOf } from '../fhir/loose-json.js';
import type { ElementDefinitionBinding, ElementDefinitionType, JsonObject } from '../fhir/types.js';
import { compareBindings } from './bindings.js';
import {
  both,
  changeOf,
  compatible,
  forBoth,
  forReceivers,
  forSenders,
  membersChanged,
  paired,
  shown,
} from './change.js';
import { within, wordingChanged, type Change, type Pair, type Property } from './change.js';
import { compareCardinalities } from './elements.js';
import { unversioned, type Sides } from './sides.js';
import { compareTypes } from './types.js';

/** https://hl7.org/fhir/operationdefinition.html */
export function compareOperations(operations: Pair<JsonObject>, sides: Sides): Change[] {
  const { before, after } = operations;
  const levels = both(operations, (operation) =>
    ['system', 'type', 'instance'].filter((level) => operation[level] === true),
  );
  // An operation that changes nothing may also be called with GET (operations.html#request).
  const methods = both(operations, ({ affectsState }) => (affectsState === true ? [] : ['GET']));
  const profiles = (field: string): Pair<ElementDefinitionType[]> =>
    both(operations, (operation) => [{ code: 'Parameters', profile: unversioned(operation[field]) }]);
  return [
    ...changeOf('code', before.code, after.code, forBoth('requestsRenamed')),
    ...changeOf('kind', before.kind, after.kind, forBoth('requestsRenamed')),
    ...compareOptions('level', levels),
    ...compareOptions(
      'resource',
      both(operations, ({ resource }) => textsOf(resource)),
    ),
    ...compareOptions('method', methods),
    ...['inputProfile', 'outputProfile'].flatMap((field) => within(field, compareTypes(profiles(field), sides))),
    ...compareParameters(
      both(operations, ({ parameter }) => objectsOf(parameter)),
      '',
      sides,
    ),
  ];
}

function compareParameters(lists: Pair<JsonObject[]>, prefix: string, sides: Sides): Change[] {
  return paired(lists, ({ use, name }) => shown([use, name])).flatMap(({ before, after }) => {
    const { use, name, min, max } = after ?? before ?? {};
    const path = `${prefix}${shown(name)}`;
    const label = `${path} (${shown(use)})`;
    const cardinality = `${shown(min)}..${shown(max)}`;
    if (!before) {
      const impact = Number(min) > 0 ? forSenders('required') : compatible('optionAdded');
      return within(label, changeOf('parameter', undefined, cardinality, impact));
    }
    if (!after) {
      const impact = use === 'out' ? forReceivers('optional') : forSenders('optionRemoved');
      return within(label, changeOf('parameter', cardinality, undefined, impact));
    }
    const pair = { before, after };
    const own = [
      ...compareCardinalities(both(pair, (one) => ({ min: Number(one.min ?? 0), max: shown(one.max) }))),
      ...compareTypes(both(pair, typesOf), sides),
      ...changeOf('searchType', before.searchType, after.searchType, forBoth('meaning')),
      ...compareBindings(both(pair, bindingOf), sides),
      ...wordingChanged(pair, ['documentation']),
    ];
    return [
      ...within(label, own),
      ...compareParameters(
        both(pair, ({ part }) => objectsOf(part)),
        `${path}.`,
        sides,
      ),
    ];
  });
}

function typesOf({ type, allowedType, targetProfile }: JsonObject): ElementDefinitionType[] {
  const codes = textsOf(allowedType ?? type ?? 'BackboneElement');
  return codes.map((code) => ({ code, targetProfile: textsOf(targetProfile) }));
}

function bindingOf(parameter: JsonObject): ElementDefinitionBinding {
  const binding = objectOf(parameter.binding);
  // STU3 has `valueSetUri` or `valueSetReference`.
  const valueSet = textOf(binding.valueSet ?? binding.valueSetUri ?? objectOf(binding.valueSetReference).reference);
  return { strength: textOf(binding.strength), valueSet } as ElementDefinitionBinding;
}

/** https://hl7.org/fhir/searchparameter.html */
export function compareSearchParameters(parameters: Pair<JsonObject>): Change[] {
  const { before, after } = parameters;
  const expressions = both(
    parameters,
    ({ expression }) =>
      textOf(expression)
        ?.split('|')
        .map((part) => part.trim()) ?? [],
  );
  const components = both(parameters, ({ component }) =>
    objectsOf(component).map(({ definition, expression }) =>
      [...unversioned(definition), ...textsOf(expression)].join(' '),
    ),
  );
  const repeats = both(parameters, (parameter) =>
    ['multipleOr', 'multipleAnd'].filter((flag) => parameter[flag] !== false),
  );
  const listed = (field: string): Pair<string[]> => both(parameters, (parameter) => textsOf(parameter[field]));
  // The part of an expression that is for a resource type comes and goes with that type.
  const bases = listed('base');
  const isOfSharedBase = (part: string): boolean => {
    const type = /\w+/.exec(part)?.[0] ?? '';
    return bases.before.includes(type) === bases.after.includes(type);
  };
  const shared = both(expressions, (parts) => parts.filter(isOfSharedBase).sort().join(' | '));
  return [
    ...changeOf('code', before.code, after.code, forBoth('requestsRenamed')),
    ...changeOf('searchType', before.type, after.type, forBoth('meaning')),
    ...changeOf('expression', shared.before, shared.after, forBoth('otherMatches')),
    ...changeOf('expression', components.before, components.after, forBoth('otherMatches')),
    ...compareOptions('resource', bases),
    ...compareOptions('target', listed('target')),
    ...['comparator', 'modifier', 'chain'].flatMap((field) =>
      within(field, compareOptions('searchOption', listed(field))),
    ),
    ...compareOptions('searchOption', repeats),
  ];
}

/** For ways of making a request, which a client is free to use or not. */
function compareOptions(property: Property, options: Pair<string[]>): Change[] {
  return membersChanged(property, options, forSenders('optionRemoved'), compatible('optionAdded'));
}
